"""The tables. Only ``catalog.store`` writes those of serials."""

from catalog.models import lookups  # noqa: F401  It registers them.
from catalog.models.appearance import Appearance
from catalog.models.batch_edits import BatchEdit, BatchItem
from catalog.models.derived import AuthorisedIssn, FiledFinding, Link, SearchKey, TitleKey
from catalog.models.harvests import Clash, HarvestedItem, HarvestRun, HarvestSource
from catalog.models.legal_texts import LegalText
from catalog.models.review import Dismissal, Survey, SurveyedFinding
from catalog.models.serials import DataVersion, FormerNumber, Revision, Rewind, Serial
from catalog.models.sru_sources import SruSource
from catalog.models.uploads import Upload, UploadPiece, UploadRemark

__all__ = [
    "Appearance",
    "AuthorisedIssn",
    "BatchEdit",
    "BatchItem",
    "Clash",
    "DataVersion",
    "Dismissal",
    "FiledFinding",
    "FormerNumber",
    "HarvestRun",
    "HarvestSource",
    "HarvestedItem",
    "LegalText",
    "Link",
    "Revision",
    "Rewind",
    "SearchKey",
    "Serial",
    "SruSource",
    "Survey",
    "SurveyedFinding",
    "TitleKey",
    "Upload",
    "UploadPiece",
    "UploadRemark",
]
