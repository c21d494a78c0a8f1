"""Titles as shown, filed, compared and searched, and the leading articles that do not count in filing."""

import hashlib
import re
import unicodedata
from collections.abc import Callable
from functools import cache

_FILING_MARK = re.compile(r"(?:^| )@(?=\S)|(?<=\]) @$")
_VALIDITY = re.compile(r"(?:^| )<([^<>]+)>$")
_JOINING = ("'", "\u2019", "\u02bc", "-")
_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "\u0131": "i", "ħ": "h"}
    | dict.fromkeys("\u02b9\u02ba\u02bb\u02bc\u02be\u02bf\u00ad\u0098\u009c")
    # Persian and Arabic keyboards give different characters for these letters.
    | {"\u06cc": "\u064a", "\u0649": "\u064a", "\u06a9": "\u0643"}
)
_ACCENTS = re.compile(
    r"[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u0640\u064b-\u065f\u0670\u1dc0-\u1dff\ufe20-\ufe2f]+"
)
# Scripts without spaces are indexed by character; the vowel signs of Indic scripts belong to their word.
_UNSPACED = r"\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff"
_WORD = re.compile(
    rf"[{_UNSPACED}]|(?:[^\W_{_UNSPACED}]|[\u0900-\u0963\u0966-\u0eff\u1000-\u1049\u1780-\u17d3])+"
)
# Korean is spaced in more than one way, and Thai, Lao, Burmese and Khmer not between words.
_HANGUL = re.compile(r"[\uac00-\ud7a3]")
_UNSPACED_LETTERS = re.compile(r"[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]{3,}")
_HAN = re.compile(r"[\u3400-\u9fff]")
_ASCII_WORD = re.compile(r"[a-z0-9]+")
# It starts with the e because a pattern is quickest at finding a fixed letter.
_UMLAUT_SPELLING = re.compile(r"e(?<=[aou]e)e*")
_MAY_HAVE_MARKS = re.compile(r"[^\x00-\u02ff]").search
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_AMBIGUOUS_ARTICLES = ("die", "la", "a", "an", "de", "el", "il", "ein", "eine")
_LONGEST_WORD = 60
#: Longer keys would not fit a database index.
_LONGEST_KEY = 200

# By ISO 639-2/B code. Forms that are mostly a preposition or pronoun (French "des") are left out.
_ARTICLES = {
    "cat": "el els en l' la les un una",
    "dan": "de den det en et",
    "dut": "de een het 'n 't",
    "eng": "a an the",
    "fre": "l' la le les un une",
    "fry": "de in it 't",
    "ger": "das der die ein eine",
    "gle": "an na",
    "glg": "a as o os un unha",
    "gre": "η ο οι τα το ένα ένας μια hē ho hoi ta to",
    "hun": "a az egy",
    "ice": "hin hinn hið",
    "ita": "gl' gli i il l' la le lo un un' una uno",
    "ltz": "d' de den eng",
    "nno": "dei den det ei ein eit",
    "nob": "de den det ei en et",
    "nor": "de dei den det ei ein eit en et",
    "por": "a as o os um uma",
    "rum": "o un",
    "spa": "el la las lo los un una",
    "swe": "de den det en ett",
    "wel": "y yr",
}
# Not "Die" (Die casting), "La" (La Crosse), "A" or "An" (An der Saale).
_IN_ANY_LANGUAGE = "das der eine gli het l' le les the"
# Articles of further languages and cases, and particles of names: an @ after one is a filing mark too.
_FURTHER_NONFILING = """ad al am ar ash at da dal del dell dem des di do du einem einen einer eines
    ha he ka nga te ten ter tes ton ul van vom von ye zu zum zur"""
# Before one of these, the word is a letter or a particle: "A to Z", "Ein und Aus".
_CONNECTIVES = {
    "eng": "and or to",
    "ger": "oder und",
    "hun": "és",
    "ita": "e",
    "por": "e ou",
}
# An article that belongs to a place name is filed.
_PLACE = re.compile(
    r"(Den Haag|El Paso|El Salvador|La Paz|La Plata|La Rochelle|Las Palmas|Las Vegas"
    r"|Le Havre|Le Mans|Los Alamos|Los Angeles)\b",
    re.IGNORECASE,
)
_APOSTROPHES = "'\N{RIGHT SINGLE QUOTATION MARK}\N{MODIFIER LETTER APOSTROPHE}"
_FIRST_WORD = re.compile(
    rf"(?P<article>\w+?[{_APOSTROPHES}]|[{_APOSTROPHES}]?\w+(?=\s))\s*(?P<rest>\S.*)", re.DOTALL
)
_STARTS_WITH_WORD = re.compile(r"""["'(\[«»„“‚‘¿¡#@]*\s?\w""")


def split_article(title: str) -> tuple[str, str]:
    """The non-filing start of a title as it is shown, and the rest: ``L' @Art`` gives ``L'`` and ``Art``."""
    match = _FILING_MARK.search(title) if "@" in title else None
    if not match:
        return "", title
    article, rest = title[: match.start()].rstrip(), title[match.end() :]
    if not rest:
        return "", article
    space = " " if article and not article.endswith(_JOINING) else ""
    return article + space, rest


def literal(text: str) -> str:
    """Text whose every @ is a letter, as PICA holds it: only the first mark counts, so one goes in front."""
    return f"@{text}" if "@" in text and _FILING_MARK.search(text) else text


def from_typed(text: str) -> str:
    """What a person or a program sent, as PICA holds it. An @ is a filing mark only after an article."""
    match = _FILING_MARK.search(text) if "@" in text else None
    if not match:
        return text
    before = _folded(text[: match.start()]).split()
    return text if match.start() and len(before) <= 2 and _NONFILING.issuperset(before) else f"@{text}"


def to_typed(title: str) -> str:
    """What someone would type for this title: ``from_typed`` gives a title that is shown the same."""
    if from_typed(title) == title:
        return title
    text = shown(title)
    return text if from_typed(text) != text else _FILING_MARK.sub(" @@", text, count=1)


def with_filing_mark(title: str, nonfiling: int) -> str:
    """A title as shown, with its first ``nonfiling`` characters marked as an article."""
    article, rest = title[:nonfiling].rstrip(), title[nonfiling:].lstrip()
    return f"{article} @{rest}" if article and rest else literal(title)


def shown(title: str) -> str:
    return "".join(split_article(title)) if "@" in title else title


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


def _folded_in_any_script(text: str) -> str:
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    if plain.isascii():
        return " ".join(_ASCII_WORD.findall(plain))
    return " ".join(_WORD.findall(unicodedata.normalize("NFC", plain.translate(_LETTERS))))


def _folded_byte(character: str) -> int:
    """The letter, digit or space that it is folded to. Where there is no single one, a byte beyond ASCII."""
    folded = _folded_in_any_script(f"x{character}x")[1:-1]
    return ord(folded) if len(folded) == 1 and folded.isascii() else 0xFF


_FOLDED_LATIN_1 = bytes(_folded_byte(chr(code)) for code in range(256))


def _spaced(text: str) -> str:
    """The folded words, with any number of spaces around them. Most titles need only a table of bytes."""
    try:
        return text.replace("ß", "ss").encode("latin-1").translate(_FOLDED_LATIN_1).decode("ascii")
    except UnicodeError:
        return _folded_in_any_script(text)


def _folded(text: str) -> str:
    return " ".join(_spaced(text).split())


_NONFILING = frozenset(_folded(" ".join([*_ARTICLES.values(), _FURTHER_NONFILING])).split())


def _in_threes(run: re.Match[str]) -> str:
    """Overlapping, so that any word within the run is found. Single letters would find everything."""
    return "".join([f" {run[0][at : at + 3]} " for at in range(len(run[0]) - 2)])


@cache
def _chinese_converter() -> Callable[[str], str]:
    import opencc  # Late, because most registers hold no Chinese.

    return opencc.OpenCC("t2s").convert


@cache
def _simplified(character: str) -> str:
    """One character at a time, so that a part of a title is spelt as it is in the whole."""
    return _chinese_converter()(character)


def without_umlaut_spelling(folded: str) -> str:
    return _UMLAUT_SPELLING.sub("", folded)


def words(text: str) -> list[str]:
    """Search words. Case, accents and traditional Chinese don't count, and ü, ue and u are the same."""
    folded = _UMLAUT_SPELLING.sub("", _spaced(text))
    if not folded.isascii():
        folded = _HAN.sub(lambda character: _simplified(character[0]), folded)
        folded = _UNSPACED_LETTERS.sub(_in_threes, _HANGUL.sub(r" \g<0> ", folded))
    found = folded.split()
    if len(folded) <= _LONGEST_WORD or not found or max(map(len, found)) <= _LONGEST_WORD:
        return found
    return [word[:_LONGEST_WORD] for word in found]


def filing_key(title: str) -> str:
    """What a title is sorted by: no article, case, accents or punctuation."""
    return _folded(split_article(title)[1] if "@" in title else title)[:_LONGEST_KEY]


def filing_keys_of_typed(text: str) -> set[str]:
    """The filing keys of the titles that someone may mean, with or without an article."""
    title = from_typed(text)
    spellings = {filing_key(spelling) for spelling in (title, mark_article(title, ""))}
    first, _, rest = _folded(text).partition(" ")
    if first in _AMBIGUOUS_ARTICLES:
        spellings.add(rest)
    return (spellings | {_UMLAUT_SPELLING.sub("", key) for key in spellings}) - {""}


def key_title_identity(key_title: str, qualifier: str = "") -> str:
    """Key titles with the same identity clash. Case, spaces and punctuation don't count; accents do."""
    text = unicodedata.normalize("NFC", shown(key_title) + qualifier).casefold()
    if _MAY_HAVE_MARKS(text):
        kept = "".join([char for char in text if char.isalnum() or unicodedata.category(char)[0] == "M"])
    else:
        kept = _NOT_ALPHANUMERIC.sub("", text)
    identity = kept or text
    if len(identity) <= _LONGEST_KEY:
        return identity
    return identity[:_LONGEST_KEY] + hashlib.blake2b(identity.encode(), digest_size=8).hexdigest()


def mark_article(title: str, language: str) -> str:
    """The title with the filing mark after its leading article, if it has one in that language.

    Where the language is empty or has no list here, only unmistakable articles count.
    """
    text = shown(title)
    match = _FIRST_WORD.fullmatch(text)
    if match is None or title != literal(text) or _PLACE.match(text):
        return title
    article, rest = match["article"], match["rest"]
    spelling = re.sub(f"[{_APOSTROPHES}]", "'", article.lower())
    if spelling not in _ARTICLES.get(language, _IN_ANY_LANGUAGE).split():
        return title
    if _is_abbreviation(article, rest) or not _opens_a_phrase(rest, language):
        return title
    return f"{article} @{rest}"


def _is_abbreviation(word: str, rest: str) -> bool:
    """As in "UN chronique" and "A B C", but not "DER SPIEGEL"."""
    if len(word) == 1:
        return len(rest.split()[0]) == 1
    return word[1:].isupper() and not rest.isupper()


def _opens_a_phrase(rest: str, language: str) -> bool:
    connectives = _CONNECTIVES.get(language, "").split()
    return bool(_STARTS_WITH_WORD.match(rest)) and rest.split()[0].lower() not in connectives
