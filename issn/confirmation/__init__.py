"""The printable confirmation of an ISSN, and its barcode."""
