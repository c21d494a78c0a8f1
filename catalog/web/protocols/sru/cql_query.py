"""Parsing CQL into the register's own queries, and into XCQL for the echo of the request."""

import re
import threading
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple, NoReturn

from cql.lexer import CQLLexer
from cql.parser import CQLParser12, CQLQuery, CQLRelation, CQLSearchClause, CQLTriple

from catalog.search.query import Combination, Query
from catalog.search.results import Order
from catalog.web.metadata.markup import Xml, element, escaped
from catalog.web.protocols.sru import indexes, sorting
from catalog.web.protocols.sru.diagnostics import Code, Diagnostic

#: In XCQL each operator nests two elements, and clients' parsers refuse deep documents.
_MOST_ECHOED_TERMS = 40

# Building the parser takes far longer than a search, so threads take turns with one.
_parsing = threading.Lock()
#: Most queries are one index, an equals sign and a term, which needs no grammar.
_ONE_CLAUSE = re.compile(r'([A-Za-z]+(?:\.[A-Za-z]+)?) ?(==?) ?(?:([^\s()=<>"/]+)|"([^"\\]+)")').fullmatch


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


def _unwrapped(node: Any) -> Any:
    while isinstance(node, CQLQuery):
        node = node.root
    return node


def _in_scope(node: Any, outer: Mapping[str, str]) -> Mapping[str, str]:
    """The context sets by prefix. The parser lists the assignments of inner brackets first."""
    prefixes = dict(outer)
    for assigned in reversed(node.prefixes):
        if assigned.uri not in indexes.SETS_BY_IDENTIFIER:
            raise Diagnostic(Code.UNSUPPORTED_CONTEXT_SET, assigned.uri)
        prefixes[(assigned.prefix or "").lower()] = indexes.SETS_BY_IDENTIFIER[assigned.uri]
    return prefixes


def _operator(triple: Any) -> str:
    if triple.operator.value.lower() == "prox":
        raise Diagnostic(Code.PROXIMITY_NOT_SUPPORTED)
    if triple.operator.modifiers:
        raise Diagnostic(Code.UNSUPPORTED_BOOLEAN_MODIFIER, triple.operator.modifiers[0].name)
    return triple.operator.value.lower()


def _clause(node: Any, prefixes: Mapping[str, str]) -> indexes.Clause:
    if node.relation is None:
        return indexes.Clause(indexes.by_name(indexes.SERVER_CHOICE), "=", node.term)
    if node.relation.modifiers:
        raise Diagnostic(Code.UNSUPPORTED_RELATION_MODIFIER, node.relation.modifiers[0].name)
    return indexes.Clause(
        indexes.by_name(str(node.index), prefixes), str(node.relation.comparitor), node.term
    )


def _translate(node: Any, outer: Mapping[str, str], depth: int) -> Query:
    indexes.check_depth(depth)
    node = _unwrapped(node)
    prefixes = _in_scope(node, outer)
    if not isinstance(node, CQLTriple):
        return indexes.query_of(_clause(node, prefixes))
    # A run of one operator is one level, however long.
    operator, operands, left = _operator(node), [node.right], _unwrapped(node.left)
    while isinstance(left, CQLTriple) and _operator(left) == operator and not left.prefixes:
        operands.append(left.right)
        left = _unwrapped(left.left)
    return Combination(
        operator, tuple(_translate(part, prefixes, depth + 1) for part in (left, *operands[::-1]))
    )


def _order(node: Any) -> Order | None:
    if not node.sortSpecs:
        return None
    key, prefixes = sorting.only_key(node.sortSpecs), _in_scope(node, {})

    def resolved(name: Any) -> str:
        prefix, dot, base = str(name).rpartition(".")
        return prefixes.get(prefix.lower(), prefix) + dot + base if dot else base

    return sorting.sort_by(resolved(key.index), [resolved(one.name) for one in key.modifiers or ()])


def _tree(text: str) -> Any:
    text = indexes.checked_text(text)
    if clause := _ONE_CLAUSE(text):
        index, relation, bare, quoted = clause.groups("")
        if CQLLexer.reserved.keys().isdisjoint((index.lower(), bare.lower())):
            return CQLSearchClause(bare or quoted, index, CQLRelation(relation))
    with _parsing:
        return _unwrapped(_parser().parse(text))


def parse(text: str) -> Parsed:
    """Raises ``Diagnostic``."""
    tree = _tree(text)
    query = _translate(tree, {}, 0)
    is_short = indexes.checked_size(query) <= _MOST_ECHOED_TERMS
    return Parsed(query, _order(tree), _xcql(tree) if is_short else None)


def parse_clause(text: str) -> indexes.Clause:
    """Raises ``Diagnostic``."""
    if isinstance(tree := _tree(text), CQLTriple):
        raise Diagnostic(Code.QUERY_SYNTAX_ERROR, "A scan takes one clause")
    return _clause(tree, _in_scope(tree, {}))


_XCQL_NAMESPACE = "http://www.loc.gov/zing/cql/xcql/"


def _xcql(node: Any, xmlns: str | None = _XCQL_NAMESPACE) -> Xml:
    """For a query that was accepted, and so has no modifiers."""
    node = _unwrapped(node)
    assigned = [
        element("prefix", element("name", one.prefix), element("identifier", one.uri))
        for one in reversed(node.prefixes)
    ]
    if isinstance(node, CQLTriple):
        operand = element(
            "triple",
            element("boolean", element("value", node.operator.value.lower())),
            element("leftOperand", _xcql(node.left, None)),
            element("rightOperand", _xcql(node.right, None)),
            xmlns=xmlns,
        )
    else:
        relation = str(node.relation.comparitor) if node.relation else "="
        declaration = f' xmlns="{xmlns}"' if xmlns else ""
        operand = Xml(
            f"<searchClause{declaration}><index>{escaped(str(node.index or indexes.SERVER_CHOICE))}</index>"
            f"<relation><value>{escaped(relation)}</value></relation>"
            f"<term>{escaped(node.term)}</term></searchClause>"
        )
    return Xml(element("prefixes", *assigned, xmlns=xmlns) + operand) if assigned else operand
