"""The review queue, and merging duplicates."""
