"""The members ``bodies``, ``persons`` and ``other_titles``, each a list that several fields share."""

from collections.abc import Callable, Sequence
from typing import Any

from catalog.formats.json.members import Converter, in_place, keeping_mark, pair
from catalog.formats.json.shapes import FLAG, TEXT, InvalidDocumentError, list_of, object_of, one_of, or_null
from catalog.record import Field, Record, bodies, other_titles, scripts, tags, titles
from catalog.record.messages import gettext_noop
from catalog.record.other_titles import Kind
from catalog.record.rules.content import MOST_FIELDS

Entry = dict[str, Any]


def _replaced(record: Record, held: Sequence[Field], written: Sequence[Field]) -> Record:
    """A field in its original script goes when its romanised twin does."""
    gone = {(one.tag, one.get("T")) for one in held} - {(one.tag, one.get("T")) for one in written}
    waiting = list(written)
    kept = []
    for field in record:
        if field not in held:
            if not (scripts.is_original(field) and (field.tag, field.get("T")) in gone):
                kept.append(field)
        elif successor := next((one for one in waiting if one.full_tag == field.full_tag), None):
            waiting.remove(successor)
            kept.append(successor)
    return Record([*kept, *waiting])


def _required(entry: Entry, name: str, member: str) -> str:
    if not (value := (entry.get(name) or "").strip()):
        raise InvalidDocumentError(gettext_noop("“%(member)s” must not be empty."), f"{member}.{name}")
    return str(value)


def _body_entry(body: bodies.Body) -> Entry:
    return {
        "name": body.name,
        "gnd": body.gnd or None,
        "main": body.main,
        "roles": list(body.roles),
        "role_codes": list(body.role_codes),
    }


def _with_body(field: Field, entry: Entry, member: str) -> Field:
    before = _body_entry(bodies.read(field))
    wanted = before | entry
    name, given = _required(wanted, "name", member), wanted["gnd"] or ""
    if given and not bodies.read_gnd(given):
        raise InvalidDocumentError(gettext_noop("“%(member)s” is not a GND number."), f"{member}.gnd")
    if (name, bodies.read_gnd(given)) != (before["name"], before["gnd"] or ""):
        edited = bodies.plain(field)
        if name != before["name"]:
            # A number that the sender did not repeat belongs to the old name.
            given = entry.get("gnd") or ""
            kept = [subfield for subfield in edited.subfields if subfield[0] in "TUL9B4"]
            edited = edited._replace(subfields=(*kept, ("a", titles.literal(name))))
        field = bodies.keeping_link(field, edited.set("0", bodies.read_gnd(given)))
    for code, key in (("B", "roles"), ("4", "role_codes")):
        if wanted[key] != before[key]:
            field = field.set(code, *wanted[key])
    return field


def _names(member: str, read: Callable[[Record], list[bodies.Body]], main: str, other: str) -> Converter:
    def write(record: Record, entries: list[Entry]) -> Record:
        held = [body.field for body in read(record)]
        paired = pair(
            held,
            entries,
            lambda field, entry: bodies.read(field).name == entry.get("name"),
            lambda field, entry: bool(entry.get("gnd")) and bodies.read(field).gnd == entry["gnd"],
        )
        written = []
        for at, (old, entry) in enumerate(zip(paired, entries, strict=True)):
            field = _with_body(old or Field(other, ()), entry, f"{member}[{at}]")
            if entry.get("main", field.tag == main) != (field.tag == main):
                field = Field(main if entry["main"] else other, field.subfields)
            written.append(field)
        return _replaced(record, held, written)

    shape = {
        "name": TEXT,
        "gnd": or_null(TEXT),
        "main": FLAG,
        "roles": list_of(TEXT),
        "role_codes": list_of(TEXT),
    }
    return Converter(
        list_of(object_of(shape), MOST_FIELDS), lambda record: list(map(_body_entry, read(record))), write
    )


BODIES = _names("bodies", bodies.of, tags.MAIN_BODY, tags.OTHER_BODY)
PERSONS = _names("persons", bodies.persons, tags.MAIN_PERSON, tags.OTHER_PERSON)


def _title_entry(found: other_titles.OtherTitle) -> Entry:
    return {"kind": found.kind.value, "title": found.title, "note": found.note or None}


def _with_title(field: Field, entry: Entry) -> Field:
    before = other_titles.read(field)
    if entry["title"] != before.title:
        # The title that is shown holds a work's additions and parts.
        for code in "gfnp" if field.tag == tags.WORK_TITLE else "":
            field = field.set(code)
        field = field.set("a", keeping_mark(entry["title"], field.get("a")))
    note = entry.get("note", before.note) or ""
    if note != before.note and field.tag in (tags.VARIANT_TITLE, tags.EARLIER_TITLE):
        field = field.set("i").set("b", note, order="ba")
        if before.kind is Kind.PARALLEL and other_titles.read(field).kind is not Kind.PARALLEL:
            field = field.set("b", f"{other_titles.PARALLEL_PHRASE} {note}".strip(), order="ba")
    return field


def _new_title(kind: Kind) -> Field:
    if kind is Kind.PARALLEL:
        return Field(tags.VARIANT_TITLE, (("b", other_titles.PARALLEL_PHRASE),))
    return Field(next(tag for tag, its in other_titles.KINDS.items() if its is kind), ())


def _without_dropped_parallel_titles(record: Record, entries: list[Entry]) -> Record:
    """Those in 4000 stay there if they are listed, and are taken out of ``entries``."""
    for field in scripts.romanised(record, tags.TITLE):
        kept = []
        for code, value in field.subfields:
            if code == "f":
                same = (Kind.PARALLEL, titles.shown(value))
                listed = next((one for one in entries if (one["kind"], one["title"]) == same), None)
                if listed is None:
                    continue
                entries.remove(listed)
            kept.append((code, value))
        record = record.swap(field, field._replace(subfields=tuple(kept)))
    return record


def _write_titles(record: Record, given: list[Entry]) -> Record:
    entries = [
        {"kind": Kind.VARIANT} | entry | {"title": _required(entry, "title", f"other_titles[{at}]")}
        for at, entry in enumerate(given)
    ]
    record = _without_dropped_parallel_titles(record, entries)
    present = [one for one in other_titles.of(record) if one.field.tag != tags.TITLE]
    written = []
    for kind in Kind:
        held = [one.field for one in present if one.kind is kind]
        wanted = [entry for entry in entries if entry["kind"] == kind]
        paired = pair(held, wanted, lambda field, entry: other_titles.read(field).title == entry["title"])
        written += [
            _with_title(field or _new_title(kind), entry)
            for field, entry in zip(in_place(held, paired), wanted, strict=True)
        ]
    return _replaced(record, [one.field for one in present], written)


OTHER_TITLES = Converter(
    list_of(
        object_of({"kind": one_of([kind.value for kind in Kind]), "title": TEXT, "note": or_null(TEXT)}),
        MOST_FIELDS,
    ),
    lambda record: list(map(_title_entry, other_titles.of(record))),
    _write_titles,
)
