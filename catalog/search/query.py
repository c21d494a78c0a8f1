"""Parsing the search box's query language."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from catalog.record import bodies, fields, identifiers, indexes, issn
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
INDEXES = (indexes.ISSN, indexes.TITLE, indexes.KEY_TITLE, *NUMBER_INDEXES[1:], *BODY_INDEXES)
_KEYS = {
    **{index.key: index for index in INDEXES},
    **{f"num/{index.key}": index for index in (indexes.ISSN, *fields.NUMBER_INDEXES)},
    **{f"tit/{index.key}": index for index in (indexes.TITLE, indexes.KEY_TITLE)},
    "zdbid": indexes.ZDB_ID,
    "zdb-id": indexes.ZDB_ID,
    "woe": indexes.WORDS,
}
_OPERATORS = {"and": "and", "und": "and", "or": "or", "oder": "or", "not": "not", "nicht": "not"}
_KEY = "|".join(sorted(_KEYS, key=len, reverse=True))
_CLAUSE = re.compile(rf"(?P<find>f |find )?(?P<key>{_KEY})(?P<sign> ?[=:] ?| )(?P<text>.+)", re.IGNORECASE)
_JOINT = re.compile(rf" ({'|'.join(_OPERATORS)}) (?=(?:{_KEY})[ =:])", re.IGNORECASE)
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


def _clause(text: str) -> Query:
    match = _CLAUSE.fullmatch(text)
    if not match:
        return recognise(text)
    index, operand = _KEYS[match["key"].lower()], match["text"].strip().strip('"')
    if match["find"]:
        # Cataloguing clients truncate with a question mark.
        return Term(index, re.sub(r"\?(?= |$)", "*", operand))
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
    first, *rest = _JOINT.split(text) if _CLAUSE.fullmatch(text) else [text]
    query = _clause(first)
    for operator, clause in zip(rest[::2], rest[1::2], strict=True):
        query = Combination(_OPERATORS[operator.lower()], (query, _clause(clause)))
    return query


def of_body(body: bodies.Body) -> str:
    """The query for all serials of a body or person: those with its GND number or its name."""
    # Where another clause could start, the name must not seem to.
    name = _JOINT.sub(r" \1, ", body.name)[:_LONGEST_NAME]
    return " or ".join(f"{key}={text}" for key, text in (("gnd", body.gnd), ("ksk", name)) if text)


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
