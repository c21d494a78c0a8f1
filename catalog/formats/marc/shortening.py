"""Making a record fit ISO 2709, which has four digits for a field's length and five for a record's."""

from catalog.formats.base import CUT_MARK
from catalog.record.messages import Message, gettext_noop

#: A tag, and the field's bytes with their terminator.
Content = tuple[str, bytes]

LONGEST_FIELD, LONGEST_RECORD = 9_999, 99_999
_DIRECTORY_ENTRY = 12
#: The leader, and the terminators of directory and record.
_OVERHEAD = 26
_ROOM_FOR_THE_NOTE = 800
_MOST_TAGS_NAMED = 20
_MARK = CUT_MARK.encode()
_CUT = gettext_noop("Cut at 9,999 bytes: field %(tags)s.")
_LEFT_OUT = gettext_noop("Left out to stay within 99,999 bytes: field %(tags)s.")


def _size(contents: list[Content]) -> int:
    return _OVERHEAD + sum(_DIRECTORY_ENTRY + len(content) for _, content in contents)


def fits(contents: list[Content]) -> bool:
    size = _size(contents)
    return size <= LONGEST_FIELD or (
        size <= LONGEST_RECORD and all(len(content) <= LONGEST_FIELD for _, content in contents)
    )


def _truncated(data: bytes, most: int) -> bytes:
    return data[: most - len(_MARK)].decode(errors="ignore").rstrip("\x1f").encode() + _MARK


def _cut(content: bytes) -> bytes:
    """Cut only the longest subfield, if that is enough, so that numbers and codes after it stay."""
    subfields = content[:-1].split(b"\x1f")
    longest = max(subfields, key=len)
    kept = len(longest) - (len(content) - LONGEST_FIELD)
    if kept < 100:
        return _truncated(content, LONGEST_FIELD - 1) + b"\x1e"
    subfields[subfields.index(longest)] = _truncated(longest, kept)
    return b"\x1f".join(subfields) + b"\x1e"


def _to_leave_out(contents: list[Content]) -> set[int]:
    """The positions of the fields that must go: the longest first, but numbers and titles last."""

    def priority(at: int) -> tuple[bool, bool, int, int]:
        tag, content = contents[at]
        return tag in ("001", "008", "222", "245"), tag < "040", -len(content), -at

    excess, places = _size(contents) + _ROOM_FOR_THE_NOTE - LONGEST_RECORD, set()
    for at in sorted(range(len(contents)), key=priority):
        if excess <= 0:
            break
        places.add(at)
        _, content = contents[at]
        excess -= _DIRECTORY_ENTRY + len(content)
    return places


def _loss_message(template: str, tags: list[str]) -> list[Message]:
    named = [tag if tags.count(tag) == 1 else f"{tag} ({tags.count(tag)}×)" for tag in sorted(set(tags))]
    if len(named) > _MOST_TAGS_NAMED:
        named[_MOST_TAGS_NAMED:] = ["…"]
    return [Message(template, {"tags": ", ".join(named)})] if tags else []


def shortened(contents: list[Content]) -> tuple[list[Content], list[Message]]:
    """Fields that fit, and what was lost. A 500 note repeats the losses for whoever gets only the file."""
    cut = [(tag, _cut(data) if len(data) > LONGEST_FIELD else data) for tag, data in contents]
    gone = _to_leave_out(cut)
    kept = [at for at in range(len(cut)) if at not in gone]
    tags = [tag for tag, _ in contents]
    losses = [
        *_loss_message(_CUT, [tags[at] for at in kept if cut[at] != contents[at]]),
        *_loss_message(_LEFT_OUT, [tags[at] for at in gone]),
    ]
    note = " ".join(["This record was shortened to fit ISO 2709.", *map(str, losses)])
    fields = [cut[at] for at in kept]
    place = next((at for at, (tag, _) in enumerate(fields) if tag > "500"), len(fields))
    fields.insert(place, ("500", f"  \x1fa{note}\x1e".encode()))
    return fields, losses
