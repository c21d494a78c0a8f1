"""Non-filing articles (PICA's ``@``, MARC's indicator or non-sorting characters) and ISBD punctuation."""

import re
from unicodedata import combining, normalize

from catalog.formats.marc.value import DataField
from catalog.record import fields, titles

START, END = "\x98", "\x9c"
_WRAPPED = re.compile(r"\x98([^\x98\x9c]*)\x9c|<<([^<>]*)>>")
_HAS_MARKS = re.compile(r"[\x98\x9c]|<<").search
_LEADING_PUNCTUATION = re.compile(r"[\W_]*")
_SEPARATOR = re.compile(r"(?:\s[:;/=]|[,:;])$")
_DIRECTION_MARKS = re.compile(r"[\u200e\u200f\u202a-\u202e]")
_ARABIC_SEPARATORS = "\u060c\u061b"
_ABBREVIATION = re.compile(
    r"(?:\.\w*|\b\w|\b(?:Inc|Co|Corp|Ltd|Bros|Dept|Univ|Assoc|Soc|Inst|Pub|Publ|Off|Verl|Ges|etc|Jr|St"
    r"|Calif|Colo|Conn|Fla|Ill|Ind|Mass|Md|Mich|Minn|Mo|Pa|Tex|Va|Wash|Wis))\.$"
)
#: By tag, the indicator that counts a title's non-filing characters.
COUNTING_INDICATORS = {"222": 2, "240": 2, "730": 1} | {
    one.marc.tags.split()[0]: one.marc.nonfiling for one in fields.DECLARED if one.marc and one.marc.nonfiling
}


def without_isbd(value: str, punctuated: bool) -> str:
    """Without the punctuation that leads to the next element or ends the field."""
    value = value.strip()
    if not value.isascii() and (value[-1] in _ARABIC_SEPARATORS or not value.isprintable()):
        # Right-to-left text has marks of direction around its punctuation, and Arabic a comma of its own.
        value = _DIRECTION_MARKS.sub("", value).strip().rstrip(_ARABIC_SEPARATORS).rstrip()
    if value[-1:] in ":;/=,":
        return _SEPARATOR.sub("", value).rstrip()
    if punctuated and value.endswith(".") and not _ABBREVIATION.search(value[-30:]):
        return value[:-1].rstrip()
    return value


def unwrapped(value: str) -> str:
    """Without the non-sorting characters around an article."""
    if START not in value and END not in value and "<<" not in value:
        return value
    return _WRAPPED.sub(lambda match: match[1] or match[2] or "", value).replace(START, "").replace(END, "")


def _marked_at(title: str, length: int) -> str:
    # The mark goes before an opening quotation mark or bracket, which MARC counts with the article.
    for at in range(min(length, len(title) - 1), 0, -1):
        marked = titles.with_filing_mark(title, at)
        if marked != titles.literal(title) and titles.shown(marked).split() == title.split():
            return marked
        if title[at - 1].isalnum():
            break
    return titles.literal(title)


def pica_title(value: str, indicator: str = "0") -> str:
    """A MARC title with PICA's filing mark. Its own @ is a letter. A count inside a word is ignored."""
    if indicator == "0" and "@" not in value and "<<" not in value and value.isprintable():
        return value
    if match := _WRAPPED.match(value):
        return _marked_at(unwrapped(value), len(match[1] or match[2] or ""))
    title = unwrapped(value)
    if indicator not in "123456789":
        return titles.literal(title)
    count = int(indicator)
    decomposed = normalize("NFD", title)
    # An accent in the article counts as a character, but some systems count composed letters.
    composed = len(normalize("NFC", decomposed[:count]))
    unmarked = titles.literal(title)
    found = unmarked if combining(decomposed[count : count + 1] or " ") else _marked_at(title, composed)
    return found if found != unmarked else _marked_at(title, count)


def wrapped(title: str) -> str:
    """A PICA title with its article between the non-sorting characters."""
    if "@" not in title:
        return title
    article, rest = titles.split_article(title)
    word = article.rstrip()
    return f"{START}{word}{END}{article[len(word) :]}{rest}" if word else rest


def _counted(title: str) -> tuple[str, str]:
    article, rest = titles.split_article(title)
    punctuation = _LEADING_PUNCTUATION.match(rest) if article else None
    count = len(normalize("NFD", article + punctuation[0])) if punctuation else 0
    return str(count if count < 10 else 0), article + rest


def in_profile(field: DataField, dnb: bool) -> DataField:
    """A mapped field with its articles and key title qualifier as the profile writes them."""
    tag, indicators, subfields = field.tag, field.indicators, field.subfields
    if (counting := COUNTING_INDICATORS.get(tag)) and (given := field.get("a")):
        title = pica_title(given, indicators[counting - 1])
        if title != unwrapped(given):
            count, title = ("0", wrapped(title)) if dnb else _counted(title)
            indicators = field.indicator1 + count if counting == 2 else count + field.indicator2
            subfields = tuple([(c, title if (c, v) == ("a", given) else v) for c, v in subfields])
    if tag == "222" or (tag == "210" and field.indicator2 == " "):
        form = "{}" if dnb else "({})"
        subfields = tuple([(c, form.format(titles.unbracketed(v)) if c == "b" else v) for c, v in subfields])
    for _, value in () if dnb else subfields:
        if START in value or END in value or "<<" in value:
            subfields = tuple([(code, unwrapped(value)) for code, value in subfields])
            break
    return field if subfields is field.subfields else DataField(tag, indicators, subfields)
