"""The tables. Only ``catalog.store`` writes them."""

from catalog.models.derived import AuthorisedIssn, FiledFinding, Link, SearchKey
from catalog.models.revision import Revision
from catalog.models.serial import Serial

__all__ = ["AuthorisedIssn", "FiledFinding", "Link", "Revision", "SearchKey", "Serial"]
