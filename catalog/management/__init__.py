"""The commands that move records in and out, and what they share."""
