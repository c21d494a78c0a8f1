"""Titles as shown, filed, compared and searched."""

import hashlib
import re
import unicodedata

from catalog.record.articles import mark_article

_FILING_MARK = re.compile(r"(?:^| )@(?=\S)")
_VALIDITY = re.compile(r"(?:^| )<([^<>]+)>$")
_JOINING = ("'", "\u2019", "\u02bc", "-")
_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "\u0131": "i", "ħ": "h"}
    | dict.fromkeys("\u02b9\u02ba\u02bb\u02bc\u02be\u02bf\u00ad\u0098\u009c")
)
_ACCENTS = re.compile(r"[\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u1dc0-\u1dff\ufe20-\ufe2f]+")
# Scripts without spaces are indexed by character; the vowel signs of Indic scripts belong to their word.
_UNSPACED = r"\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_UNSPACED}]|(?:[^\W_{_UNSPACED}]|[\u0900-\u0963\u0966-\u0eff])+")
_ASCII_WORD = re.compile(r"[a-z0-9]+")
_UMLAUT_SPELLING = re.compile(r"(?<=[aou])e+")
_AMBIGUOUS_ARTICLES = ("die", "la", "a", "an", "de", "el", "il", "ein", "eine")
_LONGEST_WORD = 60
#: Longer keys would not fit a database index.
_LONGEST_KEY = 200


def split_article(title: str) -> tuple[str, str]:
    """The non-filing start of a title as it is shown, and the rest: ``L' @Art`` gives ``L'`` and ``Art``."""
    match = _FILING_MARK.search(title) if "@" in title else None
    if not match:
        return "", title
    article = title[: match.start()]
    space = " " if article and not article.endswith(_JOINING) else ""
    return article + space, title[match.end() :]


def with_filing_mark(title: str, nonfiling: int) -> str:
    """Mark the first ``nonfiling`` characters as an article."""
    article, rest = title[:nonfiling].rstrip(), title[nonfiling:].lstrip()
    return f"{article} @{rest}" if article and rest else title


def shown(title: str) -> str:
    return "".join(split_article(title))


def with_qualifier(title: str, qualifier: str) -> str:
    return f"{title} ({qualifier})" if qualifier else title


def split_qualifier(text: str) -> tuple[str, str]:
    """``Viva (New York)`` gives ``Viva`` and ``New York``. Brackets may nest."""
    depth = 0
    for at in range(len(text) - 1, 0, -1) if text.endswith(")") else ():
        depth += (text[at] == ")") - (text[at] == "(")
        if depth == 0:
            qualifier = text[at + 1 : -1].strip()
            return (text[:at].rstrip(), qualifier) if text[at - 1] == " " and qualifier else (text, "")
    return text, ""


def unbracketed(qualifier: str) -> str:
    """Without the brackets around all of it, if it has them."""
    title, inner = split_qualifier(f"x {qualifier.strip()}")
    return inner if title == "x" and inner else qualifier.strip()


def split_validity(text: str) -> tuple[str, str]:
    """``Viva <1997-2001>`` gives ``Viva`` and ``1997-2001``."""
    match = _VALIDITY.search(text)
    return (text[: match.start()].rstrip(), match[1].strip()) if match and match[1].strip() else (text, "")


def _folded(text: str) -> str:
    plain = (
        text.lower() if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    )
    if plain.isascii():
        return " ".join(_ASCII_WORD.findall(plain))
    return " ".join(_WORD.findall(unicodedata.normalize("NFC", plain.translate(_LETTERS))))


def words(text: str) -> list[str]:
    """Search words. Case and accents don't count, and ü, ue and u are the same."""
    return [word[:_LONGEST_WORD] for word in _UMLAUT_SPELLING.sub("", _folded(text)).split()]


def filing_key(title: str) -> str:
    """What a title is sorted by: no article, case, accents or punctuation."""
    return _folded(split_article(title)[1])[:_LONGEST_KEY]


def filing_keys_of_typed(text: str) -> set[str]:
    """The filing keys of the titles that someone may mean, with or without an article."""
    spellings = {filing_key(spelling) for spelling in (text, mark_article(text, ""))}
    first, _, rest = _folded(text).partition(" ")
    if first in _AMBIGUOUS_ARTICLES:
        spellings.add(rest)
    return (spellings | {_UMLAUT_SPELLING.sub("", key) for key in spellings}) - {""}


def key_title_identity(key_title: str, qualifier: str = "") -> str:
    """Key titles with the same identity clash. Case, spaces and punctuation don't count; accents do."""
    text = unicodedata.normalize("NFC", shown(key_title) + qualifier).casefold()
    kept = "".join([char for char in text if char.isalnum() or unicodedata.category(char)[0] == "M"])
    identity = kept or text
    if len(identity) <= _LONGEST_KEY:
        return identity
    return identity[:_LONGEST_KEY] + hashlib.blake2b(identity.encode(), digest_size=8).hexdigest()
