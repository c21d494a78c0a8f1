"""How release 0.1.0 read MARC. Frozen: never adapt it to a later mapping.

``upgrading`` tells by it which PICA fields of a stored record are still as they were imported. And a MARC
record that has no number gets one from this reading, so that every release gives it the same.
The lists of countries are shared: a new entry changes the number of such a record from that country.
"""

import re
from collections.abc import Iterable
from unicodedata import combining, normalize

from catalog.formats.marc.mapping import carrying, coded_data, numbers
from catalog.formats.marc.mapping.base import Context, Reader, Writer, filled, marc, pica
from catalog.formats.marc.value import DataField, MarcRecord
from catalog.record import Field, Record, Subfield, countries, identifiers, issn, record_type, tags, titles

# Text

_FILING_MARK = re.compile(r"(?:^| )@(?=\S)")
_WRAPPED = re.compile(r"\x98([^\x98\x9c]*)\x9c|<<([^<>]*)>>")
_SEPARATOR = re.compile(r"(?:\s[:;/=]|[,:;])$")
_ABBREVIATION = re.compile(
    r"(?:\.\w*|\b\w|\b(?:Inc|Co|Corp|Ltd|Bros|Dept|Univ|Assoc|Soc|Inst|Pub|Publ|Off|Verl|Ges|etc|Jr|St"
    r"|Calif|Colo|Conn|Fla|Ill|Ind|Mass|Md|Mich|Minn|Mo|Pa|Tex|Va|Wash|Wis))\.$"
)


def _split_article(title: str) -> tuple[str, str]:
    if not (match := _FILING_MARK.search(title) if "@" in title else None):
        return "", title
    article = title[: match.start()]
    space = " " if article and not article.endswith(("'", "\u2019", "\u02bc", "-")) else ""
    return article + space, title[match.end() :]


def _shown(title: str) -> str:
    return "".join(_split_article(title))


def _bare(value: str, punctuated: bool) -> str:
    value = value.strip()
    if value.endswith((":", ";", "/", "=", ",")):
        return _SEPARATOR.sub("", value).rstrip()
    if punctuated and value.endswith(".") and not _ABBREVIATION.search(value[-30:]):
        return value[:-1].rstrip()
    return value


def _unwrapped(value: str) -> str:
    return (
        _WRAPPED.sub(lambda match: match[1] or match[2] or "", value).replace("\x98", "").replace("\x9c", "")
    )


def _marked_at(title: str, length: int) -> str:
    for at in range(min(length, len(title) - 1), 0, -1):
        article, rest = title[:at].rstrip(), title[at:].lstrip()
        marked = f"{article} @{rest}" if article and rest else title
        if marked != title and _shown(marked).split() == title.split():
            return marked
        if title[at - 1].isalnum():
            break
    return title


def _marked(value: str, indicator: str = "0") -> str:
    title = _unwrapped(value)
    if match := _WRAPPED.match(value):
        return _marked_at(title, len(match[1] or match[2] or ""))
    if indicator not in "123456789":
        return title
    count, decomposed = int(indicator), normalize("NFD", title)
    composed = len(normalize("NFC", decomposed[:count]))
    found = title if combining(decomposed[count : count + 1] or " ") else _marked_at(title, composed)
    return found if found != title else _marked_at(title, count)


def _wrapped(title: str) -> str:
    article, rest = _split_article(title)
    word = article.rstrip()
    return f"\x98{word}\x9c{article[len(word) :]}{rest}" if word else rest


# Data fields

_OTHER_TITLES = re.compile(r"(?:^| )([:=]) ")
_LEADING_ISSN = re.compile(r"[0-9]{4}-?[0-9]{3}[0-9Xx](?![0-9])")
_PARALLEL_CODES = {"ac": "o", "ad": "p", "ab": "a", "b ": "f"}
_TARGET = re.compile(r"\(([^()]+)\)\s*(\S+)")
_ORDERS = {"005I": "0abtcdlmzp", "005A": "0cflm"}
_GROUPS = dict.fromkeys(("022", "029", "210", "222", "887"), "issns")
_GROUPS |= {"016": "numbers", "035": "numbers", "023": "issn_l"}
_OTHER_MEDIUM = re.compile(r"online|internet|druck|cd-rom|dvd|diskette|mikro", re.IGNORECASE)


def _reader(tag: str, theirs: str, ours: str) -> Reader:
    codes = dict(zip(theirs, ours, strict=True))
    return lambda field, _context: pica(tag, [(codes[c], v) for c, v in field.subfields if c in codes])


def _writer(tag: str, indicators: str, ours: str, theirs: str, vocabulary: str = "") -> Writer:
    def write(field: Field, _context: Context) -> list[DataField]:
        subfields = [(theirs[ours.index(c)], v) for c, v in field.subfields if c in ours]
        return marc(tag, indicators, [*subfields, ("2", vocabulary)]) if subfields else []

    return write


def _read_title(field: DataField, context: Context) -> list[Field]:
    title: list[Subfield] = []
    sections: list[list[Subfield]] = []
    before = ""
    for code, given in field.subfields:
        value = _bare(given, context.punctuated)
        if code in "ak" and not title:
            title.append(("a", _marked(value, field.indicator2)))
        elif code == "b":
            parts = ["=" if before.rstrip().endswith("=") else ":", *_OTHER_TITLES.split(value)]
            pairs = zip(parts[::2], parts[1::2], strict=True)
            title += [("f" if sign == "=" else "d", _marked(part.strip())) for sign, part in pairs]
        elif code == "c":
            title.append(("h", _unwrapped(value)))
        elif code == "h":
            title.append(("n", value.strip("[]")))
        elif code in ("n", "p"):
            if code == "n" or not sections or sections[-1][-1][0] == "a":
                sections.append([])
            sections[-1].append(("l" if code == "n" else "a", _marked(value)))
        before = given
    found = pica("021A", title)
    return found and found + [made for section in sections for made in pica("021C", section)]


def _write_title(field: Field, _context: Context) -> list[DataField]:
    others = " ".join(f"{':='['df'.index(c)]} {_wrapped(v)}" for c, v in field.subfields if c in "df")
    subfields = [
        ("a", _wrapped(field.get("a"))),
        ("h", field.get("n") and f"[{field.get('n')}]"),
        ("b", others.removeprefix(": ")),
        ("c", _shown(" ; ".join(field.all("h")))),
    ]
    return marc("245", "00", subfields)


def _issn(value: str) -> str:
    if not value or issn.is_well_formed(value):
        return value
    match = _LEADING_ISSN.match(value.strip())
    return issn.read(match[0] if match else value) or value.strip()


def _read_issn(field: DataField, _context: Context) -> list[Field]:
    first, *further = [_issn(value) for value in field.all("a")] or [""]
    found = pica(
        "005A", [("0", first), ("l", _issn(field.get("l"))), *(("m", _issn(v)) for v in field.all("m"))]
    )
    for tag, values in (("005A", further), ("005B", field.all("y") + field.all("z"))):
        found += [made for value in values for made in pica(tag, [("0", _issn(value))])]
    return found


def _read_parallel_issn(field: DataField, _context: Context) -> list[Field]:
    code, value = _PARALLEL_CODES.get(field.indicators), _issn(field.get("a"))
    return pica("005P", [("S", code), ("0", value)]) if code and value else []


def _write_parallel_issn(field: Field, _context: Context) -> list[DataField]:
    indicators = next((found for found, code in _PARALLEL_CODES.items() if code == field.get("S")), "ab")
    return marc("029", indicators, [("a", field.get("0"))])


def _read_languages(field: DataField, _context: Context) -> list[Field]:
    codes = [
        ("a" if code == "a" else "c", value[at : at + 3])
        for code, value in field.subfields
        if code in "ah" and field.indicator2 != "7"
        for at in range(0, len(value.strip()), 3)
    ]
    return pica("010@", codes)


def _read_countries(field: DataField, _context: Context) -> list[Field]:
    codes = [v if v[2:3] == "-" and v[0] == "X" else countries.country_code(v) or v for v in field.all("c")]
    return pica("019@", [("a", code) for code in codes])


def _read_document_number(field: DataField, _context: Context) -> list[Field]:
    ours = field.indicator1 == " " and field.get("2") == "z"
    return pica("007B", [("0", value) for value in field.all("a") if ours])


def _read_abbreviation(field: DataField, _context: Context) -> list[Field]:
    return pica("026C", [("a", field.get("a"))]) if field.indicator2 == "0" else []


def _is_publication(field: DataField) -> bool:
    return field.tag == "260" or (field.tag == "264" and field.indicator2 in "1 ")


def _read_imprint(field: DataField, context: Context) -> list[Field]:
    subfields = []
    for code, value in field.subfields if _is_publication(field) else ():
        if code in ("a", "b"):
            name = _bare(value, context.punctuated)
            if name.count("[") != name.count("]"):
                name = name.removeprefix("[").removesuffix("]")
            subfields.append(("p" if code == "a" else "n", _marked(name)))
    return pica("033A", subfields)


def _write_imprint(field: Field, context: Context) -> list[DataField]:
    subfields = [("a" if c == "p" else "b", _wrapped(v)) for c, v in field.subfields if c in "pn"]
    return marc("264", "31" if context.dnb else " 1", subfields)


def _read_link(field: DataField, context: Context) -> list[Field]:
    phrase = field.get("i")
    if field.tag == "775" and not _OTHER_MEDIUM.search(phrase):
        return []
    number = zdb_id = ""
    for match in filter(None, (_TARGET.fullmatch(target.strip()) for target in field.all("w"))):
        if match[1] == numbers.ZDB:
            zdb_id = zdb_id or identifiers.read_zdb_id(match[2]) or ""
        elif numbers.is_local(match[2]) or identifiers.source_of_isil(match[1]) == context.source:
            number = number or numbers.unpadded(match[2], context.source)
    title = field.get("t") or field.get("s") or field.get("a")
    if not (title or number or zdb_id):
        return []
    direction = {"780": "f", "785": "s"}.get(field.tag, "")
    subfields = [
        ("b", direction),
        ("a", _bare(phrase, False) if context.punctuated else phrase),
        ("n", field.get("n")),
        ("9", number),
        ("8" if number else "t", _marked(_bare(title, context.punctuated))),
        ("0", zdb_id),
    ]
    return pica("039E" if direction else "039D", subfields)


def _write_link(field: Field, context: Context) -> list[DataField]:
    source, _, number = field.get("9").strip().rpartition(":")
    isil = numbers.isil_of(number, source or context.source, context.isil)
    subfields = [
        ("i", field.get("a")),
        ("n", field.get("n")),
        ("t", _shown(field.get("t") or field.get("8"))),
        ("w", field.get("0") and f"({numbers.ZDB}){field.get('0')}"),
        ("w", number.strip(".") and f"({isil}){number}"),
    ]
    if field.tag == "039D":
        return marc("776", "08", subfields)
    return marc("780" if field.get("b") == "f" else "785", "00", subfields)


READERS: dict[str, Reader] = {
    "022": _read_issn,
    "029": _read_parallel_issn,
    "041": _read_languages,
    "044": _read_countries,
    "086": _read_document_number,
    "210": _read_abbreviation,
    "245": _read_title,
    **dict.fromkeys(("260", "264"), _read_imprint),
    "336": _reader("002C", "ab", "ab"),
    "337": _reader("002D", "ab", "ab"),
    "338": _reader("002E", "ab", "ab"),
    "362": _reader("031@", "a", "a"),
    "500": _reader("037A", "a", "a"),
    **dict.fromkeys(("775", "776", "780", "785"), _read_link),
    "856": _reader("009Q", "uxz", "uxz"),
}
#: Only for what ``READERS`` give. A field that these wrote back exactly was kept without its original.
WRITERS: dict[str, Writer] = {
    "002C": _writer("336", "  ", "ab", "ab", "rdacontent"),
    "002D": _writer("337", "  ", "ab", "ab", "rdamedia"),
    "002E": _writer("338", "  ", "ab", "ab", "rdacarrier"),
    "005A": _writer("022", "  ", "0lm", "alm"),
    "005B": _writer("022", "  ", "0", "y"),
    "005P": _write_parallel_issn,
    "007B": _writer("086", "  ", "0", "a", "z"),
    "009Q": _writer("856", "4 ", "uxz", "uxz"),
    "010@": _writer("041", "  ", "ac", "ah"),
    "019@": _writer("044", "  ", "a", "c"),
    "021A": _write_title,
    "026C": _writer("210", "10", "a", "a"),
    "031@": _writer("362", "0 ", "a", "a"),
    "033A": _write_imprint,
    "037A": _writer("500", "  ", "a", "a"),
    "039D": _write_link,
    "039E": _write_link,
}


def _read_singly(fields: Iterable[DataField], context: Context) -> list[Field]:
    found: list[Field] = []
    seen: set[str] = set()
    for field in fields:
        if field.tag in READERS and field.tag not in seen and (made := READERS[field.tag](field, context)):
            exact = len(made) == 1 and WRITERS[made[0].tag](made[0], context) == [field]
            found += made if exact else [*made, carrying.original(field)]
            seen |= {field.tag} & {"044", "245", "362"}
        else:
            found.append(carrying.carry(_foreign_key_title(field) if field.tag == "222" else field))
    return found


def issn_ls_in(field: DataField) -> tuple[str, list[str]]:
    """The ISSN-L of a 023, and the cancelled ones."""
    return _issn(field.get("a")), [_issn(value) for value in field.all("z")]


def _add_issn_l(field: DataField, found: list[Field]) -> None:
    if field.indicator1 != "0":
        found.append(carrying.carry(field))
        return
    linking, cancelled = issn_ls_in(field)
    places = [at for tag in ("005I", "005A") for at, held in enumerate(found) if held.tag == tag]
    at = next((at for value in (linking, "") for at in places if found[at].get("l") == value), len(found))
    if at == len(found):
        found.append(Field("005A", ()))
    known = [value for place in places for value in found[place].all("m")]
    holder, order = found[at], _ORDERS[found[at].tag]
    new = [value for value in cancelled if value not in known]
    found[at] = holder.set("l", linking, order=order).set("m", *holder.all("m"), *new, order=order)
    if any(code not in "az" for code, _ in field.subfields):
        found.append(carrying.original(field))


# Authorised ISSNs


def _foreign_key_title(field: DataField) -> DataField:
    given, indicators, subfields = field.get("a"), field.indicators, field.subfields
    if given and (title := _marked(given, field.indicator2)) != _unwrapped(given):
        article, rest = _split_article(title)
        punctuation = re.match(r"[\W_]*", rest) if article else None
        count = len(normalize("NFD", article + punctuation[0])) if punctuation else 0
        indicators = f"{field.indicator1}{count if count < 10 else 0}"
        subfields = tuple((c, article + rest if (c, v) == ("a", given) else v) for c, v in subfields)
    plain = ((c, _unwrapped(f"({titles.unbracketed(v)})" if c == "b" else v)) for c, v in subfields)
    return DataField("222", indicators, tuple(plain))


def _is_claim(field: DataField, context: Context) -> bool:
    if field.tag == "022":
        return field.get("2").strip() == context.centre_code
    return field.tag == "029" and field.indicators == "aa"


def _claims(fields: list[DataField], context: Context) -> list[DataField]:
    found = [field for field in fields if _is_claim(field, context)]
    stated = [field for field in fields if field.tag == "022" and field.get("a")]
    found += [field for field in stated if context.dnb and not field.get("2") and " = " in field.get("a")]
    if found or not context.dnb or any(field.get("2") for field in stated):
        return found
    linked = {_issn(field.get("a")): field for field in stated if field.get("l")}
    choices = ({_issn(field.get("a")): field for field in stated} | linked, linked)
    count = sum(field.tag == "222" for field in fields)
    return next((list(choice.values()) for choice in choices if len(choice) == count), [])


def _with(entry: Field, **subfields: str) -> Field:
    for code, value in subfields.items():
        entry = entry.set(code, value, order=_ORDERS["005I"])
    return entry


def _entries(claims: list[DataField]) -> list[tuple[DataField, Field]]:
    entries: list[tuple[DataField, Field]] = []
    for field in sorted(claims, key=lambda field: field.tag):
        number, _, title = field.get("a").partition(" = ")
        key_title, qualifier = titles.split_qualifier(_marked(title.strip()))
        at = next((at for at, (_, seen) in enumerate(entries) if seen.get("0") == _issn(number)), None)
        if at is None or (field.tag == "022" and not title):
            subfields = [
                ("0", _issn(number)),
                ("a", key_title),
                ("b", qualifier),
                ("l", _issn(field.get("l"))),
            ]
            subfields += [(code, _issn(value)) for code in "mz" for value in field.all(code)]
            entries.append((field, Field("005I", filled(subfields))))
        elif key_title:
            entries[at] = entries[at][0], _with(entries[at][1], a=key_title, b=qualifier)
    return entries


def _completed(claim: DataField, entry: Field, rest: list[DataField]) -> list[Field]:
    """Its 222, 210 and 887 are removed from ``rest``."""
    number, used = entry.get("0"), []
    keys = [field for field in rest if field.tag == "222" and field.get("a") and number]
    if entry.get("a"):
        identity = titles.key_title_identity(entry.get("a"), entry.get("b"))
        keys = [key for key in keys if titles.key_title_identity(key.get("a"), key.get("b")) == identity]
    else:
        keys.sort(key=lambda key: key.get("8") != claim.get("8"))
    for key in keys[:1]:
        title = _marked(_bare(key.get("a"), False), key.indicator2)
        entry, used = _with(entry, a=title, b=titles.unbracketed(key.get("b"))), [key]
    shorts = [
        f for f in rest if f.tag == "210" and f.indicator2 == " " and f.get("8") in ("", claim.get("8"))
    ]
    for short in shorts[:1] if entry.get("a") else ():
        entry, used = _with(entry, c=short.get("a"), d=titles.unbracketed(short.get("b"))), [*used, short]
    periods = [f for f in rest if (f.tag, f.get("2")) == ("887", "ISSN validity")]
    periods = [period for period in periods if period.get("a").startswith(f"{number} ")][:1]
    for field in used + periods:
        rest.remove(field)
    entry = _with(entry, t=periods[0].get("a").partition(" ")[2] if periods else "")
    originals = [
        carrying.original(field)
        for field in used + [claim] * (claim.tag == "022")
        if field.indicator1 != ("1" if field.tag == "210" else " ")
        or any(
            code not in ("almz2y" if field.tag == "022" else "aby") and not value.endswith("\\u")
            for code, value in field.subfields
        )
    ]
    return [entry, *originals] if entry.subfields else []


def _read_authorised(fields: list[DataField], context: Context) -> tuple[list[Field], list[DataField]]:
    claims, rest = _claims(fields, context), list(fields)
    assigned = [field for field in fields if field.tag == "022" and field.get("2") and field.get("a")]
    keys = [field for field in fields if field.tag == "222"]
    if claims and len(assigned) == len(keys) > 1:
        pairs = sorted(zip(assigned, keys, strict=True), key=lambda pair: not _is_claim(pair[0], context))
        rest = [field for field in fields if field.tag != "222"] + [key for _, key in pairs]
    for claim in claims:
        rest.remove(claim)
        rest += marc("022", "  ", [("y", value) for value in claim.all("y")])
    return [field for claim, entry in _entries(claims) for field in _completed(claim, entry, rest)], rest


# The leader, 007 and 008

#: The PICA fields that came from 008.
CODED = ("010@", "011@", "013H", "017A", "018@", "019@")
#: Where the elements of 008 start that an edit replaced as a whole.
ELEMENTS = (0, 6, 15, 18, 20, 21, 22, 23, 24, 28, 35, 38, 40)

_FREQUENCIES = dict(zip("dtcwjesmbqifaghz", "dicwjesmbqtfaghz", strict=True))
_NATURES = {"ab": "a", "bi": "b", "kt": "c", "di": "r", "in": "i", "es": "w", "rf": "o", "st": "s"}
_RESOURCE_TYPES = {"da": "d", "ws": "w"} | dict.fromkeys(("ao", "eo", "ft", "lp", "rp", "up"), "n")
_MEDIA_BY_FORM = dict(zip("oqabcfrd", "OSEEECAA", strict=True))
_MEDIA_BY_CATEGORY = dict(zip("chfvsgmo", "SECBBBBZ", strict=True))
_CATEGORIES = {"A": "tu", "O": "cr", "S": "cu", "E": "hu uuu---uuuu", "C": "fb ||||||u", "B": "vu uuuuuu"}


def _year(value: str) -> str:
    return value if value.isascii() and value.isdigit() and value not in ("9999", "0000") else ""


def read_008(record: MarcRecord, found: Record, context: Context) -> list[Field]:
    """``found`` has what the data fields gave."""
    data = record.control("008").ljust(40, "|")
    start, end = _year(data[7:11]), _year(data[11:15]) if data[6] in "dm" else ""
    imprint = next(filter(_is_publication, record.fields), None)
    printed = _bare(imprint.get("c"), context.punctuated) if imprint else ""
    span = start if start == end else start and f"{start}-{end}"
    fields = pica("011@", [("a", start), ("b", end), ("n", "" if printed == span else printed)])
    if not found.all("010@") and data[35:38].isalpha():
        fields += pica("010@", [("a", data[35:38])])
    if not found.all("019@"):
        fields += pica("019@", [("a", coded_data.read_place(data[15:18]))])
    if record.leader[7] in "si":
        kinds = [{"d": "da", "w": "ws", "n": "ao"}.get(data[21], "")]
        kinds += [kind for code in data[24:28] for kind, nature in _NATURES.items() if nature == code]
        fields += pica("018@", [("a", _FREQUENCIES.get(data[18], ""))])
        fields += pica("013H", [("0", kind) for kind in kinds])
        fields += pica("017A", [("a", "lo" if data[21] == "l" else "")])
    return fields


def write_008(record: Record, entered: str, *, dnb: bool) -> str:
    given = (record.value("011@", code)[:4] for code in "ab")
    start, end = (one if re.fullmatch("(?!0000)[0-9]{4}", one) else "uuuu" for one in given)
    place, language = coded_data.write_place(record.value("019@", "a")), record.value("010@", "a")
    tail = f"{language if len(language) == 3 else '|||'} c"
    forms = {"O": "o", "S": "q", "E": "b", "C": "f", "A": "r" if dnb else " "}
    form = forms.get(record_type.code(record)[:1].upper(), " ")
    if not (kind := record_type.kind(record)):
        return f"{entered}s{start}    {place}|||||{form}|||||||| ||{tail}"
    dates = f"c{start}9999" if record.value("011@", "b") in ("", "9999") else f"d{start}{end}"
    frequency, kinds = _FREQUENCIES.get(record.value("018@", "a"), "u"), record.values("013H", "0")
    resource = "m" if kind == "series" else next(filter(None, map(_RESOURCE_TYPES.get, kinds)), "p")
    resource = "l" if record_type.is_loose_leaf(record) else resource
    natures = "".join(sorted({_NATURES[code] for code in kinds if code in _NATURES}))[:3]
    if dnb:
        details = f"||{resource}|{form} {natures:|<3} 0||||"
    else:
        contents = natures.ljust(4) if len(natures) == 1 else f" {natures:<3}"
        details = f"{'u' if frequency == 'u' else '|'} {resource}|{form}{contents}||   |"
    return f"{entered}{dates}{place}{frequency}{details}{'2' if kind == 'integrating' else '0'}{tail}"


def _medium(form: str, category: str, found: Record, context: Context) -> str:
    carriers = found.values("002E", "b")
    if form in _MEDIA_BY_FORM:
        return _MEDIA_BY_FORM[form]
    if "cr" in carriers and "nc" not in carriers:
        return "O"
    if form == " " and not context.dnb and category[:1] in "ch":
        return "A"
    return "O" if category[:2] == "cr" else _MEDIA_BY_CATEGORY.get(category[:1], "S" if form == "s" else "A")


def _kept_control(tag: str, given: str, generated: str) -> Field:
    return Field(tags.CARRIED_MARC, (("T", tag), ("V", given), ("G", generated)), tags.MARC_ORIGINAL)


def _with_coded_data(record: MarcRecord, found: Record, context: Context) -> Record:
    leader, data = record.leader, record.control("008").ljust(40, "|")[:40]
    categories = [value for tag, value in record.controls if tag == "007"]
    medium = _medium(data[23], categories[0] if categories else "", found, context)
    kind = "c" if leader[7] == "i" and data[21] in "ldw" else "d" if data[21] == "m" else "b"
    status = "a" if leader[17] == "8" else "v"
    in_zdb = context.dnb or any(found.all(tag) for tag in ("005I", "007B"))
    code = f"{medium}{kind}{status}{'z' if in_zdb else ''}" if leader[7] in "si" else f"{medium}a{status}"
    electronic = [
        one.rstrip("|").replace("|", "x") for one in categories if one[:1] == "c" and medium in "OS"
    ]
    found = found.add(
        *pica("002@", [("0", code)]),
        *read_008(record, found, context),
        *(Field("016A", (("a", value),)) for value in electronic),
    )
    level = {None: "m", "integrating": "i"}.get(record_type.kind(found), "s")
    given = f"00000{leader[5:9]}a2200000{leader[17:20]}4500"
    if given != (generated := f"00000na{level} a2200000{'8' if status == 'a' else ' '}c 4500"):
        found = found.add(_kept_control(carrying.LEADER, given, generated))
    if record.control("008"):
        found = found.add(_kept_control("008", data, write_008(found, data[:6], dnb=context.dnb)))
    values = [value.replace("x", "|") for value in electronic] or [_CATEGORIES.get(medium, "ou")]
    values = [value.ljust(14, "|") if value[:1] == "c" else value for value in values]
    if categories and categories != values:
        found = found.add(_kept_control("007", "\\".join(categories), "\\".join(values)))
    return found


def read_unnumbered(record: MarcRecord, isil: str, context: Context) -> Record:
    """A bibliographic record that has neither a record number nor a ZDB-ID."""
    found = numbers.read_controls(record, isil, context)
    mapped = ("001", "003", "005", "007", "008")
    found += [
        carrying.carry_control(tag, value) for tag, value in record.controls if value and tag not in mapped
    ]
    groups: dict[str, list[DataField]] = {"issns": [], "numbers": [], "issn_l": [], "": []}
    for field in record.fields:
        groups[_GROUPS.get(field.tag, "")].append(field)
    authorised, others = _read_authorised(groups["issns"], context)
    found += [
        *authorised,
        *map(carrying.carry, groups["numbers"]),
        *_read_singly(others + groups[""], context),
    ]
    for field in groups["issn_l"]:
        _add_issn_l(field, found)
    return _with_coded_data(record, Record(found), context)
