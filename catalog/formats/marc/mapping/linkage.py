"""880 and $6: a field in another script, which PICA holds as a twin with the same tag.

Both directions convert an 880 as the field that it stands for, so every mapped field can have one.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from catalog.formats.marc.mapping import carrying, converters, text
from catalog.formats.marc.mapping.base import Context, marc
from catalog.formats.marc.value import DataField
from catalog.record import Field, Record, scripts, tags, titles
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.value import LATIN

ALTERNATE = "880"
_KEY_TITLE = "222"
_LINK = re.compile(r"\W*([0-9]{3})-([0-9]{1,3})(.*)", re.DOTALL).fullmatch
_ISO_CODE = re.compile(r"/([A-Za-z]{4})\b").search
_MARC8_CODE = re.compile(r"[()$][1-4BNQS]").search
_MARC8_SCRIPTS = {
    "(3": "Arab",
    "(4": "Arab",
    "(B": LATIN,
    "(N": "Cyrl",
    "(Q": "Cyrl",
    "(S": "Grek",
    "(2": "Hebr",
}
_MARC8_CODES = {script: code for code, script in reversed(_MARC8_SCRIPTS.items())} | dict.fromkeys(
    ("Hani", "Jpan", "Kore"), "$1"
)

#: MARC fields, each after the PICA field that it was written for.
Written = list[tuple[Field, DataField]]


class Link(NamedTuple):
    """What a $6 says: the other field's tag, the pair's number, and the script and direction as given."""

    tag: str
    number: str
    rest: str = ""


_NO_LINK = Link("", "")


def _link(field: DataField) -> Link:
    match = _LINK(field.get("6"))
    return Link(match[1], f"{int(match[2]):02}", match[3]) if match else _NO_LINK


def _unlinked(field: DataField) -> DataField:
    return field._replace(subfields=tuple([one for one in field.subfields if one[0] != "6"]))


def _with_link(field: DataField, link: Link) -> DataField:
    if _link(field) == link:
        return field
    return field._replace(subfields=(("6", "{}-{}{}".format(*link)), *_unlinked(field).subfields))


def _text(field: DataField) -> str:
    return " ".join([value for code, value in field.subfields if code.isalpha()])


def _script(alternate: DataField, language: str) -> str:
    """By the code in $6. Cataloguers' systems often give none, or only say "East Asian"."""
    rest = _link(alternate).rest
    if iso := _ISO_CODE(rest):
        return iso[1].title()
    code = _MARC8_CODE(rest)
    return _MARC8_SCRIPTS.get(code[0] if code else "") or scripts.script_of(_text(alternate), language)


def _script_code(field: DataField, script: str, language: str, context: Context) -> str:
    """MARC-8's code where it tells the script, since more systems know it. The DNB always writes ISO's."""
    code = _MARC8_CODES.get(script)
    if context.dnb or not code or (code == "$1" and scripts.script_of(_text(field), language) != script):
        code = script
    return f"/{code}/r" if scripts.direction(script) == "rtl" else f"/{code}"


def _as_regular(alternate: DataField) -> DataField:
    return alternate._replace(tag=_link(alternate).tag)


def _read(field: DataField, context: Context) -> list[Field]:
    read = converters.READERS.get(field.tag)
    made = read(field, context) if read else []
    if field_set := converters.SETS.get(converters.GROUPS.get(field.tag, "")):
        [made] = field_set.read_each([field], context)
    return made if made and made[0].tag in scripts.TAGS else []


def _key_title(field: DataField) -> tuple[str, str]:
    title = text.pica_title(text.without_isbd(field.get("a"), False), field.indicator2)
    return title, titles.unbracketed(field.get("b"))


class _Reading:
    """Turns the carried 880s among a record's PICA fields into twins, where their partners are mapped."""

    def __init__(self, fields: Sequence[DataField], found: list[Field], context: Context) -> None:
        self.found, self._context = list(found), context
        self._language = Record(found).value(tags.LANGUAGES, "a")
        self._numbers = {_link(field).number for field in fields}

    def _is_plain(self, field: DataField, made: list[Field], link: Link) -> bool:
        """Whether writing the PICA fields gives this field again, so that no original is needed."""
        if len(made) > 1 or made[0].tag not in converters.WRITERS:
            return False
        written = converters.WRITERS[made[0].tag](made[0], self._context)
        return [_with_link(one, link) for one in written] == [field]

    def _add(self, alternate: DataField, twins: list[Field], *, plain: bool = False) -> None:
        self.found.remove(carrying.carry(alternate))
        self.found += twins if plain else [*twins, carrying.original(alternate)]

    def unlinked(self, alternate: DataField) -> None:
        script = _script(alternate, self._language)
        if script != LATIN and (made := _read(_as_regular(alternate), self._context)):
            self._add(alternate, [scripts.marked(one, scripts.UNLINKED, script) for one in made])

    def key_title(self, regular: DataField, alternate: DataField) -> None:
        for at, field in enumerate(self.found):
            entry = Authorisation(field)
            is_free = field.tag == tags.AUTHORISED_ISSN and not entry.original_key_title
            if is_free and alternate.get("a") and (entry.key_title, entry.qualifier) == _key_title(regular):
                title, qualifier = _key_title(alternate)
                self.found[at] = entry.changed(original_key_title=title, original_qualifier=qualifier).field
                self._add(alternate, [])
                return

    def pair(self, regular: DataField, alternates: list[DataField]) -> None:
        made, number = _read(regular, self._context), _link(regular).number
        if not made or any(field not in self.found for field in made):
            return
        # A MARC field may give several PICA fields, as 245 does with its sections. Each is a pair.
        numbers = [number]
        for _ in made[1:]:
            numbers.append(scripts.free_number({*self._numbers, *numbers}))
        self._numbers.update(numbers)
        own_script, paired = LATIN, set()
        for alternate in alternates:
            field, script = _as_regular(alternate), _script(alternate, self._language)
            twins = _read(field, self._context)
            if not twins or twins[0].tag != made[0].tag:
                continue
            if script == LATIN:
                # Some catalogues have the original in the regular field, and romanise in 880.
                own_script = scripts.script_of(_text(regular), self._language)
                if own_script == LATIN:
                    continue
            free = dict(enumerate(made))
            places = [_take(free, twin.tag) for twin in twins]
            paired.update(places)
            link = Link(field.tag, number, _script_code(field, script, self._language, self._context))
            self._add(
                alternate,
                [
                    scripts.marked(twin, scripts.UNLINKED if at is None else numbers[at], script)
                    for twin, at in zip(twins, places, strict=True)
                ],
                plain=script != LATIN
                and field.indicators == regular.indicators
                and self._is_plain(field, twins, link),
            )
        for at, one in enumerate(made):
            if at in paired:
                self.found[self.found.index(one)] = scripts.marked(one, numbers[at], own_script)
        if paired and self._is_plain(regular, made, Link(ALTERNATE, number)):
            self.found.remove(carrying.original(regular))


def _take(free: dict[int, Field], tag: str) -> int | None:
    at = next((at for at, field in free.items() if field.tag == tag), None)
    if at is not None:
        del free[at]
    return at


def read(fields: Sequence[DataField], found: list[Field], context: Context) -> list[Field]:
    """The record's PICA fields, in which every 880 is still carried, with twins in the place of those."""
    alternates: dict[tuple[str, str], list[DataField]] = defaultdict(list)
    for field in fields:
        if field.tag == ALTERNATE:
            alternates[_link(field)[:2]].append(field)
    if not alternates:
        return found
    reading = _Reading(fields, found, context)
    for field in fields:
        link = _link(field)
        if link.tag != ALTERNATE or link.number == scripts.UNLINKED:
            continue
        # A mapped field with $6 has left an original. The 880s of any other stay carried.
        linked = alternates.pop((field.tag, link.number), [])
        if linked and carrying.original(field) in reading.found:
            if field.tag == _KEY_TITLE:
                reading.key_title(field, linked[0])
            else:
                reading.pair(field, linked)
    for linked in alternates.values():
        for alternate in linked:
            reading.unlinked(alternate)
    return reading.found


class _Alternate(NamedTuple):
    """A field on its way to being an 880. If it has a $6, it is the one that was imported."""

    field: DataField
    script: str


def _like(field: DataField, regular: DataField) -> DataField:
    """With its partner's tag and indicators, except for the count of its own article."""
    if field.get("6") and field.tag == regular.tag:
        return field
    indicators = list(regular.indicators)
    if counting := text.COUNTING_INDICATORS.get(regular.tag):
        indicators[counting - 1] = field.indicators[counting - 1] if field.tag == regular.tag else "0"
    return DataField(regular.tag, "".join(indicators), field.subfields)


class Writing:
    """A record split into what goes into regular fields (``regular``) and what goes into 880s."""

    def __init__(self, record: Record, kept: carrying.Kept, context: Context) -> None:
        self._kept, self._context = kept, context
        self._language = record.value(tags.LANGUAGES, "a")
        self._originals = [_as_regular(field) for field in kept.originals if field.tag == ALTERNATE]
        #: By script: each twin without its marks, and its partner in ``regular``.
        self._twins: dict[str, list[tuple[Field, Field | None]]] = defaultdict(list)
        #: The pair numbers, by the identity of the partner, because a record may hold equal fields.
        self._numbers: dict[int, str] = {}
        found = scripts.pairs_in(record)
        self.regular = self._split(record, found) if found else record

    def _split(self, record: Record, found: Sequence[scripts.Pair]) -> Record:
        romanised_in_880 = [
            made
            for field in self._originals
            if _script(field, self._language) == LATIN
            for made in _read(field, self._context)
        ]
        of_title: list[str] = []
        replaced: dict[int, Field | None] = {}
        for first, twins in found:
            regular, others = first, twins
            if first and scripts.unmarked(first) in romanised_in_880:
                regular, others = twins[0], [first, *twins[1:]]
            partner = regular and scripts.unmarked(regular)._replace()
            replaced |= dict.fromkeys(map(id, twins)) | {id(first): partner}
            self._numbers[id(partner)] = scripts.pair_number(twins[0])
            if twins[0].tag == tags.TITLE:
                of_title += [twin.script or LATIN for twin in others]
            for twin in others:
                script = twin.script or LATIN
                # The section of a Japanese title may have only Chinese characters, yet both are one 245.
                if twin.tag == tags.SECTION_TITLE and of_title and script not in of_title:
                    script = of_title[0]
                self._twins[script].append((scripts.unmarked(twin), partner))
        plain = Record(filter(None, (replaced.get(id(field), field) for field in record)))
        order = {id(field): at for at, field in enumerate(plain)}
        for entries in self._twins.values():
            entries.sort(key=lambda entry: order.get(id(entry[1]), len(order)))
            # Sections are part of 245, so theirs need a title to go with.
            held, title = {twin.tag for twin, _ in entries}, plain.first(tags.TITLE)
            if title and tags.SECTION_TITLE in held and tags.TITLE not in held:
                entries.insert(0, (title._replace(), title))
        return plain

    def _key_titles(self, fields: list[DataField]) -> Iterable[tuple[int, _Alternate]]:
        places = [at for at, field in enumerate(fields) if field.tag == _KEY_TITLE]
        entries = [entry for entry in authorisations(self.regular) if entry.authorised and entry.issn]
        for at, entry in zip(places, entries, strict=True):
            if title := entry.original_key_title:
                qualifier = entry.original_qualifier
                imported = [
                    field
                    for field in self._originals
                    if field.tag == _KEY_TITLE and _key_title(field) == (title, qualifier)
                ]
                written = [("a", text.wrapped(title)), ("b", qualifier and f"({qualifier})")]
                field, *_ = imported or marc(_KEY_TITLE, " 0", written)
                yield at, _Alternate(field, _script(field, self._language))

    def linked(
        self,
        authorised: list[DataField],
        write: Callable[[Record, carrying.Kept, Context], Written],
        context: Context,
    ) -> list[DataField]:
        """The fields of this centre's ISSNs, those that ``write`` gives, and the 880s of both."""
        written = write(self.regular, self._kept, context)
        fields = authorised + [field for _, field in written]
        alternates: dict[int | None, list[_Alternate]] = defaultdict(list)
        for at, alternate in self._key_titles(authorised) if authorised else ():
            alternates[at].append(alternate)
        if not (alternates or self._twins):
            return fields
        places: dict[int, list[int]] = defaultdict(list)
        wanted: dict[int, str] = {}
        for at, (origin, _) in enumerate(written, len(authorised)):
            places[id(origin)].append(at)
            wanted[at] = self._numbers.get(id(origin), "")
        for script, entries in self._twins.items():
            free = {id(twin): iter(places.get(id(partner), ())) for twin, partner in entries}
            kept = self._kept._replace(originals=self._originals)
            for twin, field in write(Record(twin for twin, _ in entries), kept, context):
                alternates[next(free[id(twin)], None)].append(_Alternate(field, script))
        made = [self._880(alternate, scripts.UNLINKED) for alternate in alternates.pop(None, ())]
        for at, number in self._numbered(
            fields, {at: wanted.get(at, "") for at in alternates if at is not None}
        ):
            regular, given = fields[at], _link(fields[at])
            fields[at] = _with_link(regular, Link(ALTERNATE, number, given.rest))
            made += [
                self._880(one._replace(field=_like(one.field, regular)), number) for one in alternates[at]
            ]
        return fields + made

    def _numbered(self, fields: list[DataField], wanted: dict[int, str]) -> Iterable[tuple[int, str]]:
        """A number for each of these places: the imported one, else PICA's, else a free one.

        PICA counts pairs within a tag, and MARC within the record.
        """
        others = [field for at, field in enumerate(fields) if at not in wanted]
        others += [field for field in self._kept.fields if field.tag != ALTERNATE]
        taken = {"", scripts.UNLINKED, *(_link(field).number for field in others)}
        numbers: dict[int, str] = {}
        places = sorted(wanted, key=lambda at: (fields[at].tag, at))
        for choices in ({at: _link(fields[at]).number for at in places}, wanted):
            for at in places:
                number = choices[at]
                if at not in numbers and number not in taken and re.fullmatch("[0-9]{2,3}", number):
                    numbers[at] = number
                    taken.add(number)
            taken.update(_link(field).number for field in self._kept.fields)
        for at in places:
            if at not in numbers:
                numbers[at] = scripts.free_number(taken)
                taken.add(numbers[at])
        return numbers.items()

    def _880(self, alternate: _Alternate, number: str) -> DataField:
        field, script = alternate
        is_as_imported = field.get("6") and _script(field, self._language) == script
        rest = (
            _link(field).rest
            if is_as_imported
            else _script_code(field, script, self._language, self._context)
        )
        field = text.in_profile(field, self._context.dnb)
        return _with_link(field, Link(field.tag, number, rest))._replace(tag=ALTERNATE)


def without_stale_links(fields: list[DataField]) -> list[DataField]:
    """A field whose 880 is gone loses its $6, and an 880 whose partner is gone becomes unlinked."""
    links = {at: _link(field) for at, field in enumerate(fields) if field.get("6")}
    if not links:
        return fields
    ends = {(fields[at].tag, link.tag, link.number) for at, link in links.items()}
    fields = list(fields)
    for at, link in links.items():
        field = fields[at]
        if (link.tag, field.tag, link.number) in ends or link is _NO_LINK:
            continue
        if field.tag == ALTERNATE:
            fields[at] = _with_link(field, link._replace(number=scripts.UNLINKED))
        elif link.tag == ALTERNATE:
            fields[at] = _unlinked(field)
    places = [at for at, field in enumerate(fields) if field.tag == ALTERNATE]
    for at, field in zip(places, sorted((fields[at] for at in places), key=_place), strict=True):
        fields[at] = field
    return [field for field in fields if field.subfields]


def _place(alternate: DataField) -> tuple[str, bool, str]:
    """Catalogues give 880s in the order of their partners."""
    link = _link(alternate)
    return link.tag, link.number == scripts.UNLINKED, link.number.zfill(3)
