"""The members ``links`` (fields 4243 and 4244) and ``related`` (every link, with its kind)."""

from collections.abc import Callable
from typing import Any, NamedTuple

from catalog.formats.json.members import Converter, pair
from catalog.formats.json.shapes import ID, TEXT, InvalidDocumentError, list_of, object_of, one_of, or_null
from catalog.record import Field, Record, identifiers, issn, link_kinds, scripts, tags
from catalog.record.link_kinds import MEANINGS, Kind
from catalog.record.links import DIRECTED, Link, Relation, Side, link_field, related, restated
from catalog.record.messages import gettext_noop
from catalog.record.rules.content import MOST_FIELDS

Entry = dict[str, Any]
_TEXTS = ("title", "record_number", "zdb_id", "phrase", "note")
_NUMBERS = ("record_number", "zdb_id", "issn")


def _side_of_kind(entry: Entry, old: Link | None) -> Kind | Side:
    kind = Kind(entry["kind"])
    if old and old.field.tag not in tags.SERIES and kind in link_kinds.kinds_in(old.field.tag):
        return Side(old.field.tag, kind)
    if kind is Kind.SERIES and not (entry.get("record_number") or entry.get("zdb_id")):
        return Side(tags.NUMBERED_SERIES if entry.get("note") else tags.UNNUMBERED_SERIES, kind)
    return kind


class _List(NamedTuple):
    """A list of links, as one of the two members shows them."""

    name: str
    tags: tuple[str, ...]
    #: The entry's member that says what the link is, and the texts beside it.
    sort: str
    texts: tuple[str, ...]
    side: Callable[[Entry, Link | None], Relation | Kind | Side]

    def entry(self, link: Link) -> Entry:
        return {self.sort: getattr(link, self.sort).value} | {
            name: getattr(link, name) or None for name in self.texts
        }

    def held(self, record: Record) -> list[Link]:
        return [link for link in related(record) if link.field.tag in self.tags]

    def field(self, old: Link | None, entry: Entry, at: int) -> Field:
        before = self.entry(old) if old else {}
        wanted = before | {name: value or None for name, value in entry.items() if name != "serial_id"}
        if old and wanted == before:
            return old.field
        texts = {name: wanted.get(name) or "" for name in self.texts}
        if texts["zdb_id"]:
            texts["zdb_id"] = identifiers.read_zdb_id(texts["zdb_id"]) or ""
            if not texts["zdb_id"]:
                raise InvalidDocumentError(
                    gettext_noop("“%(member)s” is not a ZDB-ID."), f"{self.name}[{at}].zdb_id"
                )
        if texts.get("issn"):
            texts["issn"] = issn.read(texts["issn"]) or texts["issn"]
        if not any(texts.values()):
            raise InvalidDocumentError(gettext_noop("“%(member)s” names no target."), f"{self.name}[{at}]")
        side = self.side(wanted, old)
        if old and wanted[self.sort] == before[self.sort]:
            return restated(old, None, **texts)
        if isinstance(side, Relation):
            return restated(old, side, **texts) if old else link_field(side, **texts)
        if not texts["phrase"] or (old and texts["phrase"] == old.phrase):
            texts["phrase"] = MEANINGS[Side.of(side).kind].phrase
        return restated(old, side, **texts) if old else link_field(side, **texts)

    def write(self, record: Record, given: list[Entry]) -> Record:
        held = self.held(record)
        links = {link.field: link for link in held}
        shown = {link.field: self.entry(link) for link in held}

        def unchanged(field: Field, entry: Entry) -> bool:
            named = any(map(entry.get, self.texts))
            return named and all(
                (entry.get(name, value) or None) == value for name, value in shown[field].items()
            )

        def same_target(field: Field, entry: Entry) -> bool:
            numbers = [name for name in _NUMBERS if entry.get(name) and shown[field].get(name)]
            return bool(numbers) and all(entry[name] == shown[field][name] for name in numbers)

        paired = pair([link.field for link in held], given, unchanged, same_target)
        written = [self.field(links[old] if old else None, given[at], at) for at, old in enumerate(paired)]
        for tag in self.tags:
            kept = [field for field in written if field.tag == tag]
            if kept != (romanised := scripts.romanised(record, tag)):
                pairs = {field.get("T") for field in kept}
                twins = [one for one in record.all(tag) if one not in romanised and one.get("T") in pairs]
                record = record.replace(tag, kept + twins)
        return record

    def converter(self, sorts: type[Relation | Kind]) -> Converter:
        members = {
            self.sort: one_of(sorts),
            **dict.fromkeys(self.texts, or_null(TEXT)),
            "serial_id": or_null(ID),
        }
        shape = list_of(object_of(members, [self.sort]), MOST_FIELDS)
        return Converter(shape, lambda record: list(map(self.entry, self.held(record))), self.write)


LINKS = _List("links", DIRECTED, "relation", _TEXTS, lambda entry, _: Relation(entry["relation"])).converter(
    Relation
)
RELATED = _List("related", link_kinds.TAGS, "kind", (*_TEXTS, "issn"), _side_of_kind).converter(Kind)
