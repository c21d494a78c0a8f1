"""The elements that a good ISSN record has, and which of them a record lacks."""

import re
from collections.abc import Callable
from typing import NamedTuple

from catalog.models import Serial
from catalog.record import Record, description, fields, period, record_type, tags
from catalog.record.messages import gettext_noop

# What cataloguers write for a place or publisher that they could not find out.
_NOT_IDENTIFIED = re.compile(
    r"\[?\s*(s\.\s?[ln]\.?|o\.\s?[ov]\.?|.*\b(nicht ermittelbar|not identified))\s*\]?", re.IGNORECASE
)


class Element(NamedTuple):
    name: str
    label: str
    tag: str
    subfield: str
    is_present: Callable[[Record], object]

    @property
    def input(self) -> str:
        """For the editor's parameter ``field``."""
        return f"{fields.BY_TAG[self.tag].pica3}-{self.subfield}"


def _is_identified(name: str) -> bool:
    return bool(name) and not _NOT_IDENTIFIED.fullmatch(name)


ELEMENTS = (
    Element(
        "place",
        gettext_noop("Place"),
        tags.PUBLICATION,
        "p",
        lambda record: _is_identified(description.place(record)),
    ),
    Element(
        "publisher",
        gettext_noop("Publisher"),
        tags.PUBLICATION,
        "n",
        lambda record: _is_identified(description.publisher(record)),
    ),
    Element(
        "country",
        gettext_noop("Country"),
        tags.COUNTRIES,
        "a",
        lambda record: set(description.countries(record)) - {"ZZ"},
    ),
    Element(
        "language",
        gettext_noop("Language"),
        tags.LANGUAGES,
        "a",
        lambda record: set(description.languages(record)) - {"und"},
    ),
    Element(
        "frequency",
        gettext_noop("Frequency"),
        tags.FREQUENCY,
        "a",
        lambda record: record.value(tags.FREQUENCY, "a"),
    ),
    Element("start", gettext_noop("First year"), tags.YEARS, "a", lambda record: period.of(record).first),
    Element(
        "url",
        gettext_noop("Web address"),
        tags.URL,
        "u",
        lambda record: record_type.medium(record) != "online" or record.values(tags.URL, "u"),
    ),
)


def missing(serial: Serial) -> list[Element]:
    """Nothing for a serial that is deleted or has no ISSN left: it goes only to say so."""
    if serial.deleted or not serial.record.values(tags.AUTHORISED_ISSN, "0"):
        return []
    return [element for element in ELEMENTS if not element.is_present(serial.record)]
