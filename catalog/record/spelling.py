"""A title's words as the matcher compares them, and the keys under which similar titles lie side by side."""

import html
import re
from collections.abc import Sequence
from itertools import filterfalse
from typing import NamedTuple

from catalog.record import titles

#: What & and + stand for.
CONJUNCTIONS = ("and", "und", "et", "y", "e", "en", "og", "och", "i")
_ARTICLES = "the an der die das den dem des ein eine le la les un une el los las il lo gli het os"
_PREPOSITIONS = """
    of for in on to at from with by fur von vom zu zur zum im aus uber du de pour au aux sur
    del para por della delle dello dei degli di per ed da do dos em van voor
"""
ARTICLES = frozenset(titles.words(_ARTICLES))
#: Abbreviations and hasty typists leave these out.
MINOR_WORDS = ARTICLES | {*titles.words(_PREPOSITIONS), *(word for word in CONJUNCTIONS if len(word) > 1)}
#: These are such words too, unless they name a series or stand for an abbreviated word.
_MINOR = MINOR_WORDS | frozenset("adeiluy")
MOST_WORDS = 30
LONGEST_KEY = 48
#: So many letters of each word are in the key for abbreviations.
STEM_LENGTH = 4

_MARKUP = re.compile(r"</?(?:i|b|em|sub|sup)>", re.IGNORECASE)
_INITIALS = re.compile(r"(?<![\w.])(?:[^\W\d_]\.){2,}(?:[^\W\d_](?!\w))?")
_POSSESSIVE = re.compile(r"['\u2019\u2018`\u00b4](?<=\w\w.)(?=(?i:s)\b)")
# A hyphen counts only beside a space, and a stop or comma only before one.
_PUNCTUATION = re.compile(r"[-.,:;()\[\]=/|\u2013\u2014](?:(?<![-.,])|(?<=\s-)|(?=\s))")
_JOINT = r"[-'.\u2010\u2011\u2018\u2019`\u00b4]"
_COMPOUND = re.compile(rf"(?<![^\W_])[^\W_]++(?:{_JOINT}[^\W_]++)+")
# Most titles are spared the slow patterns above by these quick ones.
_MAY_HAVE_INITIALS = re.compile(r"\.\w\.").search
_MAY_HAVE_COMPOUNDS = re.compile(rf"{_JOINT}\w").search


class Word(NamedTuple):
    text: str
    #: Punctuation stands before it, as before a subtitle, section or qualifier.
    starts_part: bool

    @property
    def is_minor(self) -> bool:
        return self.text in _MINOR


def normalise(title: str) -> str:
    """The folded words, with a colon where punctuation parts them. R.S.P.K. and gardener's are one word."""
    if title.replace(" ", "").isalnum():
        return " ".join(titles.words(title)[:MOST_WORDS])
    if "&" in title or "<" in title:
        title = _MARKUP.sub("", html.unescape(title))
    title = _POSSESSIVE.sub("", title)
    if _MAY_HAVE_INITIALS(title):
        title = _INITIALS.sub(lambda match: match[0].replace(".", ""), title)
    parts, left = [], MOST_WORDS
    for part in _PUNCTUATION.split(title):
        if found := titles.words(part)[:left]:
            parts.append(" ".join(found))
            left -= len(found)
    return ":".join(parts)


def texts(normalised: str) -> list[str]:
    return normalised.replace(":", " ").split()


def words(normalised: str) -> tuple[Word, ...]:
    return tuple(
        Word(word, at == 0) for part in normalised.split(":") for at, word in enumerate(part.split())
    )


def major(all_words: Sequence[str]) -> list[str]:
    """Without articles, prepositions and conjunctions, unless the title has nothing else."""
    return list(filterfalse(_MINOR.__contains__, all_words)) or list(all_words)


def letters(all_words: Sequence[str]) -> str:
    """Equal for titles that differ only in spaces, punctuation, an article or the spelling of "and"."""
    start = 1 if len(all_words) > 1 and all_words[0] in ARTICLES else 0
    end = -1 if len(all_words) > start + 1 and all_words[-1] == "the" else None
    # A single letter may name a series: "Physical review E".
    return titles.without_umlaut_spelling(
        "".join([word for word in all_words[start:end] if len(word) == 1 or word not in CONJUNCTIONS])
    )


def title_key(major_words: Sequence[str]) -> str:
    """Titles with a slip in one half still sort together, forwards or backwards."""
    key = titles.without_umlaut_spelling("".join(major_words))
    half = LONGEST_KEY // 2
    return key if len(key) <= LONGEST_KEY else key[:half] + key[-half:]


def initials(major_words: Sequence[str]) -> str:
    return "".join([word[0] for word in major_words])


def abbreviation_key(major_words: Sequence[str]) -> str:
    """``jbc jour biol chem``: a title and its abbreviations start with the same initials."""
    first_letters = stems = ""
    for word in major_words:
        first_letters += word[0]
        stems += " " + word[:STEM_LENGTH]
    return (first_letters + stems)[:LONGEST_KEY]


def compounds(text: str) -> list[list[str]]:
    """The words of each run that hyphens, apostrophes or stops join."""
    if not _MAY_HAVE_COMPOUNDS(text):
        return []
    runs = _COMPOUND.findall(" ".join(filterfalse(str.isalnum, text.split())))
    return [parts for run in runs if len(parts := titles.words(run)) > 1]


def other_spellings(text: str) -> list[str]:
    """Further search words: compounds and initials joined up, and the words that & stands for."""
    found: list[str] = []
    for parts in compounds(text):
        found += titles.words("".join(parts))
    if "&" in text or "+" in text:
        found += CONJUNCTIONS
    return found
