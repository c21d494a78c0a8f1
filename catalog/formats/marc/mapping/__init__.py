"""Between MARC 21 and PICA+. Each module holds one group of fields, in both directions."""

from catalog.formats.marc.mapping.reader import entry_of
from catalog.formats.marc.mapping.writer import marc_of

__all__ = ["entry_of", "marc_of"]
