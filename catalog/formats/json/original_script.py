"""The member ``original_script``: the twins of all fields, and key titles in their original script."""

from typing import Any

from catalog.formats.json.members import Converter, keeping_mark
from catalog.formats.json.shapes import TEXT, InvalidDocumentError, list_of, object_of, one_of, or_null
from catalog.formats.pica.pica3.fields import read_field
from catalog.record import Field, Record, bodies, fields, original_script, scripts, tags, titles
from catalog.record.authorised import authorisations
from catalog.record.messages import gettext_noop
from catalog.record.original_script import Text
from catalog.record.rules.content import MOST_FIELDS
from catalog.record.scripts import Pair

Entry = dict[str, Any]

_KEY_TITLE = fields.AUTHORISED_ISSN.pica3
#: Another centre's key title has no PICA field, so it goes by its MARC tag.
_FOREIGN_KEY_TITLE = "222"
_TAGS = {fields.BY_TAG[tag].pica3 or tag: tag for tag in sorted(scripts.TAGS) if "/" not in tag}
_NAMES = {tag: name for name, tag in _TAGS.items()}
_ENTRY = object_of(
    {
        "field": one_of([*sorted(_TAGS), _KEY_TITLE, _FOREIGN_KEY_TITLE]),
        "occurrence": or_null({"type": "integer", "minimum": 1, "maximum": MOST_FIELDS})
        | {"description": "Which of the romanised fields with this tag, counted from 1. Null for none."},
        "script": or_null(TEXT) | {"description": "ISO 15924. If it is left out, the text tells."},
        "direction": one_of(("ltr", "rtl")) | {"description": "Follows from the script."},
        "text": TEXT,
    },
    ["field", "text"],
)


def _entry(field: str, occurrence: int | None, text: Text) -> Entry:
    return {
        "field": field,
        "occurrence": occurrence,
        "script": text.script,
        "direction": text.direction,
        "text": text.text,
    }


def _read(record: Record) -> list[Entry]:
    entries = [
        _entry(_KEY_TITLE, at, text)
        for at, entry in enumerate(authorisations(record), 1)
        if (text := original_script.of_key_title(entry, record))
    ]
    entries += [
        _entry(_FOREIGN_KEY_TITLE, None, text) for text in original_script.of_foreign_key_titles(record)
    ]
    for first, twins in scripts.pairs_in(record):
        tag = twins[0].tag
        at = next((at for at, one in enumerate(scripts.romanised(record, tag), 1) if one is first), None)
        entries += [_entry(_NAMES[tag], at, original_script.of_twin(twin, record)) for twin in twins]
    return entries


def _typed(tag: str, text: str) -> Field:
    """The text in the subfields that its punctuation stands for, as in PICA3."""
    definition = fields.BY_TAG[tag]
    if definition.links:
        is_name = tag in bodies.BODY_TAGS + bodies.PERSON_TAGS
        return Field(
            tag, (("t" if "t" in definition.by_code and not is_name else definition.unmarked, text),)
        )
    field = None
    if definition.pica3:
        field, _ = read_field(f"{definition.pica3} {text.replace('$', '$$')}")
    return field or Field(tag, ((definition.unmarked, text),))


def _twin(record: Record, tag: str, entry: Entry, held: list[Field]) -> Field:
    """The twin that an entry asks for. It is taken out of ``held`` if it is one of those."""
    script = entry.get("script")
    same = [one for one in held if original_script.of_twin(one, record).text == entry["text"]]
    old = next(iter(same or [one for one in held if script in (None, one.script)]), None)
    if old:
        held.remove(old)
    if old and same:
        twin = old
    else:
        typed = _typed(tag, entry["text"])
        filing = {one.code for one in fields.BY_TAG[tag].subfields if one.filing}
        subfields = [
            (
                code,
                keeping_mark(titles.literal(value), old.get(code) if old else "")
                if code in filing
                else value,
            )
            for code, value in typed.subfields
        ]
        twin = scripts.as_twin(Field(tag, tuple(subfields)), old, record.value(tags.LANGUAGES, "a"))
    return twin.set("U", script) if script and not (old and script == old.script) else twin


def _refusal(message: str, at: int, member: str) -> InvalidDocumentError:
    return InvalidDocumentError(message, f"original_script[{at}].{member}")


def _place(entry: Entry, at: int, count: int, *, may_be_unlinked: bool = True) -> int | None:
    occurrence: int | None = entry.get("occurrence", 1)
    if (occurrence is None and not may_be_unlinked) or (occurrence or 0) > count:
        raise _refusal(gettext_noop("“%(member)s” names no field of this record."), at, "occurrence")
    return occurrence


def _write_tag(record: Record, tag: str, given: dict[int, Entry]) -> Record:
    held = scripts.pairs(record.all(tag))
    old: dict[int | None, list[Field]] = {None: [one for first, twins in held if not first for one in twins]}
    new: dict[int | None, Pair] = {}
    for place, pair in enumerate((pair for pair in held if pair.romanised), 1):
        old[place], new[place] = list(pair.twins), Pair(pair.romanised, [])
    count, new[None] = len(new), Pair(None, [])
    for at, entry in given.items():
        found = _place(entry, at, count)
        twin = _twin(record, tag, entry, old[found])
        if not scripts.is_original(twin):
            raise _refusal(
                gettext_noop("“%(member)s” is not the code of a script other than Latin."), at, "script"
            )
        new[found].twins.append(
            twin._replace(occurrence=first.occurrence) if (first := new[found].romanised) else twin
        )
    return scripts.with_pairs(record, tag, [pair for pair in new.values() if pair.romanised or pair.twins])


def _write_key_titles(record: Record, given: dict[int, Entry]) -> Record:
    entries = authorisations(record)
    texts = {_place(one, at, len(entries), may_be_unlinked=False): one["text"] for at, one in given.items()}
    for place, entry in enumerate(entries, 1):
        held, text = original_script.of_key_title(entry, record), texts.get(place, "")
        if text != (held.text if held else ""):
            title, qualifier = titles.split_qualifier(text)
            title = keeping_mark(titles.literal(title), entry.original_key_title)
            entries[place - 1] = entry.changed(original_key_title=title, original_qualifier=qualifier)
    return record.replace(tags.AUTHORISED_ISSN, [entry.field for entry in entries])


def _write(record: Record, entries: list[Entry]) -> Record:
    given: dict[str, dict[int, Entry]] = {entry["field"]: {} for entry in (*_read(record), *entries)}
    foreign = [text.text for text in original_script.of_foreign_key_titles(record)]
    for at, entry in enumerate(entries):
        if not entry["text"].strip():
            raise _refusal(gettext_noop("“%(member)s” is missing."), at, "text")
        if entry["field"] == _FOREIGN_KEY_TITLE and entry["text"] not in foreign:
            raise _refusal(
                gettext_noop("“%(member)s” is another centre's, and cannot be changed."), at, "text"
            )
        given[entry["field"]][at] = entry
    for name, its in given.items():
        if name == _KEY_TITLE:
            record = _write_key_titles(record, its)
        elif name in _TAGS:
            record = _write_tag(record, _TAGS[name], its)
    return record


CONVERTER = Converter(list_of(_ENTRY, MOST_FIELDS), _read, _write)
