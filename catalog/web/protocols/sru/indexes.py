"""What a search clause means: an index, a relation and a term."""

import re
from typing import NamedTuple

from catalog.record import fields, indexes, issn
from catalog.record.indexes import Index
from catalog.search.query import (
    EVERYTHING,
    NUMBER_INDEXES,
    Combination,
    Query,
    Term,
    fault_of,
    recognise,
    terms,
)
from catalog.web.protocols.sru.diagnostics import Code, Diagnostic


class SruIndex(NamedTuple):
    context_set: str
    name: str
    title: str
    #: With none, the term's shape decides.
    searches: tuple[Index, ...] = ()


CONTEXT_SETS = {
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "dnb": "http://www.d-nb.de/internal/cql/dnb-contextset",
    "sort": "info:srw/cql-context-set/1/sort-v1.0",
}
RELATIONS = ("=", "==", "adj", "all", "any", "exact", "scr")
YEAR_RELATIONS = ("<", "<=", ">", ">=", "within")
SERVER_CHOICE = "cql.serverChoice"

#: Four digits leave about a thousand numbers.
_SHORTEST_ISSN_STEM = 4
_ALL_RECORDS = SruIndex("cql", "allRecords", "Every serial")
_DUBLIN_CORE = {
    "creator": indexes.BODY,
    "publisher": indexes.PUBLISHER,
    "subject": indexes.SUBJECT,
    "date": indexes.YEAR,
}
INDEXES = (
    SruIndex("dnb", "woe", "Title words and numbers"),
    SruIndex("dnb", "tit", "Title", (indexes.TITLE,)),
    SruIndex("dnb", "kti", "Key title", (indexes.KEY_TITLE,)),
    SruIndex("dnb", "koe", "Body or person", (indexes.BODY,)),
    *(
        SruIndex("dnb", index.key, index.label, (index,))
        for index in (indexes.PUBLISHER, indexes.PLACE, indexes.SUBJECT, indexes.YEAR)
    ),
    SruIndex("dnb", "iss", "ISSN", (indexes.ISSN,)),
    *(SruIndex("dnb", index.key, index.label, (index,)) for index in fields.NUMBER_INDEXES),
    SruIndex("dnb", "zdbid", "ZDB-ID", (indexes.ZDB_ID,)),
    SruIndex("dnb", "idn", "Record number", (indexes.RECORD_NUMBER,)),
    SruIndex("dnb", "num", "Any number", NUMBER_INDEXES),
    SruIndex("dc", "title", "Title", (indexes.TITLE,)),
    *(SruIndex("dc", name, index.label, (index,)) for name, index in _DUBLIN_CORE.items()),
    SruIndex("cql", "serverChoice", "Title words and numbers"),
    _ALL_RECORDS,
)
_BY_NAME = {
    name.lower(): index for index in INDEXES for name in (index.name, f"{index.context_set}.{index.name}")
}


def _index(name: str) -> SruIndex:
    if index := _BY_NAME.get(name.lower()):
        return index
    context_set, dot, _ = name.partition(".")
    if dot and context_set.lower() not in CONTEXT_SETS:
        raise Diagnostic(Code.UNSUPPORTED_CONTEXT_SET, context_set)
    raise Diagnostic(Code.UNSUPPORTED_INDEX, name)


def _unescaped(term: str) -> str:
    """The term with no special character but ``*`` at the end of a word."""
    # Punctuation is not indexed, so an escaped special character only parts words.
    text = re.sub(r"\\(.)", lambda match: " " if match[1] in "*?^" else match[1], term).strip()
    for pattern, code in (
        (r"\A\Z", Code.EMPTY_TERM_UNSUPPORTED),
        (r"\?", Code.MASKING_CHARACTER_NOT_SUPPORTED),
        (r"\^", Code.ANCHORING_CHARACTER_NOT_SUPPORTED),
        (r"\*\S", Code.MASKING_CHARACTER_IN_UNSUPPORTED_POSITION),
        (r"(?:\A| )[^\w ]*\*", Code.MASKED_WORDS_TOO_SHORT),
    ):
        if re.search(pattern, text):
            raise Diagnostic(code, term)
    return text


def _terms(index: SruIndex, text: str, *, whole: bool = False, phrase: bool = False) -> Query:
    searches = index.searches
    if any(fault_of(Term(one, text)) for one in searches):
        raise Diagnostic(Code.TERM_IN_INVALID_FORMAT_FOR_INDEX_OR_RELATION, text)
    if "*" in text:
        if whole and not (searches and set(searches) <= set(NUMBER_INDEXES)):
            raise Diagnostic(Code.MASKING_CHARACTER_NOT_SUPPORTED, text)
        if indexes.ISSN in searches and len(issn.compact(text)) < _SHORTEST_ISSN_STEM:
            raise Diagnostic(Code.MASKED_WORDS_TOO_SHORT, _SHORTEST_ISSN_STEM)
        if searches in ((indexes.ZDB_ID,), (indexes.RECORD_NUMBER,)):
            raise Diagnostic(Code.MASKING_CHARACTER_NOT_SUPPORTED, text)
    stem = indexes.ISSN in searches and text.endswith("*")
    searches = searches or tuple(term.index for term in terms(recognise(text)))
    found = (
        Term(one, text, whole=whole, phrase=phrase)
        if one.holds_words
        else Term(one, text, stem=stem and one is indexes.ISSN)
        for one in searches
    )
    return Combination("or", tuple(found))


def _span(relation: str, text: str) -> str:
    """A comparison with years, as the search box writes it."""
    if not re.fullmatch("[0-9]{4} [0-9]{4}" if relation == "within" else "[0-9]{4}", text):
        raise Diagnostic(Code.TERM_IN_INVALID_FORMAT_FOR_INDEX_OR_RELATION, text)
    if relation == "within":
        return text.replace(" ", "-")
    year = int(text) + {"<": -1, ">": 1}.get(relation, 0)
    return f"-{year:04}" if "<" in relation else f"{year:04}-"


def clause(index_name: str, relation: str, term: str) -> Query:
    index = _index(index_name)
    if index is _ALL_RECORDS:
        return EVERYTHING
    how = relation.lower().removeprefix("cql.")
    if how in YEAR_RELATIONS and indexes.YEAR in index.searches:
        return _terms(index, _span(how, _unescaped(term)))
    # Only the words of publishers and places are indexed, not their whole names.
    only_words = indexes.PUBLISHER in index.searches or indexes.PLACE in index.searches
    if how not in RELATIONS or (only_words and how in ("==", "exact")):
        raise Diagnostic(Code.UNSUPPORTED_RELATION, relation)
    text = _unescaped(term)
    words = text.split()
    if how == "any":
        return Combination("or", tuple(_terms(index, word) for word in words))
    if how in ("==", "exact", "adj"):
        return _terms(index, text, whole=how != "adj", phrase=how == "adj")
    if not issn.read(text) and any(map(issn.read, words)):
        return Combination("and", tuple(_terms(index, word) for word in words))
    return _terms(index, text)
