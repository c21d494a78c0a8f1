"""Imports through the browser: a file is stored, previewed by one job and imported by another."""
