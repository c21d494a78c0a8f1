"""The titles by which a serial is also known: variant, earlier, parallel, abbreviated, the work's, filing."""

import re
from enum import StrEnum
from typing import NamedTuple

from catalog.record import identifiers, scripts, tags, titles
from catalog.record.messages import gettext_noop
from catalog.record.value import Field, Record


class Kind(StrEnum):
    VARIANT = "variant"
    PARALLEL = "parallel"
    EARLIER = "earlier"
    ABBREVIATED = "abbreviated"
    WORK = "work"
    FILING = "filing"


#: By tag. A new title goes into the first field of its kind.
KINDS = {
    tags.VARIANT_TITLE: Kind.VARIANT,
    tags.SEARCH_TITLE: Kind.VARIANT,
    tags.TRANSLATED_TITLE: Kind.VARIANT,
    tags.NOTED_TITLE: Kind.VARIANT,
    tags.PARALLEL_TITLE: Kind.PARALLEL,
    tags.OLDER_PARALLEL_TITLE: Kind.PARALLEL,
    tags.EARLIER_TITLE: Kind.EARLIER,
    tags.ABBREVIATED_TITLE: Kind.ABBREVIATED,
    tags.WORK_TITLE: Kind.WORK,
    tags.FILING_TITLE: Kind.FILING,
}


class Phrase(NamedTuple):
    """Words that introduce a variant title."""

    #: As 4212 $b holds them.
    stored: str
    label: str


#: By the second indicator of MARC 246.
PHRASES = {
    "0": Phrase("Teil des Titels", gettext_noop("Portion of the title")),
    "1": Phrase("Paralleltitel", gettext_noop("Parallel title")),
    "2": Phrase("Titel einzelner Ausgaben", gettext_noop("Title of single issues")),
    "4": Phrase("Umschlagtitel", gettext_noop("Cover title")),
    "5": Phrase("Titel der zusätzlichen Titelseite", gettext_noop("Title on an added title page")),
    "6": Phrase("Kopftitel", gettext_noop("Caption title")),
    "7": Phrase("Kolumnentitel", gettext_noop("Running title")),
    "8": Phrase("Rückentitel", gettext_noop("Spine title")),
}
PARALLEL_PHRASE = PHRASES["1"].stored
_SAYS_PARALLEL = re.compile(r"parallel(?:sach|[ -])?t(?!itelzusatz)", re.IGNORECASE).match
# In a filing title, "{" marks words that older catalogues skipped.
_SKIP_MARK = re.compile(r"(?<!\S)\{(?=[^{}]*(?:\{|$))")
_END_OF_WORK = re.compile(r" ; (?:GND-)?ID: | \[T[a-z]\w*\]|\$[a-z]")


class OtherTitle(NamedTuple):
    kind: Kind
    #: As it is shown.
    title: str
    #: Where or when the title appeared.
    note: str
    field: Field


def note_of(field: Field) -> str:
    """K10plus has it in $i. In older DNB records $p is a note that names no title."""
    if field.tag not in (tags.VARIANT_TITLE, tags.EARLIER_TITLE, tags.NOTED_TITLE):
        return ""
    return field.get("b") or field.get("i") or field.get("p")


def work_title(field: Field) -> str:
    """Of a 3210. One that links to the work's authority record has it in the link's description."""
    if title := field.get("t") or field.get("a"):
        return title.strip()
    description = field.get("8") or identifiers.split_link(field.get("9"))[1]
    # The creator's name may come first.
    return _END_OF_WORK.split(re.split(r"\$[at]", description)[-1])[0].strip()


def marked_title(field: Field) -> str:
    """The whole title in a field, with its filing mark."""
    title = field.get("a").strip()
    if field.tag == tags.FILING_TITLE:
        return _SKIP_MARK.sub("", title)
    if field.tag == tags.WORK_TITLE and (title := work_title(field)):
        additions = " : ".join([value for code, value in field.subfields if code in "gf"])
        parts = [value for code, value in field.subfields if code in "np"]
        return ". ".join([titles.with_qualifier(title, additions), *parts])
    return title


def read(field: Field) -> OtherTitle:
    note = note_of(field)
    is_parallel = field.tag == tags.VARIANT_TITLE and _SAYS_PARALLEL(note)
    kind = Kind.PARALLEL if is_parallel else KINDS[field.tag]
    return OtherTitle(kind, titles.shown(marked_title(field)), "" if note == PARALLEL_PHRASE else note, field)


def of(record: Record) -> list[OtherTitle]:
    """The parallel titles of 4000 come first. A key title's abbreviation belongs to 2005 and is not here."""
    present = record.by_tag()
    found: list[OtherTitle] = []
    if record.values(tags.TITLE, "f"):
        for field in scripts.romanised(record, tags.TITLE):
            found += [OtherTitle(Kind.PARALLEL, titles.shown(title), "", field) for title in field.all("f")]
    for tag in KINDS:
        if tag in present:
            found += map(read, scripts.romanised(record, tag))
    return found and [one for one in found if one.title]
