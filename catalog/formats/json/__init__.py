"""The serial document: a record as the API shows it, and the ``json`` format."""

from catalog.formats.json.document import document_of, record_from
from catalog.formats.json.files import FORMAT
from catalog.formats.json.shapes import InvalidDocumentError

__all__ = ["FORMAT", "InvalidDocumentError", "document_of", "record_from"]
