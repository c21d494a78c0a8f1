"""When a serial appeared, and whether it still does: from 1100 and, where that is silent, the numbering."""

import re
from functools import lru_cache
from typing import NamedTuple

from catalog.record import numbering, tags
from catalog.record.messages import gettext_noop
from catalog.record.value import Field, Record, remembered

UNKNOWN_YEAR = "XXXX"
#: The codes of 1100 $s, which are those of MARC 008/06.
RUNNING, CEASED, UNKNOWN = "c", "d", "u"
STATES = {
    RUNNING: gettext_noop("Running"),
    CEASED: gettext_noop("Ceased"),
    UNKNOWN: gettext_noop("Not known whether it still appears"),
}
_CEASED_BY_CODE = {RUNNING: False, CEASED: True, UNKNOWN: None}
_CODES = {ceased: code for code, ceased in _CEASED_BY_CODE.items()}
_YEAR = re.compile(r"[0-9Xxu?]{4}").match
_AS_X = str.maketrans("xu?", "XXX")
_STILL_RUNNING = ("", "9999")


class Period(NamedTuple):
    #: Four characters with X for each unknown digit, or empty if none is known.
    first: str
    last: str
    #: None if nobody knows.
    ceased: bool | None
    #: The latest year in which it is known to have appeared, where the last year is not known.
    last_seen: int | None = None

    @property
    def years(self) -> tuple[int | None, int | None]:
        """Those that are certain."""
        return int(self.first) if self.first.isdigit() else None, int(
            self.last
        ) if self.last.isdigit() else None

    @property
    def bounds(self) -> tuple[int | None, int | None]:
        """The earliest year in which it may have begun, and the latest in which it may have ended."""
        return int(self.first.replace("X", "0") or 0) or None, int(self.last.replace("X", "9") or 0) or None

    @property
    def code(self) -> str:
        return _CODES[self.ceased]

    @property
    def span(self) -> str:
        """Such as ``1990–``, ``19??–197?`` or ``1921–?``."""
        if not (self.first or self.last):
            return ""
        if self.first == self.last and self.first.isdigit():
            return self.first
        end = self.last or ("" if self.ceased is False else "?")
        return f"{self.first or '?'}–{end}".replace("X", "?")


def spelled(year: str) -> str:
    """A year as the ZDB writes it, so ``19XX`` for MARC's ``19uu``. Empty for what is no year."""
    match = _YEAR(year)
    return match[0].translate(_AS_X) if match and match[0] not in ("0000", "9999") else ""


@lru_cache(maxsize=1024)
def _known(year: str) -> str:
    year = spelled(year)
    return "" if year == UNKNOWN_YEAR else year


@remembered
def of(record: Record) -> Period:
    field = record.first(tags.YEARS)
    start, end, code = (field.get("a"), field.get("b"), field.get("s")) if field else ("", "", "")
    first, last = start and _known(start), end and _known(end)
    if first and last:
        return Period(first, last, True)
    text = record.value(tags.NUMBERING, "a")
    if first and not end and (code == RUNNING or not (code or numbering.speaks_of_ceasing(text))):
        return Period(first, "", False)
    named = numbering.read(text)
    if end not in _STILL_RUNNING:
        ceased: bool | None = True
    elif code in _CEASED_BY_CODE:
        ceased = _CEASED_BY_CODE[code]
    else:
        # A first year with no last one says that the serial runs, unless the numbering denies it in words.
        ceased = named.explicit if start or end else named.ceased
    if not first and named.first and (not last or str(named.first) <= last):
        first = str(named.first)
    if ceased and not last and named.last and str(named.last) >= first.replace("X", "0"):
        last = str(named.last)
    return Period(first, last, ceased, None if last or ceased is False else named.last_seen)


def with_years(record: Record, **subfields: str) -> Record:
    first, *rest = record.all(tags.YEARS) or [Field(tags.YEARS, ())]
    for code, value in subfields.items():
        first = first.set(code, value, order="absn")
    return record.replace(tags.YEARS, [first, *rest])


def with_state(record: Record, ceased: bool | None) -> Record:
    """Only a serial that has ceased keeps its last year. $s is set only where the years do not tell."""
    record = with_years(record, s="") if ceased else with_years(record, b="", s="")
    if of(record).ceased is ceased:
        return record
    return with_years(record, b=UNKNOWN_YEAR) if ceased else with_years(record, s=_CODES[ceased])
