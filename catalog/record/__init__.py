"""The record value, the field table and the cataloguing rules. Nothing here knows Django."""

from catalog.record.value import Field, Record, Subfield

__all__ = ["Field", "Record", "Subfield"]
