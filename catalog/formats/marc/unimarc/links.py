"""The linking fields 4XX, with standard subfields or with embedded fields."""

import re

from catalog.formats.marc.mapping.base import marc
from catalog.formats.marc.unimarc.text import bare, joined, qualifier, title
from catalog.formats.marc.value import DataField, indicator_pair
from catalog.record import Subfield
from catalog.record.link_kinds import MEANINGS, Kind

KINDS = {
    "410": Kind.SERIES,
    "411": Kind.HAS_SUBSERIES,
    "421": Kind.HAS_SUPPLEMENT,
    "422": Kind.SUPPLEMENT_TO,
    "423": Kind.ISSUED_WITH,
    "424": Kind.OTHER,
    "425": Kind.OTHER,
    "430": Kind.CONTINUES,
    "431": Kind.CONTINUES_IN_PART,
    "432": Kind.SUPERSEDES,
    "433": Kind.SUPERSEDES_IN_PART,
    "434": Kind.ABSORBED,
    "435": Kind.ABSORBED_IN_PART,
    "436": Kind.MERGER_OF,
    "437": Kind.SEPARATED_FROM,
    "440": Kind.CONTINUED_BY,
    "441": Kind.CONTINUED_IN_PART_BY,
    "442": Kind.SUPERSEDED_BY,
    "443": Kind.SUPERSEDED_IN_PART_BY,
    "444": Kind.ABSORBED_BY,
    "445": Kind.ABSORBED_IN_PART_BY,
    "446": Kind.SPLIT_INTO,
    "447": Kind.MERGED_INTO,
    "448": Kind.CHANGED_BACK_TO,
    "451": Kind.OTHER_EDITION,
    "452": Kind.PARALLEL_EDITION,
    "453": Kind.TRANSLATED_AS,
    "454": Kind.TRANSLATION_OF,
    "455": Kind.REPRODUCTION_OF,
    "456": Kind.REPRODUCED_AS,
    "461": Kind.PART_OF,
    "462": Kind.PART_OF,
    "488": Kind.OTHER,
}
#: The standard subfields that are translated.
CODES = "athix0"
#: MARC 21 tells these from other editions only by a phrase.
_NEED_PHRASE = (Kind.REPRODUCTION_OF, Kind.REPRODUCED_AS)
_ISSN = re.compile(r"[0-9]{4}[- ]?[0-9]{3}[0-9Xx]").search
_ISSN_AFTER_TITLE = re.compile(r"[ ,.=(]*\bISSN:? ?([0-9]{4}-[0-9]{3}[0-9Xx])[ .)]*$").search
_EMBEDDED_TAG = re.compile("[0-9]{3}").match


def _standard(field: DataField) -> DataField:
    """Embedded fields, each of which starts with its tag in $1, turned into standard subfields."""
    own: list[Subfield] = []
    parts: list[tuple[str, list[Subfield]]] = []
    for code, value in field.subfields:
        if code == "1" and _EMBEDDED_TAG(value):
            parts.append((value, []))
        else:
            (parts[-1][1] if parts else own).append((code, value))
    embedded = {
        head[:3]: DataField(head[:3], indicator_pair(head[3:4], head[4:5]), tuple(subfields))
        for head, subfields in reversed(parts)
    }
    own += [("0", head[3:]) for head, _ in parts if head.startswith("001")]
    if "011" in embedded:
        own.append(("x", embedded["011"].get("a")))
    if "530" in embedded:
        own.append(("t", f"{title(embedded['530'])} {qualifier(embedded['530'])}"))
    elif named := embedded.get("200") or embedded.get("500") or embedded.get("225"):
        own += [("t", title(named)), *((code, value) for code, value in named.subfields if code in "hiv")]
    if any(code == "t" for code, _ in own):
        own += [
            ("a", joined(embedded[tag], "ab", joint))
            for tag, joint in (("700", ", "), ("710", ". "))
            if tag in embedded
        ]
    return DataField(field.tag, "  ", tuple(own))


def translate(given: DataField, catalogue: str) -> list[DataField]:
    """``catalogue`` is the one whose record numbers $0 holds, if that is known."""
    field, kind = _standard(given), KINDS[given.tag]
    # Older records have the title in $a, which is the author's place.
    named, creator = (title(field, "t"), bare(field.get("a"))) if field.get("t") else (title(field), "")
    name = ". ".join(filter(None, (named, joined(field, "hi", ", "))))
    number = match[0].replace(" ", "-") if (match := _ISSN(field.get("x"))) else bare(field.get("x"))
    if match := _ISSN_AFTER_TITLE(name):
        name, number = name[: match.start()], number or match[1]
    target = field.get("0").strip()
    subfields = [
        ("a", creator),
        ("t", name),
        ("g", bare(field.get("v"))),
        ("x", number),
        ("w", catalogue and target and f"({catalogue}){target}"),
    ]
    if not any(value for _, value in subfields):
        return []
    meaning = MEANINGS[kind]
    phrase = meaning.phrase if kind in _NEED_PHRASE else ""
    indicator = meaning.marc[3] if meaning.marc[:3] in ("780", "785") else " "
    return marc(meaning.marc[:3], f"0{indicator}", [("i", phrase), *subfields])
