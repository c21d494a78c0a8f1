"""The ISSN centre's admin pages for field 2005."""

from catalog.web.pages.admin import authorised_issns

__all__ = ["authorised_issns"]
