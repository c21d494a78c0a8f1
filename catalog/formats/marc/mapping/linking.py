"""The linking entries 760 to 787, other works in 700 to 711, and the series in 440, 490 and 800 to 830."""

import re
from collections.abc import Mapping
from functools import lru_cache

from catalog.formats.marc.mapping import numbers, text
from catalog.formats.marc.mapping.base import Context, marc
from catalog.formats.marc.value import DataField
from catalog.record import Field, Subfield, identifiers, issn, link_kinds, tags, titles
from catalog.record.link_kinds import MEANINGS, Kind
from catalog.record.links import Link, Relation, Side, link_field, read_link

#: By tag, and for 780 and 785 the second indicator. Where several kinds share one, the phrase decides.
_KINDS = {
    meaning.marc if meaning.tag == tags.TITLE_HISTORY else meaning.marc[:3]: kind
    for kind, meaning in MEANINGS.items()
}
_TOLD_BY_TITLE = ("786", "787")
_DIGITS = re.compile(r"[0-9]+X?").fullmatch
_TARGET = re.compile(r"\(([^()]+)\)\s*(\S+)").fullmatch
# Older DNB records have editions in another medium in 775, beside translations and regional editions.
_OTHER_MEDIUM = re.compile(
    r"online|internet|(?<!nach)(?<!nachge)druck|cd-rom|dvd|diskette|mikro", re.IGNORECASE
).search
# "12=1954; 16=1956 von", or "Einzelne Bd. zugl. Bd. von".
_CONCORDANCE = re.compile(r"[\d\]] ?=|= ?[\d\[]|\bzugl|^\d.* (?:von|in)$", re.IGNORECASE).search


def _target(field: DataField, context: Context) -> dict[str, str]:
    number = zdb_id = ""
    for code, target in field.subfields:
        if code != "w" or not (match := _TARGET(target.strip())):
            continue
        if match[1] == numbers.ZDB:
            zdb_id = zdb_id or identifiers.read_zdb_id(match[2]) or ""
        elif identifiers.source_of_isil(match[1]) == context.source or numbers.is_local(match[2]):
            number = number or numbers.unpadded(match[2], context.source)
    stated = field.get("x").strip(" .,;")
    return {"record_number": number, "zdb_id": zdb_id, "issn": stated and (issn.read(stated) or stated)}


@lru_cache(maxsize=2_048)
def _title_change(tag: str, indicator: str, phrase: str) -> tuple[Relation | Kind, str]:
    """The indicator decides. But the DNB long wrote 0 for every kind, so then the phrase does."""
    kind = _KINDS.get(tag + indicator)
    if kind in (None, Kind.CONTINUES, Kind.CONTINUED_BY):
        return Relation.EARLIER if tag == "780" else Relation.LATER, phrase
    if kind is Kind.EARLIER_AND_LATER:
        both = link_kinds.kind_of(tags.TITLE_HISTORY, "", phrase) is kind
        return kind if both else Kind.CHANGED_BACK_TO, phrase
    if link_kinds.is_sequel(phrase):
        return MEANINGS[kind].relation, phrase
    if kind is Kind.MERGED_INTO:
        if link_kinds.kind_of(tags.TITLE_HISTORY, "s", phrase) in (Kind.MERGED_WITH, Kind.MERGED_INTO):
            return Relation.LATER, phrase
        return Relation.LATER, ": ".join(filter(None, (link_kinds.MERGER_PHRASE, phrase)))
    return kind, phrase


def _side(field: DataField, phrase: str) -> Relation | Kind | Side:
    def by_phrase(tag: str) -> Side:
        return Side(tag, link_kinds.kind_of(tag, "", phrase))

    if field.tag == "776" or (field.tag == "775" and _OTHER_MEDIUM(phrase)):
        return Relation.PARALLEL
    if field.tag == "775":
        if link_kinds.names_reproduction(phrase):
            return by_phrase(tags.REPRINT)
        translated = by_phrase(tags.OTHER_LANGUAGE).kind is not Kind.OTHER_LANGUAGE
        if translated or field.get("e") or link_kinds.names_language(phrase):
            return by_phrase(tags.OTHER_LANGUAGE)
        return Kind.OTHER_EDITION
    if field.tag in ("786", "787"):
        return Kind.CONCORDANCE if _CONCORDANCE(phrase or field.get("t")) else by_phrase(tags.OTHER_RELATION)
    return _KINDS[field.tag]


def read(field: DataField, context: Context) -> list[Field]:
    punctuated, first = context.punctuated, dict(reversed(field.subfields))
    phrase = text.without_isbd(first.get("i", ""), False) if punctuated else first.get("i", "")
    side, phrase = (
        _title_change(field.tag, field.indicator2, phrase)
        if field.tag in ("780", "785")
        else (_side(field, phrase), phrase)
    )
    title, creator = first.get("t") or first.get("s"), first.get("a", "")
    if not title:
        title, creator = creator, ""
    target = _target(field, context)
    # CONSER names a microform edition by its form and its numbers in other catalogues alone.
    note = first.get("n") or ("" if title else text.without_isbd(field.get("c"), punctuated))
    if not (title or any(target.values())):
        isbns = [f"ISBN {text.without_isbd(number, punctuated)}" for number in field.all("z") if number]
        note = ", ".join(filter(None, (note, *isbns)))
    if not (title or note or field.get("i") or any(target.values())):
        return []
    title = text.pica_title(text.without_isbd(title, punctuated))
    creator = creator and text.unwrapped(text.without_isbd(creator, punctuated))
    link = link_field(side, phrase=phrase, note=note, title=title, creator=creator, **target)
    return [link] if link.subfields else []


def read_added_work(field: DataField, context: Context) -> list[Field]:
    """A 700, 710 or 711 with $t. The name is that of the other work's creator, not of this serial's."""

    def joined(subfields: tuple[Subfield, ...], codes: str) -> str:
        parts = [text.without_isbd(value, True) for code, value in subfields if code in codes]
        return ". ".join([part.removesuffix(".") for part in parts[:-1]] + parts[-1:])

    at = [code for code, _ in field.subfields].index("t")
    link = link_field(
        Kind.HAS_PART if field.indicator2 == "2" else Kind.OTHER,
        phrase=field.get("i").strip(" :"),
        title=text.pica_title(joined(field.subfields[at:], "tnp")),
        creator=text.unwrapped(joined(field.subfields[:at], "ab")),
        **_target(field, context),
    )
    return [link] if link.subfields else []


def _numbers(link: Link, context: Context) -> list[Subfield]:
    source, _, number = link.record_number.rpartition(":")
    isil = number.strip(".") and numbers.isil_of(number, source or context.source, context.isil)
    return [
        ("x", link.issn),
        ("w", link.zdb_id and f"({numbers.ZDB}){link.zdb_id}"),
        ("w", isil and f"({isil}){number}"),
    ]


def write(field: Field, context: Context) -> list[DataField]:
    link = read_link(field)
    phrase = link.phrase.removeprefix(link_kinds.MERGER_PHRASE).removeprefix(": ")
    subfields = [("i", phrase), ("a", link.creator), ("n", link.note), ("t", link.title)]
    subfields += _numbers(link, context)
    counterpart = MEANINGS[link.kind].marc
    if field.tag == tags.REPRODUCTION or (
        field.tag == tags.PARALLEL_EDITION and link_kinds.names_reproduction(phrase)
    ):
        counterpart = "7768"
    earlier = marc("780", "00", subfields) if link.kind is Kind.EARLIER_AND_LATER else []
    return earlier + marc(counterpart[:3], f"0{counterpart[3]}", subfields)


@lru_cache(maxsize=2_048)
def _restores_kind(tag: str, indicators: str, phrase: str, context: Context) -> bool:
    [field] = marc(tag, indicators, [("i", phrase), ("t", "Title")])
    return write(read(field, context)[0], context) == [field]


def restores(field: DataField, made: Field, context: Context) -> bool | None:
    """Tells for the usual link: a phrase, a title, and the target's ZDB-ID and record number."""
    match field.subfields:
        case [("i", phrase), ("t", title), ("w", first), ("w", second)] if phrase and title:
            held = dict(made.subfields)
        case _:
            return None
    number, zdb_id = held.get("9", ""), held.get("0")
    if field.tag in _TOLD_BY_TITLE or "@" in title or held.get("8") != title or not _DIGITS(number):
        return None
    isil = numbers.isil_of(number, context.source, context.isil)
    if not zdb_id or (first, second) != (f"({numbers.ZDB}){zdb_id}", f"({isil}){number}"):
        return None
    return _restores_kind(field.tag, field.indicators, phrase, context)


def read_series(field: DataField, context: Context) -> list[Field]:
    def clean(value: str) -> str:
        return text.without_isbd(value, context.punctuated)

    named = "t" if field.get("t") else "s" if field.tag == "760" and field.get("s") else "a"
    at = next((at for at, (code, _) in enumerate(field.subfields) if code == named), 0)
    # In 760, $n is a note, and in 490 a second $a is a subseries or a parallel title.
    codes = named if field.tag == "760" else f"{named}np"
    parts = [text.without_isbd(value, True) for code, value in field.subfields[at:] if code in codes]
    count = field.indicator2 if field.tag in ("440", "830", "840") else "0"
    title, volume = text.pica_title(". ".join(parts), count), clean(field.get("v") or field.get("g"))
    target = _target(field, context)
    tag = (
        tags.SERIES_LINK if field.tag > "700" else tags.NUMBERED_SERIES if volume else tags.UNNUMBERED_SERIES
    )
    made = link_field(Side(tag, Kind.SERIES), title=title, note=volume, **target)
    return [made] if made.subfields else []


def write_series(field: Field, context: Context) -> list[DataField]:
    link = read_link(field)
    number, *others = _numbers(link, context)
    if field.tag in tags.SERIES_STATEMENTS:
        title = " / ".join(filter(None, (link.title, field.get("e") or field.get("h"))))
        subseries = [
            ("a" if code == "p" else "v", titles.shown(value))
            for code, value in field.subfields
            if code in "pm"
        ]
        return marc("490", "0 ", [("a", title), number, ("v", link.note), *subseries])
    if link.note or not link.names_target:
        return marc("830", " 0", [("a", link.title), ("v", link.note), number, *others])
    return marc("760", "0 ", [("t", link.title), number, *others])


def _with_issn(field: DataField, issns: Mapping[tuple[str, str], str], context: Context) -> DataField:
    target = _target(field, context)
    if target["issn"] or not (
        number := issns.get((target["zdb_id"], target["record_number"].rpartition(":")[2]))
    ):
        return field
    at = [code for code, _ in field.subfields].index("w")
    return field._replace(subfields=(*field.subfields[:at], ("x", number), *field.subfields[at:]))


def _merger_rank(field: DataField) -> bool:
    """False for a link whose phrase calls it a partner, or which follows one with "und:"."""
    phrase = field.get("i")
    return (
        not link_kinds.is_sequel(phrase)
        and link_kinds.kind_of(tags.TITLE_HISTORY, "s", phrase) is not Kind.MERGED_WITH
    )


def complete(fields: list[DataField], issns: Mapping[tuple[str, str], str], context: Context) -> None:
    """Add what one link cannot know: the target's ISSN, the kind that "und:" repeats, a merger's order."""
    before: dict[str, DataField] = {}
    for at, field in enumerate(fields):
        if not "760" <= field.tag <= "830":
            continue
        if field.tag in ("780", "785") and field.tag in before and link_kinds.is_sequel(field.get("i")):
            fields[at] = field._replace(indicators=field.indicator1 + before[field.tag].indicator2)
        if issns:
            fields[at] = _with_issn(fields[at], issns, context)
        before[field.tag] = fields[at]
    places = [at for at, field in enumerate(fields) if field.tag == "785" and field.indicator2 == "7"]
    # Readers take the last for the result, so a partner that was added after it moves up.
    if places and fields[places[-1]].get("i") == MEANINGS[Kind.MERGED_WITH].phrase:
        for at, field in zip(places, sorted((fields[at] for at in places), key=_merger_rank), strict=True):
            fields[at] = field
