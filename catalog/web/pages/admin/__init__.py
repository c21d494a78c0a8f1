"""The catalogue's admin pages: field 2005 for the ISSN centre, and other catalogues for the administrator."""

from catalog.web.pages.admin import authorised_issns, harvests

__all__ = ["authorised_issns", "harvests"]
