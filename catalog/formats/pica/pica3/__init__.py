"""PICA3, the text that cataloguers type."""

from catalog.formats.pica.pica3.fields import write_field
from catalog.formats.pica.pica3.records import FORMAT, in_pica3_order, locate, parse, read_text, write_record

__all__ = ["FORMAT", "in_pica3_order", "locate", "parse", "read_text", "write_field", "write_record"]
