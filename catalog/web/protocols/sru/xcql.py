"""A parsed query as XML, without which SRU's schema allows no echo of the request."""

from typing import Any

from cql.parser import CQLQuery, CQLTriple

from catalog.web.metadata.markup import Xml, element

_NAMESPACE = "http://www.loc.gov/zing/cql/xcql/"


def written(node: Any, xmlns: str | None = _NAMESPACE) -> Xml:
    """For a query that was accepted, and so has no modifiers."""
    while isinstance(node, CQLQuery):
        node = node.root
    if isinstance(node, CQLTriple):
        return element(
            "triple",
            element("boolean", element("value", node.operator.value.lower())),
            element("leftOperand", written(node.left, None)),
            element("rightOperand", written(node.right, None)),
            xmlns=xmlns,
        )
    relation = str(node.relation.comparitor) if node.relation else "="
    return element(
        "searchClause",
        element("index", str(node.index or "cql.serverChoice")),
        element("relation", element("value", relation)),
        element("term", node.term),
        xmlns=xmlns,
    )
