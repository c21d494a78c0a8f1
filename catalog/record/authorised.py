"""Field 2005 as an object: the authorised ISSN with its key title, qualifier and period of validity."""

from __future__ import annotations

import re
from dataclasses import dataclass

from catalog.record import fields, tags, titles
from catalog.record.value import Field, Record, remembered

READY_FOR_EXPORT = "exi"

_DASH = r"[-\u2010-\u2015\u2212]"
_YEAR = re.compile(r"(?<![0-9])[12][0-9]{3}(?![0-9])")
_RANGE_DASH = re.compile(rf"{_DASH}|\bbis\b|\bto\b")
_ISO_DATE = re.compile(r"([12][0-9]{3})-[01][0-9]-[0-3][0-9](?![0-9])")
_OPEN_END = re.compile(r"^\s*(?:ab|seit|from|since)\b|(?<![a-z])ff\.?\s*$", re.IGNORECASE)
_SPLIT_YEAR = re.compile(rf"({_YEAR.pattern})/([0-9]{{2}})(?![0-9/])")
_SHORT_RANGE = re.compile(rf"\s*([12][0-9])([0-9]{{2}})\s*{_DASH}\s*([0-9]{{2}})\s*")


def _both_years(split_year: re.Match[str]) -> str:
    following = str(int(split_year[1]) + 1)
    return f"{split_year[1]}/{following}" if following.endswith(split_year[2]) else split_year[0]


def _in_full_years(validity: str) -> str:
    """``1997-99`` and ``2001/02`` with their centuries, and dates without month and day."""
    if (short := _SHORT_RANGE.fullmatch(validity)) and short[3] > short[2]:
        return f"{short[1]}{short[2]}-{short[1]}{short[3]}"
    return _SPLIT_YEAR.sub(_both_years, _ISO_DATE.sub(r"\1", validity))


def validity_years(validity: str) -> tuple[int | None, int | None]:
    """The first and last year of a period such as ``1997-2001``, ``2003 -`` or ``-1996``."""
    start, *rest = _RANGE_DASH.split(_in_full_years(validity))
    first = [int(year) for year in _YEAR.findall(start)]
    if rest or _OPEN_END.search(validity):
        last = [int(year) for year in _YEAR.findall(rest[-1])] if rest else []
    else:
        last = first
    return (first[0] if first else None), (last[-1] if last else None)


@dataclass(frozen=True)
class Authorisation:
    """One field 2005."""

    field: Field

    @classmethod
    def new(cls, issn: str, **values: str | list[str]) -> Authorisation:
        return cls(Field(tags.AUTHORISED_ISSN, ())).changed(issn=issn, **values)

    def changed(self, **values: str | list[str]) -> Authorisation:
        """A copy with other values, named as in the field table. Empty values remove the subfield."""
        definition = fields.AUTHORISED_ISSN
        codes = {subfield.name: subfield.code for subfield in definition.subfields}
        field = self.field
        for name, value in values.items():
            field = field.set(
                codes[name], *([value] if isinstance(value, str) else value), order=definition.order
            )
        return Authorisation(field)

    @property
    def issn(self) -> str:
        """Empty if the field only records a number that was cancelled with no replacement."""
        return self.field.get("0")

    @property
    def key_title(self) -> str:
        """With its filing mark."""
        return self.field.get("a")

    @property
    def qualifier(self) -> str:
        return ". ".join(self.field.all("b"))

    @property
    def shown_key_title(self) -> str:
        return titles.with_qualifier(titles.shown(self.key_title), self.qualifier) if self.authorised else ""

    @property
    def original_key_title(self) -> str:
        """In its original script. It is no second key title, so it clashes with none."""
        return self.field.get("o")

    @property
    def original_qualifier(self) -> str:
        return self.field.get("q")

    @property
    def identity(self) -> str:
        return titles.key_title_identity(self.key_title, self.qualifier) if self.authorised else ""

    @property
    def authorised(self) -> bool:
        """A field with no key title was generated from 2010, and is not authorised."""
        return bool(self.field.get("a").strip())

    @property
    def validity(self) -> str:
        return self.field.get("t")

    @property
    def valid_from(self) -> int | None:
        return validity_years(self.validity)[0] if self.validity else None

    @property
    def valid_to(self) -> int | None:
        return validity_years(self.validity)[1] if self.validity else None

    @property
    def is_open(self) -> bool:
        """Authorised, and its validity has not ended."""
        return bool(self.issn) and self.authorised and self.valid_to is None

    @property
    def issn_l(self) -> str:
        return self.field.get("l")

    @property
    def cancelled_issn_ls(self) -> list[str]:
        return self.field.all("m")

    @property
    def cancelled_issns(self) -> list[str]:
        return self.field.all("z")

    @property
    def ready_for_export(self) -> bool:
        return self.field.get("p") == READY_FOR_EXPORT


def authorisations(record: Record) -> list[Authorisation]:
    return [Authorisation(field) for field in record.all(tags.AUTHORISED_ISSN)]


@remembered
def current_authorisation(record: Record) -> Authorisation | None:
    """The current 2005: authorised before generated, open before closed."""
    if not record.all(tags.AUTHORISED_ISSN):
        return None
    numbered = [Authorisation(field) for field in record.all(tags.AUTHORISED_ISSN) if field.get("0")]
    if len(numbered) < 2:
        return numbered[0] if numbered else None
    return max(numbered, key=lambda entry: (entry.authorised, entry.valid_to or 9999, entry.valid_from or 0))


def is_ready_for_export(record: Record) -> bool:
    """Whether any 2005 is marked for the International Centre."""
    return READY_FOR_EXPORT in record.values(tags.AUTHORISED_ISSN, "p")
