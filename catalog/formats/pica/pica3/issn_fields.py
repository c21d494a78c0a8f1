"""Reading the ISSN fields 2005, 2010, 2013 and 2019 from PICA3, and the rules of their syntax."""

import re

from catalog.record import Subfield, issn, tags, titles
from catalog.record.messages import gettext_noop
from catalog.record.rules import Level, Rule

_LABEL = re.compile(r"^(?:urn:|[a-z]-?)?issn(?:-l)?\s*(?:\([^()0-9]*\))?\W*", re.IGNORECASE)
# Mistyped numbers count too: in 2010 they would pass for a price, and never be found.
_NUMBER_WITHOUT_ASTERISK = re.compile(
    r"""
    (?: (?:\w+[- ]?)? issn \D{0,30} | urn: | [a-z]-? )?  # a label
    \d[\dOIl]{3} \W{0,3} \d[\dOIl]{2} [\dOIlx]? \d*
    | /n/
    | [0-9][-0-9x]{5,}$
    """,
    re.IGNORECASE | re.VERBOSE,
)
# In a Markdown table, the bars have backslashes.
_EDITION_CODE = re.compile(r"\\?\|([^|]*?)\\?\|\s*")


def _number(typed: str, breaches: list[Rule], *, faulty: bool) -> str:
    if typed != typed.rstrip():
        breaches.append(SPACE_AT_ASTERISK)
    typed = typed.strip()
    bare = _LABEL.sub("", typed)
    if bare != typed:
        breaches.append(ISSN_LABEL)
    clean = issn.read(bare)
    if clean is None or clean == bare.upper():
        return clean or bare
    if faulty:
        return bare
    breaches.append(HYPHEN_MISSING if issn.compact(bare) == issn.compact(clean) else ISSN_LABEL)
    return clean


def _price_and_comment(text: str) -> list[Subfield]:
    text = text.strip()
    depth = 0
    for at, char in enumerate(text if text.startswith("(") else ""):
        depth += (char == "(") - (char == ")")
        if depth == 0:
            return [("c", text[1:at]), ("f", text[at + 1 :].lstrip())]
    return [("f", text)]


def read_head(tag: str, head: str, explicit_codes: str) -> tuple[list[Subfield], list[Rule]]:
    """The subfields of the text before the first ``$`` code, and the breaches of syntax in it."""
    subfields: list[Subfield] = []
    breaches: list[Rule] = []
    if tag == tags.PARALLEL_ISSN and (edition := _EDITION_CODE.match(head)):
        subfields.append(("S", edition[1].strip()))
        head = head[edition.end() :]

    # An asterisk on the wrong side of the number.
    if head.startswith("*") and _NUMBER_WITHOUT_ASTERISK.match(head[1:].lstrip()):
        head = head[1:].lstrip()
        breaches.append(ASTERISK_MISSING)
    typed, asterisk, rest = head.partition("*")
    if not asterisk:
        if match := _NUMBER_WITHOUT_ASTERISK.match(head):
            typed, rest = match[0], head[match.end() :].lstrip()
        elif tag == tags.ISSN:
            typed, rest = "", head
        if typed and typed != issn.NEXT_NUMBER:
            breaches.append(ASTERISK_MISSING)
    faulty = tag == tags.INCORRECT_ISSN or ("S", "f") in subfields
    subfields.append(("0", _number(typed, breaches, faulty=faulty)))

    if tag == tags.AUTHORISED_ISSN:
        if rest[:1].isspace() and rest.strip() and not rest.lstrip().startswith("<"):
            breaches.append(SPACE_AT_ASTERISK)
        title, qualifier, validity = rest.strip(), "", ""
        if "b" not in explicit_codes:
            if "t" not in explicit_codes:
                title, validity = titles.split_validity(title)
            title, qualifier = titles.split_qualifier(title)
        subfields += [("a", title), ("b", qualifier), ("t", validity)]
    else:
        subfields += _price_and_comment(rest)
    return [(code, value) for code, value in subfields if value], list(dict.fromkeys(breaches))


ASTERISK_MISSING = Rule(
    "pica3-asterisk",
    Level.ERROR,
    gettext_noop("Asterisk is missing"),
    gettext_noop("An asterisk must follow the ISSN in field %(tag)s."),
)
SPACE_AT_ASTERISK = Rule(
    "pica3-space",
    Level.ERROR,
    gettext_noop("Space at the asterisk"),
    gettext_noop("No space may stand before the asterisk, or between it and the key title."),
)
ISSN_LABEL = Rule(
    "pica3-label",
    Level.ERROR,
    gettext_noop("Text beside the ISSN"),
    gettext_noop("Enter the number alone, without the word “ISSN” or other text."),
)
HYPHEN_MISSING = Rule(
    "pica3-hyphen",
    Level.ERROR,
    gettext_noop("Hyphen is missing"),
    gettext_noop("Write the ISSN with a plain hyphen in the middle."),
)

FIX_LABELS = {
    ASTERISK_MISSING: gettext_noop("Add the asterisk"),
    SPACE_AT_ASTERISK: gettext_noop("Remove the space"),
    ISSN_LABEL: gettext_noop("Keep only the number"),
    HYPHEN_MISSING: gettext_noop("Add the hyphen"),
}
