"""Converting between MARC 21 and PICA+.

``reader`` and ``writer`` convert a record. ``converters`` finds the functions for each field, and these lie
in one module for each group of fields. ``carrying`` keeps whatever PICA has no place for.
``upgrading`` reads again what an earlier release stored.
"""

from catalog.formats.marc.mapping.reader import entry_of
from catalog.formats.marc.mapping.writer import marc_of

__all__ = ["entry_of", "marc_of"]
