"""Commands that import, export, convert and check records."""
