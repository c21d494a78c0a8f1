"""The catalogue's admin pages: field 2005 for the ISSN centre, and the set-up for the administrator."""

from catalog.web.pages.admin import appearance, authorised_issns, harvests, legal_texts, sru_sources

__all__ = ["appearance", "authorised_issns", "harvests", "legal_texts", "sru_sources"]
