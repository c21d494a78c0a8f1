"""A record of another catalogue as the draft of a new serial, and whether the register holds it already."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from catalog.formats.base import Entry
from catalog.formats.marc.mapping import carrying, text
from catalog.formats.marc.mapping.base import marc
from catalog.formats.pica import normalized
from catalog.models import Serial, SruSource
from catalog.record import Field, Record, description, fields, identifiers, tags
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.definitions import OWN_NUMBER
from catalog.record.messages import gettext_noop
from catalog.record.tidying import tidy
from catalog.search import lookup
from catalog.store.drafts import draft_import


def _stated(record: Record, entry: Authorisation) -> Record:
    """With the numbers of a 2005 in a 2010: the one that has its ISSN already, or a new one."""
    old = next((one for one in record.all(tags.ISSN) if entry.issn and one.get("0") == entry.issn), None)
    new, order = old or Field(tags.ISSN, ()), fields.BY_TAG[tags.ISSN].order
    new = new.set("0", entry.issn, order=order).set("l", entry.issn_l or new.get("l"), order=order)
    for code in "mz":
        new = new.set(code, *dict.fromkeys(new.all(code) + entry.field.all(code)), order=order)
    return record.swap(old, new) if old else record.add(new)


def _foreign_key_title(entry: Authorisation) -> list[Field]:
    """Carried as if it had come in MARC from another centre. K10plus has the key title in $f."""
    if not (title := entry.key_title or entry.field.get("f")):
        return []
    made = marc("222", " 0", [("a", text.wrapped(title)), ("b", entry.qualifier)])
    if short := entry.field.get("c"):
        made += marc("210", "1 ", [("a", short), ("b", entry.field.get("d"))])
    return [carrying.carry(text.in_profile(field, dnb=False)) for field in made]


def without_2005(record: Record) -> Record:
    """What another catalogue calls authorised is only stated here: nobody gets a 2005 by copying it."""
    if not (entries := authorisations(record)):
        return record
    # A kept original would go out again, and claim the centre's authority.
    record = Record(
        field
        for field in record.without(tags.AUTHORISED_ISSN)
        if not (field.occurrence == tags.MARC_ORIGINAL and field.carried_tag in ("022", "210", "222"))
    )
    for entry in entries:
        record = _stated(record, entry).add(*_foreign_key_title(entry))
    return tidy(record)


class Held(NamedTuple):
    """A serial of ours that a copy would double."""

    serial: Serial
    label: str
    #: An ISSN may stand in several serials. A ZDB-ID or record number may not, even in a deleted one.
    blocks: bool


@dataclass(frozen=True)
class Copy:
    """Its fields are plain text, so that a page or an application's draft can keep it."""

    source_name: str
    #: The catalogue whose record numbers it uses.
    namespace: str
    content: str

    @classmethod
    def of(cls, source: SruSource, entry: Entry) -> Self:
        """Numbered as an import would do it, so that a later one finds the serial."""
        assert entry.record
        draft = draft_import(entry.record, source.namespace or None, number_seed=entry.number_seed)
        return cls(source.name, draft.source, normalized.serialise(without_2005(draft.record)))

    @cached_property
    def serial(self) -> Serial:
        """Never stored. It lets a page describe the copy as it does our serials."""
        return Serial(content=self.content, source=self.namespace)

    @property
    def record(self) -> Record:
        return self.serial.record

    @property
    def issns(self) -> list[str]:
        return description.citable_issns(self.record)

    @property
    def zdb_id(self) -> str | None:
        return identifiers.zdb_id(self.record)

    @property
    def address(self) -> str:
        number = identifiers.record_number(self.record)
        return number and identifiers.address(number, self.namespace)

    @property
    def note(self) -> str:
        """For the first revision."""
        return f"Copied from {self.source_name} ({self.address or self.zdb_id})"

    def held(self) -> list[Held]:
        found: dict[Serial, Held] = {}
        for label, column, number in (
            (gettext_noop("Same ZDB-ID"), "zdb_id", self.zdb_id),
            (gettext_noop("Same record number"), "address", self.address),
        ):
            for serial in Serial.objects.filter(**{column: number}).defer("words") if number else ():
                holder = serial.merged_into or serial
                found.setdefault(holder, Held(holder, label, blocks=True))
        for serial in lookup.holders(self.issns, OWN_NUMBER):
            found.setdefault(serial, Held(serial, gettext_noop("Same ISSN"), blocks=False))
        return list(found.values())
