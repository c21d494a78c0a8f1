"""2005, which MARC spreads over 022, 222 and 210, and older DNB records over 029."""

from catalog.formats.marc.mapping import carrying, text
from catalog.formats.marc.mapping.base import Context, marc
from catalog.formats.marc.mapping.stated_issns import number
from catalog.formats.marc.value import DataField, every, filled, first
from catalog.record import Field, Record, tags, titles
from catalog.record.authorised import Authorisation, authorisations

#: MARC has no subfield for a period of validity, so it goes in 887, the field for non-MARC data.
_VALIDITY = "ISSN validity"
_MAPPED = {"022": "almz2", "222": "ab", "210": "ab"}


def claims_authority(field: DataField, context: Context) -> bool:
    if field[0] == "022":
        return first(field, "2").strip() == context.centre_code
    return field[0] == "029" and field[1] == "aa"


def _paired(fields: list[DataField], key_titles: int) -> list[DataField]:
    """The 022s that a DNB record's key titles belong to, if that is beyond doubt."""
    numbered = [field for field in fields if field[0] == "022" and first(field, "a")]
    if any(first(field, "2") for field in numbered):
        return []
    distinct = {number(first(field, "a")): field for field in numbered}
    linked = {number(first(field, "a")): field for field in numbered if first(field, "l")}
    choices = (distinct | linked, linked)
    return next((list(choice.values()) for choice in choices if len(choice) == key_titles), [])


def _claims(fields: list[DataField], context: Context) -> list[DataField]:
    found = [field for field in fields if claims_authority(field, context)]
    if not context.dnb:
        return found
    plain = [field for field in fields if field[0] == "022" and not first(field, "2")]
    found += [field for field in plain if " = " in first(field, "a")]
    return found or _paired(fields, sum(field[0] == "222" for field in fields))


def _entries(claims: list[DataField]) -> list[tuple[DataField, Authorisation]]:
    """029 aa may repeat what an 022 says."""
    entries: list[tuple[DataField, Authorisation]] = []
    for field in sorted(claims, key=lambda field: field[0]):
        issn, _, title = first(field, "a").partition(" = ")
        issn = number(issn)
        key_title, qualifier = titles.split_qualifier(text.marked(title.strip()))
        at = next((at for at, (_, seen) in enumerate(entries) if seen.issn == issn), None)
        if at is None or (field[0] == "022" and not title):
            entry = Authorisation.new(
                issn,
                key_title=key_title,
                qualifier=qualifier,
                issn_l=number(first(field, "l")),
                cancelled_issn_ls=[number(value) for value in every(field, "m")],
                cancelled_issns=[number(value) for value in every(field, "z")],
            )
            entries.append((field, entry))
        elif key_title:
            entries[at] = entries[at][0], entries[at][1].changed(key_title=key_title, qualifier=qualifier)
    return entries


def _key_title_field(claim: DataField, entry: Authorisation, rest: list[DataField]) -> DataField | None:
    candidates = [field for field in rest if field[0] == "222" and first(field, "a")]
    if entry.authorised:
        same = (
            f for f in candidates if titles.key_title_identity(first(f, "a"), first(f, "b")) == entry.identity
        )
        return next(same, None)
    return next((f for f in candidates if first(f, "8") == first(claim, "8")), next(iter(candidates), None))


def _in_022_order(fields: list[DataField], context: Context) -> list[DataField]:
    """Where several centres each gave a key title, put this centre's first."""
    assigned = [field for field in fields if field[0] == "022" and first(field, "2") and first(field, "a")]
    key_titles = [field for field in fields if field[0] == "222"]
    if len(key_titles) < 2 or len(assigned) != len(key_titles):
        return list(fields)
    pairs = sorted(zip(assigned, key_titles, strict=True), key=lambda p: not claims_authority(p[0], context))
    return [field for field in fields if field[0] != "222"] + [key_title for _, key_title in pairs]


def _validity(issn: str, rest: list[DataField]) -> str:
    for field in rest:
        if field[0] == "887" and first(field, "2") == _VALIDITY and first(field, "a").startswith(f"{issn} "):
            rest.remove(field)
            return first(field, "a").partition(" ")[2]
    return ""


def _completed(claim: DataField, entry: Authorisation, rest: list[DataField]) -> list[Field]:
    """The 2005 with what belongs to it in ``rest``, which is taken out of there, and their originals."""
    used = []
    if entry.issn and (key := _key_title_field(claim, entry, rest)):
        title = text.marked(text.bare(first(key, "a"), False), key[1][1])
        entry = entry.changed(key_title=title, qualifier=titles.unbracketed(first(key, "b")))
        used.append(key)
    abbreviations = (field for field in rest if field[0] == "210" and field[1][1] == " ")
    short = next((field for field in abbreviations if first(field, "8") in ("", first(claim, "8"))), None)
    if entry.authorised and short:
        qualifier = titles.unbracketed(first(short, "b"))
        entry = entry.changed(abbreviated_key_title=first(short, "a"), abbreviated_qualifier=qualifier)
        used.append(short)
    for field in used:
        rest.remove(field)
    if claim[0] == "022":
        used.append(claim)
    entry = entry.changed(validity=_validity(entry.issn, rest))
    originals = [carrying.original(field) for field in used if _says_more(field)]
    return [entry.field, *originals] if entry.field.subfields else []


def read(fields: list[DataField], context: Context) -> tuple[list[Field], list[DataField]]:
    """The PICA fields for what this centre authorised, and the MARC fields that are about something else."""
    if not (claims := _claims(fields, context)):
        return [], fields
    rest = _in_022_order(fields, context)
    for claim in claims:
        rest.remove(claim)
        rest += marc("022", "  ", [("y", value) for value in every(claim, "y")])
    return [field for claim, entry in _entries(claims) for field in _completed(claim, entry, rest)], rest


def _extras(field: DataField) -> list[tuple[str, str]]:
    return [(c, v) for c, v in field[2] if c not in _MAPPED[field[0]] + "y" and not v.endswith("\\u")]


def _says_more(field: DataField) -> bool:
    return field[1][0] != ("1" if field[0] == "210" else " ") or bool(_extras(field))


def _restored(field: DataField, originals: list[DataField]) -> DataField:
    """With the first indicator and further subfields, such as $6, that it was imported with."""
    for original in originals:
        if original[0] == field[0] and text.unwrapped(first(original, "a")) == text.unwrapped(
            first(field, "a")
        ):
            extras = _extras(original)
            links = tuple(subfield for subfield in extras if subfield[0] in "68")
            others = tuple(subfield for subfield in extras if subfield not in links)
            return field[0], original[1][0] + field[1][1], links + field[2] + others
    return field


def write(record: Record, originals: list[DataField], context: Context) -> list[DataField]:
    entries = authorisations(record)
    several = sum(entry.authorised for entry in entries) > 1
    stated = record.values(tags.ISSN, "0")
    fields: list[DataField] = []
    for position, entry in enumerate(entries, 1):
        linking = filled([("l", entry.issn_l), *(("m", value) for value in entry.cancelled_issn_ls)])
        cancelled = [("z", value) for value in entry.cancelled_issns]
        centre = ("2", context.centre_code)
        if not (entry.authorised and entry.issn):
            # The centre's code would make the number look authorised. A cancellation is the centre's word.
            if linking or entry.issn not in stated:
                fields += marc("022", "  ", [("a", entry.issn), *linking])
            fields += marc("022", "  ", [*cancelled, centre] if cancelled else [])
            continue
        short = entry.field.get("c")
        link = ("8", f"{position}\\u" if several and short else "")
        made = marc("022", "  ", [link, ("a", entry.issn), *linking, *cancelled, centre])
        made += marc(
            "222",
            " 0",
            [("a", text.wrapped(entry.key_title)), ("b", entry.qualifier and f"({entry.qualifier})")],
        )
        if short:
            qualifier = entry.field.get("d")
            made += marc(
                "210", "1 ", [link, ("a", titles.shown(short)), ("b", qualifier and f"({qualifier})")]
            )
        fields += [_restored(field, originals) for field in made]
        if entry.validity:
            fields += marc("887", "  ", [("a", f"{entry.issn} {entry.validity}"), ("2", _VALIDITY)])
    return fields
