"""Date formats for English pages."""
