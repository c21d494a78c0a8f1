"""PQF, the prefix notation of Z39.50 queries with Bib-1 attributes: ``@attr 1=8 1343-9006``."""

import re
from collections import deque
from collections.abc import Mapping
from typing import NamedTuple

from catalog.search.query import Combination, Query
from catalog.web.protocols.sru import indexes
from catalog.web.protocols.sru.diagnostics import Code, Diagnostic
from catalog.web.protocols.sru.indexes import Clause

_USE, _RELATION, _POSITION, _STRUCTURE, _TRUNCATION, _COMPLETENESS = "123456"
_BIB_1 = ("bib-1", "bib1", "1.2.840.10003.3.1")
#: Relevance (102) and "always matches" (103) find what equality finds.
_RELATIONS = {"1": "<", "2": "<=", "3": "=", "4": ">=", "5": ">", "102": "=", "103": "="}
_PHRASE = "1"
#: Word, key, year, word list, names, free text, document text, local number, string and numeric string.
_AS_WORDS = ("2", "3", "4", "6", "101", "102", "105", "106", "107", "108", "109")
#: The character that masks, by the kind of truncation.
_MASKS = {"101": "#", "104": "?"}

_START = re.compile(r"\s*@(?:attr|attrset|and|or|not|prox|set|term)\s")
_TOKEN = re.compile(r' ?(?:"((?:\\.|[^"\\])*)"|\{((?:\\.|[^}\\])*)\}|([^ "{](?:\\.|[^ ])*))')

Attributes = Mapping[str, str]


class _Token(NamedTuple):
    text: str
    #: In quotes, a word with ``@`` is no keyword.
    quoted: bool


def is_pqf(text: str) -> bool:
    """yaz-client sends what was typed as CQL, whatever it is. No CQL query starts like this."""
    return bool(_START.match(text))


def _tokens(text: str) -> deque[_Token]:
    tokens: deque[_Token] = deque()
    at = 0
    while at < len(text):
        if not (match := _TOKEN.match(text, at)):
            raise Diagnostic(Code.INVALID_OR_UNSUPPORTED_USE_OF_QUOTES, at)
        tokens.append(_Token(re.sub(r"\\(.)", r"\1", match[1] or match[2] or match[3] or ""), not match[3]))
        at = match.end()
    return tokens


def _cql_term(text: str, truncation: str) -> str:
    if truncation in ("2", "3"):
        raise Diagnostic(Code.MASKING_CHARACTER_IN_UNSUPPORTED_POSITION, f"5={truncation}")
    if truncation not in ("1", "100", *_MASKS):
        raise Diagnostic(Code.MASKING_CHARACTER_NOT_SUPPORTED, f"5={truncation}")
    mask = _MASKS.get(truncation)
    term = "".join("*" if one == mask else "\\" * (one in "\\*?^") + one for one in text)
    return term.rstrip() + "*" * (truncation == "1")


def _clause(attributes: Attributes, text: str) -> Clause:
    index = indexes.by_use(attributes.get(_USE, "any"))
    if (relation := _RELATIONS.get(attributes.get(_RELATION, "3"))) is None:
        raise Diagnostic(Code.UNSUPPORTED_RELATION, f"2={attributes[_RELATION]}")
    for kind, known in ((_STRUCTURE, (_PHRASE, *_AS_WORDS)), (_COMPLETENESS, ("1", "2", "3"))):
        if kind in attributes and attributes[kind] not in known:
            raise Diagnostic(Code.QUERY_FEATURE_UNSUPPORTED, f"{kind}={attributes[kind]}")
    whole = attributes.get(_COMPLETENESS, "1") != "1"
    # A number or a whole title starts its field anyway.
    at_start = whole or (index.searches and not any(one.holds_words for one in index.searches))
    if attributes.get(_POSITION, "3") not in (("1", "2", "3") if at_start else ("3",)):
        raise Diagnostic(Code.ANCHORING_CHARACTER_IN_UNSUPPORTED_POSITION, f"3={attributes[_POSITION]}")
    if relation == "=":
        relation = "==" if whole else "adj" if attributes.get(_STRUCTURE) == _PHRASE else "="
    return Clause(index, relation, _cql_term(text, attributes.get(_TRUNCATION, "100")))


class _Reader:
    def __init__(self, text: str) -> None:
        self._tokens = _tokens(indexes.checked_text(text))

    def _take(self) -> _Token:
        if not self._tokens:
            raise Diagnostic(Code.QUERY_SYNTAX_ERROR, "The query ends too early")
        return self._tokens.popleft()

    def _accept(self, *keywords: str) -> str | None:
        if self._tokens and not self._tokens[0].quoted and self._tokens[0].text in keywords:
            return self._take().text
        return None

    def _attribute_set(self) -> None:
        if (name := self._take().text).lower() not in _BIB_1:
            raise Diagnostic(Code.UNSUPPORTED_CONTEXT_SET, name)

    def attributes(self, inherited: Attributes) -> Attributes:
        found = dict(inherited)
        while keyword := self._accept("@attr", "@attrset", "@term"):
            if keyword == "@attrset":
                self._attribute_set()
            elif keyword == "@term":
                self._take()  # The term's type, which text does not need.
            else:
                if len(self._tokens) > 1 and "=" not in self._tokens[0].text and "=" in self._tokens[1].text:
                    self._attribute_set()
                kind, _, value = (written := self._take().text).partition("=")
                if not value:
                    raise Diagnostic(Code.QUERY_SYNTAX_ERROR, f"“{written}” is no attribute such as 1=4")
                if kind not in (_USE, _RELATION, _POSITION, _STRUCTURE, _TRUNCATION, _COMPLETENESS):
                    code = Code.SORT_NOT_SUPPORTED if kind == "7" else Code.QUERY_FEATURE_UNSUPPORTED
                    raise Diagnostic(code, written)
                found[kind] = value
        return found

    def term(self) -> str:
        if self._accept("@prox"):
            raise Diagnostic(Code.PROXIMITY_NOT_SUPPORTED)
        if self._accept("@set"):
            raise Diagnostic(Code.RESULT_SETS_NOT_SUPPORTED)
        return self._take().text

    def query(self, inherited: Attributes, depth: int) -> Query:
        indexes.check_depth(depth)
        attributes = self.attributes(inherited)
        if not (operator := self._accept("@and", "@or", "@not")):
            return indexes.query_of(_clause(attributes, self.term()))
        # A run of one operator is one level, however long, whether it nests to the left or to the right.
        parts: list[Query] = []
        missing = 2
        while missing:
            if (operator != "@not" or not parts) and self._accept(operator):
                missing += 1
            else:
                parts.append(self.query(attributes, depth + 1))
                missing -= 1
        return Combination(operator[1:], tuple(parts))

    def end(self) -> None:
        if self._tokens:
            cause = f"Unexpected “{self._tokens[0].text}”. Put several words in quotes"
            raise Diagnostic(Code.QUERY_SYNTAX_ERROR, cause)


def parse(text: str) -> Query:
    """Raises ``Diagnostic``."""
    reader = _Reader(text)
    query = reader.query({}, 0)
    reader.end()
    indexes.checked_size(query)
    return query


def parse_clause(text: str) -> Clause:
    """Raises ``Diagnostic``."""
    reader = _Reader(text)
    clause = _clause(reader.attributes({}), reader.term())
    reader.end()
    return clause
