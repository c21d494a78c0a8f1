"""The catalogue's admin pages: field 2005 for the ISSN centre, and other catalogues for the administrator."""

from catalog.web.pages.admin import authorised_issns, harvests, sru_sources

__all__ = ["authorised_issns", "harvests", "sru_sources"]
