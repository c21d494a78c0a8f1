"""Authorised ISSNs with their key titles: PICA's 2005, MARC's 022, 222 and 210, and the DNB's older 029."""

from catalog.formats.marc.mapping import carrying, text
from catalog.formats.marc.mapping.base import Context, filled, marc
from catalog.formats.marc.mapping.issns import number
from catalog.formats.marc.value import DataField
from catalog.record import Field, Record, tags, titles
from catalog.record.authorised import Authorisation, authorisations

#: MARC has no subfield for a period of validity, so it goes in 887, the field for non-MARC data.
_VALIDITY = "ISSN validity"
_MAPPED = {"022": "almz2", "222": "ab", "210": "ab"}


def claims_authority(field: DataField, context: Context) -> bool:
    """Whether the field says that this centre authorised its ISSN. Such a field is called a claim here."""
    if field.tag == "022":
        return field.get("2").strip() == context.centre_code
    return field.tag == "029" and field.indicators == "aa"


def _022s_with_key_titles(fields: list[DataField], key_titles: int) -> list[DataField]:
    """The 022s that a DNB record's key titles belong to, if that is beyond doubt."""
    numbered = [field for field in fields if field.tag == "022" and field.get("a")]
    if any(field.get("2") for field in numbered):
        return []
    distinct = {number(field.get("a")): field for field in numbered}
    linked = {number(field.get("a")): field for field in numbered if field.get("l")}
    choices = (distinct | linked, linked)
    return next((list(choice.values()) for choice in choices if len(choice) == key_titles), [])


def _claims(fields: list[DataField], context: Context) -> list[DataField]:
    found, with_titles, key_titles = [], [], 0
    for field in fields:
        if claims_authority(field, context):
            found.append(field)
        if field.tag == "222":
            key_titles += 1
        elif field.tag == "022" and " = " in field.get("a") and not field.get("2"):
            with_titles.append(field)
    if not context.dnb:
        return found
    return found + with_titles or (_022s_with_key_titles(fields, key_titles) if key_titles else [])


def _entries(claims: list[DataField]) -> list[tuple[DataField, Authorisation]]:
    """Each authorised ISSN with the field that claims it. A 029 aa may only repeat an 022."""
    entries: list[tuple[DataField, Authorisation]] = []
    for field in sorted(claims, key=lambda field: field.tag):
        issn, _, title = field.get("a").partition(" = ")
        issn = number(issn)
        key_title, qualifier = titles.split_qualifier(text.pica_title(title.strip()))
        at = next((at for at, (_, seen) in enumerate(entries) if seen.issn == issn), None)
        if at is None or (field.tag == "022" and not title):
            stated: dict[str, str | list[str]] = {
                "key_title": key_title,
                "qualifier": qualifier,
                "issn_l": number(field.get("l")),
                "cancelled_issn_ls": [number(value) for value in field.all("m")],
                "cancelled_issns": [number(value) for value in field.all("z")],
                "interest": "1" if field.indicator1 == "1" else "",
            }
            entry = Authorisation.new(issn, **{name: value for name, value in stated.items() if value})
            entries.append((field, entry))
        elif key_title:
            claim, entry = entries[at]
            entries[at] = claim, entry.changed(key_title=key_title, qualifier=qualifier)
    return entries


def _key_title_field(claim: DataField, entry: Authorisation, rest: list[DataField]) -> DataField | None:
    candidates = [field for field in rest if field.tag == "222" and field.get("a")]
    if entry.authorised:
        same = (f for f in candidates if titles.key_title_identity(f.get("a"), f.get("b")) == entry.identity)
        return next(same, None)
    return next((f for f in candidates if f.get("8") == claim.get("8")), next(iter(candidates), None))


def _own_key_title_first(fields: list[DataField], context: Context) -> list[DataField]:
    """Where several centres each gave a key title, put this centre's first."""
    assigned = [field for field in fields if field.tag == "022" and field.get("2") and field.get("a")]
    key_titles = [field for field in fields if field.tag == "222"]
    if len(key_titles) < 2 or len(assigned) != len(key_titles):
        return list(fields)
    pairs = list(zip(assigned, key_titles, strict=True))
    ours = [key_title for issn, key_title in pairs if claims_authority(issn, context)]
    others = [key_title for issn, key_title in pairs if not claims_authority(issn, context)]
    return [field for field in fields if field.tag != "222"] + ours + others


def _take_validity(issn: str, rest: list[DataField]) -> str:
    for field in rest:
        if field.tag == "887" and field.get("2") == _VALIDITY and field.get("a").startswith(f"{issn} "):
            rest.remove(field)
            return field.get("a").partition(" ")[2]
    return ""


def _completed(claim: DataField, entry: Authorisation, rest: list[DataField]) -> list[Field]:
    """A whole 2005, and the originals to keep. Its 222, 210 and 887 are removed from ``rest``."""
    used = []
    if entry.issn and (key := _key_title_field(claim, entry, rest)):
        title = text.pica_title(text.without_isbd(key.get("a"), False), key.indicator2)
        entry = entry.changed(key_title=title, qualifier=titles.unbracketed(key.get("b")))
        used.append(key)
    abbreviations = (field for field in rest if field.tag == "210" and field.indicator2 == " ")
    short = next((field for field in abbreviations if field.get("8") in ("", claim.get("8"))), None)
    if entry.authorised and short:
        qualifier = titles.unbracketed(short.get("b"))
        entry = entry.changed(abbreviated_key_title=short.get("a"), abbreviated_qualifier=qualifier)
        used.append(short)
    for field in used:
        rest.remove(field)
    if claim.tag == "022":
        used.append(claim)
    if validity := _take_validity(entry.issn, rest):
        entry = entry.changed(validity=validity)
    originals = [carrying.original(field) for field in used if _has_unmapped_data(field)]
    return [entry.field, *originals] if entry.field.subfields else []


def read(fields: list[DataField], context: Context) -> tuple[list[Field], list[DataField]]:
    """The PICA fields for what this centre authorised, and the MARC fields that are about something else."""
    if not context.may_authorise or not (claims := _claims(fields, context)):
        return [], fields
    rest = _own_key_title_first(fields, context)
    for claim in claims:
        rest.remove(claim)
        rest += marc("022", "  ", [("y", value) for value in claim.all("y")])
    return [field for claim, entry in _entries(claims) for field in _completed(claim, entry, rest)], rest


def _unmapped_subfields(field: DataField) -> list[tuple[str, str]]:
    return [(c, v) for c, v in field.subfields if c not in _MAPPED[field.tag] + "y" and not v.endswith("\\u")]


def _has_unmapped_data(field: DataField) -> bool:
    plain = {"210": "1", "022": " 1"}.get(field.tag, " ")
    return field.indicator1 not in plain or bool(_unmapped_subfields(field))


def _restored(field: DataField, originals: list[DataField]) -> DataField:
    """With the first indicator and further subfields, such as $6, that it was imported with."""
    for original in originals:
        if original.tag == field.tag and text.unwrapped(original.get("a")) == text.unwrapped(field.get("a")):
            extras = _unmapped_subfields(original)
            links = tuple((code, value) for code, value in extras if code in "68")
            others = tuple(subfield for subfield in extras if subfield not in links)
            is_stated = field.tag == "022" and field.indicator1 != " "
            indicators = field.indicators if is_stated else original.indicator1 + field.indicator2
            return DataField(field.tag, indicators, links + field.subfields + others)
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
            # $2 would make the number look authorised, so only the cancelled ISSNs get it.
            if linking or entry.issn not in stated:
                fields += marc("022", "  ", [("a", entry.issn), *linking])
            fields += marc("022", "  ", [*cancelled, centre] if cancelled else [])
            continue
        short = entry.field.get("c")
        link = ("8", f"{position}\\u" if several and short else "")
        interest = entry.field.get("i") if entry.field.get("i") in ("0", "1") else " "
        made = marc("022", f"{interest} ", [link, ("a", entry.issn), *linking, *cancelled, centre])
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
