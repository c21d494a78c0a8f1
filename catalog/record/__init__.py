"""The record value, the field table and the cataloguing rules. Nothing here knows Django.

``__all__`` is the public interface, which docs/python.md describes and later releases keep.
"""

from catalog.record.value import Field, InvalidFieldError, Record, Subfield

__all__ = ["Field", "InvalidFieldError", "Record", "Subfield"]
