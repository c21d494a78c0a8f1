"""The tables. Only ``catalog.store`` writes those of serials."""

from catalog.models.derived import AuthorisedIssn, FiledFinding, Link, SearchKey
from catalog.models.revision import Revision
from catalog.models.serial import Serial
from catalog.models.uploads import Upload, UploadPiece, UploadRemark

__all__ = [
    "AuthorisedIssn",
    "FiledFinding",
    "Link",
    "Revision",
    "SearchKey",
    "Serial",
    "Upload",
    "UploadPiece",
    "UploadRemark",
]
