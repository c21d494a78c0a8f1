"""Backups: a zip file with a manifest and each table in PostgreSQL's COPY format.

Unlike pg_dump's, they move in both directions between any versions of PostgreSQL, embedded or not,
and need no program on the machine.
"""
