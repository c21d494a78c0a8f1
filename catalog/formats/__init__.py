"""Readers and writers: one module a format. Nothing here knows Django."""
