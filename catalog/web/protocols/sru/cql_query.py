"""Parsing CQL into the register's own queries, and into XCQL for the echo of the request."""

import threading
import unicodedata
from functools import cache
from typing import Any, NamedTuple, NoReturn

from cql.lexer import CQLLexer
from cql.parser import CQLParser12, CQLQuery, CQLTriple

from catalog.record.tidying import UNSTORABLE
from catalog.search.query import Combination, Query, Term
from catalog.search.results import Order
from catalog.web.metadata.markup import Xml, element
from catalog.web.protocols.sru import indexes, sorting
from catalog.web.protocols.sru.diagnostics import Code, Diagnostic

_LONGEST_QUERY = 10_000
_DEEPEST = 30
#: Each number costs a query. A clause may look in up to five indexes.
_MOST_TERMS = 500
#: In XCQL each operator nests two elements, and clients' parsers refuse deep documents.
_MOST_ECHOED_TERMS = 40

# Building the parser takes far longer than a search, so threads take turns with one.
_parsing = threading.Lock()


class Parsed(NamedTuple):
    query: Query
    order: Order | None
    #: None for a long query.
    xcql: Xml | None


# The library's own handlers would put each client's typing error in the server's error log.
class _Lexer(CQLLexer):
    def t_error(self, token: Any) -> NoReturn:
        raise Diagnostic(Code.INVALID_OR_UNSUPPORTED_USE_OF_QUOTES, token.lexpos)


class _Parser(CQLParser12):
    def p_error(self, token: Any) -> NoReturn:
        cause = f"Unexpected “{token.value}” at {token.lexpos + 1}" if token else "The query ends too early"
        raise Diagnostic(Code.QUERY_SYNTAX_ERROR, cause)


@cache
def _parser() -> _Parser:
    lexer, parser = _Lexer(), _Parser()
    lexer.build()
    parser.build(lexer)  # type: ignore[arg-type]  # Annotated with the lexer's inner class.
    return parser


def _checked(node: Any) -> Any:
    while isinstance(node, CQLQuery):
        node = node.root
    for prefix in node.prefixes:
        if indexes.CONTEXT_SETS.get((prefix.prefix or "").lower()) != prefix.uri:
            raise Diagnostic(Code.UNSUPPORTED_CONTEXT_SET, prefix.uri)
    return node


def _operator(triple: Any) -> str:
    if triple.operator.value.lower() == "prox":
        raise Diagnostic(Code.PROXIMITY_NOT_SUPPORTED)
    if triple.operator.modifiers:
        raise Diagnostic(Code.UNSUPPORTED_BOOLEAN_MODIFIER, triple.operator.modifiers[0].name)
    return triple.operator.value.lower()


def _translate(node: Any, depth: int) -> Query:
    if depth > _DEEPEST:
        raise Diagnostic(Code.INVALID_OR_UNSUPPORTED_USE_OF_PARENTHESES, f"More than {_DEEPEST} levels")
    node = _checked(node)
    if isinstance(node, CQLTriple):
        # A run of one operator is one level, however long.
        operator, operands = _operator(node), []
        while isinstance(node, CQLTriple) and _operator(node) == operator:
            operands.append(node.right)
            node = _checked(node.left)
        return Combination(operator, tuple(_translate(part, depth + 1) for part in (node, *operands[::-1])))
    if node.relation is None:
        return indexes.clause(indexes.SERVER_CHOICE, "=", node.term)
    if node.relation.modifiers:
        raise Diagnostic(Code.UNSUPPORTED_RELATION_MODIFIER, node.relation.modifiers[0].name)
    return indexes.clause(str(node.index), str(node.relation.comparitor), node.term)


def _size(query: Query) -> int:
    return 1 if isinstance(query, Term) else max(1, sum(map(_size, query.parts)))


def _order(node: Any) -> Order | None:
    if not (keys := _checked(node).sortSpecs):
        return None
    key = sorting.only_key(keys)
    return sorting.sort_by(str(key.index), [str(modifier.name) for modifier in key.modifiers or ()])


def parse(text: str) -> Parsed:
    """Raises ``Diagnostic``."""
    if len(text) > _LONGEST_QUERY:
        raise Diagnostic(Code.TOO_MANY_CHARACTERS_IN_QUERY, _LONGEST_QUERY)
    text = " ".join(text.split())
    if UNSTORABLE.search(text):
        raise Diagnostic(Code.QUERY_SYNTAX_ERROR, "The query holds a control character")
    with _parsing:
        tree = _parser().parse(unicodedata.normalize("NFC", text))
    query = _translate(tree, 0)
    if (size := _size(query)) > _MOST_TERMS:
        raise Diagnostic(Code.TOO_MANY_BOOLEAN_OPERATORS_IN_QUERY, _MOST_TERMS)
    return Parsed(query, _order(tree), _xcql(tree) if size <= _MOST_ECHOED_TERMS else None)


_XCQL_NAMESPACE = "http://www.loc.gov/zing/cql/xcql/"


def _xcql(node: Any, xmlns: str | None = _XCQL_NAMESPACE) -> Xml:
    """For a query that was accepted, and so has no modifiers."""
    node = _checked(node)
    if isinstance(node, CQLTriple):
        return element(
            "triple",
            element("boolean", element("value", node.operator.value.lower())),
            element("leftOperand", _xcql(node.left, None)),
            element("rightOperand", _xcql(node.right, None)),
            xmlns=xmlns,
        )
    relation = str(node.relation.comparitor) if node.relation else "="
    return element(
        "searchClause",
        element("index", str(node.index or indexes.SERVER_CHOICE)),
        element("relation", element("value", relation)),
        element("term", node.term),
        xmlns=xmlns,
    )
