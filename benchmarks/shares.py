"""How much of what real serial records say survives a conversion between PICA and MARC 21.

Usage: python -m benchmarks.shares FOLDER. docs/formats.md has the method. The kinds below follow the formats'
own field lists, and nothing here asks Keytitle which fields it maps.
"""

import argparse
import re
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from catalog.formats.base import Conventions, Item, UnreadableFileError
from catalog.formats.files.reading import read_entries, split
from catalog.formats.marc import mapping
from catalog.formats.marc.value import MarcRecord
from catalog.record import Record, record_type

TO_MARC, TO_PICA = "PICA to MARC", "MARC to PICA"
TARGET = 97.0
#: A PICA field that only wraps a MARC field.
CARRIED = "098M"
_OTHER_FORMATS = ("csv", "xlsx", "json")


class Kind(NamedTuple):
    """Patterns for the tags, and the subfields that hold a statement's text, in the order of preference."""

    pica_tags: str
    pica_codes: str
    marc_tags: str
    marc_codes: str


KINDS = {
    "bodies": Kind("029[AEFG]", "a8c9", "11[01]|71[01]|720", "a0"),
    "other titles": Kind(
        "021F|022A|025@|026C|027A|046[ACDN]", "ab8pi", "130|21[0-24]|24[02367]|730|740", "agif"
    ),
    "classes": Kind("045[A-CE-Z]", "*", "05[025]|060|07[02]|08[02-6]", "*"),
    "related serials": Kind(
        "036[EFGLM]|039[A-Z]",
        "Y8tr9a0",
        "4[01][01]|440|490|76[0257]|77[02-7]|78[0567]|8[01][01]|8[34]0|work",
        "tsaixw",
    ),
    "subject headings": Kind("041A(?!/.[89])|044[A-Z]|045D", "asg8zcvfb9", "6[0-5][0-9]|689", "a"),
}
#: The kinds that the two shares are about. Any other is reported beside them.
COUNTED = ("bodies", "other titles", "classes", "related serials")
#: Where a field's counterpart is of another kind: a key title's abbreviation, a document number.
_ALSO_IN_PICA = {"210": "005I", "086": "007B"}
#: In a class field these hold no class number, but its source, its edition or its name.
_NO_CLASS = {TO_MARC: "078ADEHKMSTUVXijkqv2", TO_PICA: "0125678cdmqxyz"}


class Statement(NamedTuple):
    tag: str
    subfields: tuple[tuple[str, str], ...]


def _letters(text: str) -> str:
    """Without what a conversion may rightly change: punctuation, filing marks, case and Unicode form."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text).casefold())


def _class_numbers(statement: Statement, direction: str) -> list[str]:
    left_out = _NO_CLASS[direction]
    if direction == TO_PICA:
        # In 085, $a only says where the rule for a number stands. Elsewhere, $b is part of a shelfmark.
        left_out += "a" if statement.tag == "085" else "b"
    elif statement.tag[:4] == "045Z":
        left_out += "b"
    elif statement.tag[:4] not in ("045E", "045U"):
        left_out += "e"
    numbers = [value for code, value in statement.subfields if code not in left_out + "9"]
    return numbers or [value for code, value in statement.subfields if code in "9z"]


def _texts(statement: Statement, codes: str, direction: str) -> list[str]:
    """What must arrive: every class number, or the name or title. Failing that, the link's number."""
    if codes == "*":
        texts = _class_numbers(statement, direction)
    else:
        found = [(code, value) for wanted in codes for code, value in statement.subfields if code == wanted]
        # MARC may name several catalogues' numbers, and the last is that of the record's own.
        texts = (
            [re.sub(r"^\(.*?\)", "", found[-1][1]) if found[0][0] == "w" else found[0][1]] if found else []
        )
    if direction == TO_MARC:
        # An expansion holds several parts, and the linked record's number may stand before it. An older
        # heading starts with a letter for its kind. The first part of the text must arrive.
        texts = [re.sub(r"^[0-9]{8,9}[0-9X](?=..)(?:\$P)?|^[fgsz] |^--.*?--:? ?", "", text) for text in texts]
        texts = [re.split(r"\$| [-;:/] |: | <| \[", text)[0] or text for text in texts]
    return list(filter(None, map(_letters, texts)))


def _of_kind(statements: Iterable[Statement], pattern: str) -> list[Statement]:
    return [statement for statement in statements if re.match(pattern, statement.tag)]


def judge(given: list[Statement], made: list[Statement], direction: str) -> Iterator[tuple[str, str, bool]]:
    """Each statement's kind and tag, and whether its text is in one converted field of the same kind."""
    for name, kind in KINDS.items():
        ours, theirs = (kind.pica_tags, kind.pica_codes), (kind.marc_tags, kind.marc_codes)
        (source, codes), (target, _) = (ours, theirs) if direction == TO_MARC else (theirs, ours)
        for statement in _of_kind(given, source):
            also = "880" if direction == TO_MARC else _ALSO_IN_PICA.get(statement.tag, target)
            places = [
                _letters("".join(value for _, value in other.subfields))
                for other in _of_kind(made, f"{target}|{also}")
            ]
            texts = _texts(statement, codes, direction)
            # Such a field only names a system of classes, or the source of a chain.
            if not texts and (codes == "*" or statement.tag == "689"):
                continue
            arrived = bool(texts) and all(any(text in place for place in places) for text in texts)
            yield name, statement.tag[:4], arrived


def _pica(record: Record) -> list[Statement]:
    return [Statement(field.full_tag, field.subfields) for field in record if field.tag != CARRIED]


def _marc(record: MarcRecord) -> list[Statement]:
    """A name with a title after it is an entry for another work, and no statement about a body."""
    return [
        Statement("work" if tag in ("700", "710", "711") and "t" in dict(subfields) else tag, subfields)
        for tag, _, subfields in record.fields
    ]


def _serials(path: Path) -> Iterator[tuple[Record, MarcRecord | None]]:
    """Each serial as Keytitle reads it and, in a MARC file, as it stands there."""
    with path.open("rb") as file:
        if split(file)[0].name in _OTHER_FORMATS:
            return
    # Every MARC serialisation hands its records to this function, before anything is converted.
    with patch.object(mapping, "entry_of", wraps=mapping.entry_of) as seen, path.open("rb") as file:
        for entry in read_entries(file):
            if entry.record and record_type.kind(entry.record):
                yield entry.record, seen.call_args.args[0] if seen.called else None
            seen.reset_mock()


class Tally:
    def __init__(self) -> None:
        #: By direction and by kind or file: how many statements arrived (True), and how many did not.
        self.by_kind: dict[tuple[str, str], Counter[bool]] = defaultdict(Counter)
        self.by_file: dict[tuple[str, str], Counter[bool]] = defaultdict(Counter)
        self.missed: dict[str, Counter[str]] = defaultdict(Counter)
        self.carried: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, name: str, record: Record, marc: MarcRecord | None) -> None:
        if marc:
            direction, given, made = TO_PICA, _marc(marc), _pica(record)
            carried = [one.get("T") for one in record.all(CARRIED) if not one.occurrence and one.get("I")]
        else:
            direction, given, made = (
                TO_MARC,
                _pica(record),
                _marc(mapping.marc_of(Item(record), Conventions())),
            )
            carried = _without_trace(given, made)
        self.carried[direction].update(carried)
        for kind, tag, arrived in judge(given, made, direction):
            self.by_kind[direction, kind][arrived] += 1
            if kind in COUNTED:
                self.by_file[direction, name][arrived] += 1
            if not arrived:
                self.missed[direction][tag] += 1

    def total(self, direction: str) -> Counter[bool]:
        return sum((self.by_kind[direction, kind] for kind in COUNTED), Counter())


def _without_trace(given: list[Statement], made: list[Statement]) -> list[str]:
    """The other descriptive PICA fields, from 021A on, none of whose text is anywhere in the MARC record."""
    judged = "|".join(["041A", *(kind.pica_tags for kind in KINDS.values())])
    everything = _letters("".join(value for field in made for _, value in field.subfields))
    return [
        field.tag[:4]
        for field in given
        if field.tag >= "021"
        and not re.match(judged, field.tag)
        and not any(_letters(value) in everything for _, value in field.subfields)
    ]


def share(counts: Counter[bool]) -> float:
    return 100 * counts[True] / counts.total()


def measure(folder: Path) -> Tally:
    tally = Tally()
    for path in sorted(filter(Path.is_file, folder.rglob("*"))):
        try:
            for record, marc in _serials(path):
                tally.add(str(path.relative_to(folder)), record, marc)
        except UnreadableFileError:
            print(f"Not read to its end: {path.relative_to(folder)}", file=sys.stderr)
    return tally


def _line(label: str, counts: Counter[bool]) -> str:
    return f"  {label:<44}{counts[True]:>7,} of {counts.total():>7,}{share(counts):>9.2f}%"


def report(tally: Tally, direction: str) -> Iterator[str]:
    yield direction
    yield _line("all four kinds", tally.total(direction))
    for table in (tally.by_kind, tally.by_file):
        yield ""
        yield from (_line(name, n) for (way, name), n in sorted(table.items()) if way == direction and n)
    for label, tags in (("Did not arrive", tally.missed), ("Most often only carried", tally.carried)):
        named = ", ".join(f"{tag} ({count})" for tag, count in tags[direction].most_common(15))
        yield f"\n  {label}: {named or 'none'}"
    yield ""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.shares", description=__doc__)
    parser.add_argument("folder", type=Path, help="PICA and MARC files, also in folders below it")
    folder = parser.parse_args().folder
    tally = measure(folder)
    directions = [direction for direction in (TO_MARC, TO_PICA) if tally.total(direction)]
    if not directions:
        sys.exit(f"{folder} holds no PICA or MARC serial with such statements.")
    for direction in directions:
        print(*report(tally, direction), sep="\n")
    if any(share(tally.total(direction)) < TARGET for direction in directions):
        sys.exit(f"Below the target of {TARGET:.0f}%.")


if __name__ == "__main__":
    main()
