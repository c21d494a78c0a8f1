"""The options of an import, and this installation's settings for reading and writing formats."""

import re
from dataclasses import dataclass

from django.conf import settings

from catalog.formats.base import ColumnChoice, Conventions
from catalog.record.messages import ExplainedError, gettext_noop

_LONGEST_SOURCE = 40
_SOURCE = re.compile(r"[a-z][a-z0-9-]*").fullmatch


def checked_source(name: str) -> str:
    if not _SOURCE(name) or len(name) > _LONGEST_SOURCE:
        raise ExplainedError(
            gettext_noop(
                "The name of a source starts with a letter, and has up to %(most)s lower-case letters, "
                "digits and hyphens."
            ),
            most=_LONGEST_SOURCE,
        )
    return name


@dataclass(frozen=True)
class Options:
    #: None detects each file's format.
    format_name: str | None = None
    #: The catalogue whose record numbers the files use. None goes by each record's content.
    source: str | None = None
    dry_run: bool = False
    derive_2005: bool = False
    overwrite: bool = False
    #: For each revision that the import makes.
    note: str = ""
    #: For tables, what the user says that columns hold.
    columns: tuple[ColumnChoice, ...] = ()

    def __post_init__(self) -> None:
        if self.source is not None:
            checked_source(self.source)


def configured(profile: str = "standard") -> Conventions:
    return Conventions(profile, settings.KEYTITLE_CENTRE_CODE, settings.KEYTITLE_CENTRE_ISIL)
