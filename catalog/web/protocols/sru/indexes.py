"""What a search clause means: an index, a relation and a term. CQL and PQF share this, and their limits."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from catalog.record import fields, indexes, issn
from catalog.record.indexes import Index
from catalog.record.tidying import UNSTORABLE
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

    @property
    def qualified_name(self) -> str:
        return f"{self.context_set}.{self.name}"

    @property
    def scans(self) -> bool:
        return self is not _ALL_RECORDS and self.searches in ((), (indexes.TITLE,), (indexes.ISSN,))


class Clause(NamedTuple):
    index: SruIndex  # type: ignore[assignment]
    relation: str
    #: With CQL's masks and escapes.
    term: str


CONTEXT_SETS = {
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "dnb": "http://www.d-nb.de/internal/cql/dnb-contextset",
    "sort": "info:srw/cql-context-set/1/sort-v1.0",
    "bath": "http://zing.z3950.org/cql/bath/2.0/",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
    "srw": "info:srw/cql-context-set/1/cql-v1.1",
}
#: The context sets that a query may assign to a prefix, with their other editions.
SETS_BY_IDENTIFIER = {identifier: name for name, identifier in CONTEXT_SETS.items()} | {
    "info:srw/cql-context-set/1/cql-v1.1": "cql",
    "info:srw/cql-context-set/1/cql-v2.0": "cql",
    "info:srw/cql-context-set/2/rec-1.0": "rec",
    "http://www.loc.gov/zing/cql/dc-indexes/v1.0/": "dc",
}
RELATIONS = ("=", "==", "adj", "all", "any", "exact", "scr")
YEAR_RELATIONS = ("<", "<=", ">", ">=", "within")
SERVER_CHOICE = "cql.serverChoice"

_LONGEST_QUERY = 10_000
_DEEPEST = 30
#: Each number costs a query. A clause may look in up to five indexes.
_MOST_TERMS = 500
#: Four digits leave about a thousand numbers.
_SHORTEST_ISSN_STEM = 4
_SPECIAL = frozenset("\\*?^")
_ALL_RECORDS = SruIndex("cql", "allRecords", "Every serial")
_DUBLIN_CORE = {
    "creator": indexes.BODY,
    "author": indexes.BODY,
    "contributor": indexes.BODY,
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
    SruIndex("dc", "identifier", "Any number", NUMBER_INDEXES),
    SruIndex("bath", "issn", "ISSN", (indexes.ISSN,)),
    SruIndex("bath", "keyTitle", "Key title", (indexes.KEY_TITLE,)),
    SruIndex("bath", "standardIdentifier", "Any number", NUMBER_INDEXES),
    *(
        SruIndex("bath", name, indexes.BODY.label, (indexes.BODY,))
        for name in ("name", "corporateName", "conferenceName", "personalName")
    ),
    *(SruIndex("rec", name, "Record number", (indexes.RECORD_NUMBER,)) for name in ("id", "identifier")),
    SruIndex("srw", "serverChoice", "Title words and numbers"),
    *(
        SruIndex("cql", name, "Title words and numbers")
        for name in ("serverChoice", "anywhere", "keywords", "anyIndexes", "allIndexes")
    ),
    _ALL_RECORDS,
)
# Where two context sets share a name, the first one has it.
_BY_NAME = {name.lower(): index for index in INDEXES[::-1] for name in (index.name, index.qualified_name)}
#: Bib-1's use attributes: the number, the name and the index.
USE_ATTRIBUTES = (
    ("1", "personal-name", "bath.personalName"),
    ("2", "corporate-name", "bath.corporateName"),
    ("3", "conference-name", "bath.conferenceName"),
    ("4", "title", "dc.title"),
    ("5", "title-series", "dc.title"),
    ("8", "issn", "bath.issn"),
    ("12", "local-number", "rec.id"),
    ("13", "dewey-classification", "dc.subject"),
    ("21", "subject-heading", "dc.subject"),
    ("30", "date", "dc.date"),
    ("31", "date-of-publication", "dc.date"),
    ("33", "title-key", "bath.keyTitle"),
    ("50", "number-govt-pub", "dnb.ads"),
    ("59", "place-publication", "dnb.vlo"),
    ("60", "coden", "dnb.cod"),
    ("1002", "name", "bath.name"),
    ("1003", "author", "dc.creator"),
    ("1004", "author-name-personal", "bath.personalName"),
    ("1005", "author-name-corporate", "bath.corporateName"),
    ("1006", "author-name-conference", "bath.conferenceName"),
    ("1007", "identifier-standard", "bath.standardIdentifier"),
    ("1016", "any", "cql.anywhere"),
    ("1017", "server-choice", "cql.serverChoice"),
    ("1018", "publisher", "dc.publisher"),
    ("1035", "anywhere", "cql.anywhere"),
)
_BY_USE = {use.replace("-", ""): index for *uses, index in USE_ATTRIBUTES for use in uses}


def by_name(name: str, prefixes: Mapping[str, str] | None = None) -> SruIndex:
    """``prefixes`` has the context sets that the query assigns, and under "" its default one."""
    prefix, _, base = name.rpartition(".")
    context_set = (prefixes or {}).get(prefix.lower(), prefix)
    if index := _BY_NAME.get(f"{context_set}.{base}".lower() if context_set else name.lower()):
        return index
    if context_set and context_set.lower() not in CONTEXT_SETS:
        raise Diagnostic(Code.UNSUPPORTED_CONTEXT_SET, context_set)
    raise Diagnostic(Code.UNSUPPORTED_INDEX, name)


def by_use(use: str) -> SruIndex:
    """A use attribute by its number or name, or else an index by its own name."""
    return by_name(_BY_USE.get(use.lower().replace("-", ""), use.removeprefix("_")))


def checked_text(text: str) -> str:
    if len(text) > _LONGEST_QUERY:
        raise Diagnostic(Code.TOO_MANY_CHARACTERS_IN_QUERY, _LONGEST_QUERY)
    text = " ".join(text.split())
    if UNSTORABLE.search(text):
        raise Diagnostic(Code.QUERY_SYNTAX_ERROR, "The query holds a control character")
    return unicodedata.normalize("NFC", text)


def check_depth(depth: int) -> None:
    if depth > _DEEPEST:
        raise Diagnostic(Code.INVALID_OR_UNSUPPORTED_USE_OF_PARENTHESES, f"More than {_DEEPEST} levels")


def checked_size(query: Query) -> int:
    """The number of terms."""
    size = 1 if isinstance(query, Term) else max(1, sum(map(checked_size, query.parts)))
    if size > _MOST_TERMS:
        raise Diagnostic(Code.TOO_MANY_BOOLEAN_OPERATORS_IN_QUERY, _MOST_TERMS)
    return size


def _unescaped(term: str) -> str:
    """The term with no special character but ``*`` at the end of a word."""
    if (text := term.strip()) and _SPECIAL.isdisjoint(text):
        return text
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


def relation_name(relation: str) -> str:
    return relation.lower().removeprefix("cql.")


def query_of(clause: Clause) -> Query:
    index, relation, term = clause
    if index is _ALL_RECORDS:
        return EVERYTHING
    how = relation_name(relation)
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
    if len(words) > 1 and not issn.read(text) and any(map(issn.read, words)):
        return Combination("and", tuple(_terms(index, word) for word in words))
    return _terms(index, text)
