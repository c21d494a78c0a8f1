"""Parsing the search box's query language."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from catalog.record import bodies, fields, identifiers, indexes, indexing, issn, subjects
from catalog.record.indexes import Index
from catalog.record.messages import ExplainedError, gettext_noop
from catalog.record.tidying import UNSTORABLE

LONGEST_QUERY = 1_000
_LONGEST_NAME = LONGEST_QUERY - 50


class QueryError(ExplainedError):
    """The query cannot be run."""


@dataclass(frozen=True)
class Term:
    """A ``*`` at the end of a word or document number truncates it."""

    index: Index
    text: str
    #: The text is the whole title or key title, not some of its words.
    whole: bool = False
    #: The text is the start of an ISSN. A ``*`` cannot say so, because in PICA3 it ends one.
    stem: bool = False
    #: The words must follow each other in one title.
    phrase: bool = False


@dataclass(frozen=True)
class Combination:
    #: ``and``, ``or``, or ``not`` for "the first but none of the others".
    operator: str
    parts: tuple[Query, ...]


Query = Term | Combination
EVERYTHING = Combination("and", ())

NUMBER_INDEXES = (indexes.ISSN, *fields.NUMBER_INDEXES, indexes.ZDB_ID, indexes.RECORD_NUMBER)
BODY_INDEXES = (indexes.BODY, indexes.BODY_NAME, indexes.GND)
#: Their values are codes, which the index of words holds.
CODE_INDEXES = (indexes.SUBJECT, indexes.YEAR)
_DESCRIBING = (indexes.PUBLISHER, indexes.PLACE, *CODE_INDEXES)
INDEXES = (indexes.ISSN, indexes.TITLE, indexes.KEY_TITLE, *NUMBER_INDEXES[1:], *BODY_INDEXES, *_DESCRIBING)
_KEYS = {
    **{index.key: index for index in INDEXES},
    **{f"num/{index.key}": index for index in (indexes.ISSN, *fields.NUMBER_INDEXES)},
    **{f"tit/{index.key}": index for index in (indexes.TITLE, indexes.KEY_TITLE)},
    "zdbid": indexes.ZDB_ID,
    "zdb-id": indexes.ZDB_ID,
    "woe": indexes.WORDS,
}
#: Titles have these words too, so they are keys only before a colon or an equals sign.
_PLAIN_KEYS = {
    word: index
    for index, words in (
        (indexes.TITLE, "title titel"),
        (indexes.BODY, "body körperschaft koerperschaft"),
        (indexes.PUBLISHER, "publisher verlag"),
        (indexes.PLACE, "place ort"),
        (indexes.SUBJECT, "subject sachgebiet sachgruppe ddc"),
        (indexes.YEAR, "year jahr"),
    )
    for word in words.split()
}
_OPERATORS = {"and": "and", "und": "and", "or": "or", "oder": "or", "not": "not", "nicht": "not"}
_OPERATOR, _PLAIN_KEY = "|".join(_OPERATORS), "|".join(_PLAIN_KEYS)
# Without the flag, Unicode's case folding would take "tıt" for a key.
_KEY = rf"(?a:{'|'.join(sorted(_KEYS, key=len, reverse=True))}|(?:{_PLAIN_KEY}|kÖrperschaft)(?= ?[=:]))"
_NARROWING_KEY = "|".join([_PLAIN_KEY, indexes.BODY.key, *(index.key for index in _DESCRIBING)])
_CLAUSE = re.compile(rf"(?P<find>f |find )?(?P<key>{_KEY})(?P<sign> ?[=:] ?| )(?P<text>.+)", re.IGNORECASE)
_JOINT = re.compile(rf" (?:({_OPERATOR}) (?={_KEY}[ =:])|(?=(?:{_NARROWING_KEY})[=:].))", re.IGNORECASE)
#: After text with no key. "Sense of place: essays" is a title, but "essays place:oslo" is not.
_NARROWED = re.compile(rf" (?:{_NARROWING_KEY})[=:]\S", re.IGNORECASE)
_YEARS = re.compile(r"([0-9]{4})? ?(?:[-\u2010-\u2015/]|\.\.) ?([0-9]{4})?")
_ZDB_ID = re.compile(r"(?:\(DE-[0-9]+\)|ZDB).*|[0-9]{1,9}[-\u2010-\u2015][0-9X]", re.IGNORECASE)
_RECORD_NUMBER = re.compile(rf"[0-9]{{6,12}}X?|{identifiers.LOCAL_NUMBER_PATTERN}", re.IGNORECASE)


def recognise(text: str) -> Query:
    """Each index that text with no search key may be meant for."""
    meant = [index for index in fields.NUMBER_INDEXES if re.fullmatch(index.pattern, text)]
    if issn.read(text):
        meant.insert(0, indexes.ISSN)
    elif _ZDB_ID.fullmatch(text) and identifiers.read_zdb_id(text):
        meant.insert(0, indexes.ZDB_ID)
    else:
        # Field 2019 may hold a number that is too short or too long for an ISSN.
        if re.fullmatch(r"[0-9]{6,9}X?", issn.compact(text)) and "*" not in text:
            meant.insert(0, indexes.ISSN)
        if _RECORD_NUMBER.fullmatch(text):
            meant += [indexes.RECORD_NUMBER, indexes.ZDB_ID]
        meant.append(indexes.WORDS)
    return Combination("or", tuple(Term(index, text) for index in meant))


def _is_number_of(index: Index, text: str) -> bool:
    readers: dict[Index, Callable[[str], object]] = {
        indexes.ISSN: issn.read,
        indexes.ZDB_ID: identifiers.read_zdb_id,
        indexes.GND: bodies.read_gnd,
    }
    return index in readers and bool(readers[index](text))


def read_years(text: str) -> tuple[int, int] | None:
    """The first and last year of ``1990``, ``199*``, ``1990-1995``, ``1990-`` or ``-1995``."""
    if re.fullmatch(r"[0-9]{4}|[0-9]{2,4}\*", text):
        first, last = (int(text.rstrip("*").ljust(4, digit)) for digit in "09")
    elif (match := _YEARS.fullmatch(text)) and any(match.groups()):
        first, last = int(match[1] or 0), int(match[2] or indexing.LAST_YEAR)
    else:
        return None
    return (first, last) if first <= last else None


def fault_of(term: Term) -> QueryError | None:
    """Why the text is no year or no subject, if it has to be one."""
    if term.index is indexes.YEAR and not read_years(term.text):
        message = gettext_noop("“%(text)s” is no year or span of years, such as 1990 or 1990-1995.")
    elif term.index is indexes.SUBJECT and not subjects.groups_meant(term.text):
        message = gettext_noop("“%(text)s” is not the number or the name of a subject area.")
    else:
        return None
    return QueryError(message, text=term.text)


def _described(term: Term, sign: str, text: str) -> Query:
    """A clause that may also be a title: "Place: a journal", "Ort = Place", "Sgt Pepper"."""
    fault = fault_of(term)
    if sign == "=":
        if fault:
            raise fault
        return term
    if fault:
        return recognise(text)
    title = Term(indexes.TITLE, text, whole=True) if sign == ":" else Term(indexes.WORDS, text)
    return Combination("or", (term, title))


def _clause(text: str) -> Query:
    match = _CLAUSE.fullmatch(text)
    if not match:
        return recognise(text)
    key = match["key"].lower()
    index, operand = _KEYS.get(key) or _PLAIN_KEYS[key], match["text"].strip().strip('"')
    if match["find"]:
        # Cataloguing clients truncate with a question mark.
        return _described(Term(index, re.sub(r"\?(?= |$)", "*", operand)), "=", text)
    if key in _PLAIN_KEYS or index in (indexes.BODY, *_DESCRIBING):
        sign = "=" if key in _KEYS and "=" in match["sign"] else match["sign"]
        return _described(Term(index, operand), sign, text)
    if "=" in match["sign"] or "/" in match["key"] or _is_number_of(index, operand):
        return Term(index, operand)
    # "ISS report", "Ads 24 magazine" and "Tit for tat" are titles, but "tit lohn*" is a command.
    if index in (indexes.TITLE, indexes.KEY_TITLE, indexes.WORDS) or re.search("[0-9]", operand):
        return Combination("or", (Term(index, operand), Term(indexes.WORDS, text)))
    return recognise(text)


def checked_text(text: str) -> str:
    """Tidy text that is safe to search for. Raises ``QueryError``."""
    if len(text) > LONGEST_QUERY:
        raise QueryError(gettext_noop("A search has at most %(most)s characters."), most=LONGEST_QUERY)
    text = " ".join(text.split())
    if UNSTORABLE.search(text):
        raise QueryError(gettext_noop("The search holds a control character."))
    return unicodedata.normalize("NFC", text)


def parse(text: str) -> Query:
    if not (text := checked_text(text)):
        return EVERYTHING
    has_key = _CLAUSE.fullmatch(text)
    first, *rest = _JOINT.split(text) if has_key or _NARROWED.search(text) else [text]
    query = _clause(first)
    for operator, clause in zip(rest[::2], rest[1::2], strict=True):
        query = Combination(_OPERATORS.get((operator or "").lower(), "and"), (query, _clause(clause)))
    if rest and (not has_key or has_key["key"].lower() in _PLAIN_KEYS):
        return Combination("or", (query, Term(indexes.TITLE, text, whole=True)))
    return query


def written(index: Index, text: str) -> str:
    """The clause that looks for this text, in which no further clause seems to start."""
    text = " ".join(re.sub("[=:]", " ", text).split())
    return f"{index.key}=" + _JOINT.sub(r" \1, ", f"{text} ").rstrip()


def of_body(body: bodies.Body) -> str:
    """The query for all serials of a body or person: those with its GND number or its name."""
    known = ((indexes.GND, body.gnd), (indexes.BODY_NAME, body.name))
    return " or ".join(written(index, text)[:_LONGEST_NAME] for index, text in known if text)


def terms(query: Query) -> Iterator[Term]:
    """The terms that can be the reason for a hit."""
    if isinstance(query, Term):
        yield query
    else:
        for part in query.parts[:1] if query.operator == "not" else query.parts:
            yield from terms(part)


def is_one_clause(query: Query) -> bool:
    """Whether the query is one text, in whichever indexes it may be meant for."""
    if isinstance(query, Term):
        return True
    texts = [part.text for part in query.parts if isinstance(part, Term)]
    # A title may begin like a search key, and is then looked for with and without it.
    return (
        query.operator == "or"
        and len(texts) == len(query.parts)
        and all(one.endswith(texts[0]) for one in texts)
    )
