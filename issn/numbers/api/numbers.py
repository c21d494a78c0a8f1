"""The centre's blocks and its ledger."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.formats.json.shapes import FLAG, ID, TEXT, list_of, object_of, one_of, or_null
from catalog.record import issn
from catalog.web.api import inputs
from catalog.web.api.components import answer_of
from catalog.web.api.inputs import body_of
from catalog.web.api.openapi import operation, paging
from issn.access import CentreView
from issn.models import Cancellation, LedgerEntry
from issn.numbers import blocks
from issn.numbers.api.documents import TIME, page_of

_PAGE_SIZE = 100
_LARGEST_PAGE = 1_000
_COUNT = {"type": "integer"}
_NEW_BLOCK = object_of({"first": TEXT, "last": TEXT, "note": TEXT}, ["first", "last"])
_BLOCK = answer_of(
    {"id": ID, "first": TEXT, "last": TEXT, "size": _COUNT, "used": _COUNT, "free": _COUNT}
    | {"registered_at": TIME, "registered_by": TEXT, "note": TEXT}
)
_STOCK = answer_of(
    {"results": list_of(_BLOCK), "used": _COUNT, "free": _COUNT, "low": FLAG, "next_issn": or_null(TEXT)}
)
_ENTRY = {
    "issn": TEXT,
    "origin": one_of(LedgerEntry.Origin.values),
    "serial_id": or_null(ID),
    **dict.fromkeys(("key_title", "medium", "actor", "note"), TEXT),
    "at": TIME,
}
_CANCELLATION = {"reason": TEXT, "replaced_by": or_null(TEXT), "actor": TEXT, "at": TIME}
_LEDGER_PARAMETERS = [
    OpenApiParameter("issn"),
    OpenApiParameter("serial", ID),
    *paging("after", _PAGE_SIZE, _LARGEST_PAGE),
]


def _block_document(use: blocks.BlockUse) -> dict[str, Any]:
    block = use.block
    return {
        "id": block.pk,
        "first": block.first_issn,
        "last": block.last_issn,
        "size": block.size,
        "used": use.used,
        "free": use.free,
        "registered_at": block.registered_at,
        "registered_by": block.registered_by,
        "note": block.note,
    }


def _cancellation_document(one: Cancellation) -> dict[str, Any]:
    return {"reason": one.reason, "replaced_by": one.replacement or None, "actor": one.actor, "at": one.at}


class Blocks(CentreView):
    @operation("blocks", "List the blocks", {200: _STOCK}, [], writes=True)
    def get(self, request: Request) -> Response:
        """In the order in which they are used. `low` says that it is time to ask for another."""
        stock = blocks.stock()
        return Response(
            {
                "results": list(map(_block_document, stock.blocks)),
                "used": stock.used,
                "free": stock.free,
                "low": stock.is_low,
                "next_issn": blocks.next_number(),
            }
        )

    @operation(
        "add_block", "Register a block", {201: _BLOCK}, [409], body={inputs.JSON: _NEW_BLOCK}, writes=True
    )
    def post(self, request: Request) -> Response:
        """Numbers of it that records hold, or once held, count as used."""
        block = blocks.register(self.actor, **body_of(request, _NEW_BLOCK))
        return Response(
            next(_block_document(use) for use in blocks.stock().blocks if use.block == block), 201
        )


class Ledger(CentreView):
    @operation(
        "ledger",
        "Read the ledger",
        {200: page_of(answer_of(_ENTRY | {"cancellation": or_null(answer_of(_CANCELLATION))}))},
        [400],
        parameters=_LEDGER_PARAMETERS,
        writes=True,
    )
    def get(self, request: Request) -> Response:
        """Every number of the centre's that is no longer free, in the order of the numbers."""
        given = inputs.parameters(request, [parameter.name for parameter in _LEDGER_PARAMETERS])
        size = inputs.number(given, "limit", _LARGEST_PAGE) or _PAGE_SIZE
        entries = LedgerEntry.objects.filter(ordinal__gt=inputs.number(given, "after") or 0)
        if typed := given.get("issn"):
            entries = entries.filter(ordinal=issn.ordinal(blocks.valid_issn(typed, "issn")))
        if serial_id := inputs.number(given, "serial"):
            entries = entries.filter(serial=serial_id)
        found = list(entries.order_by("ordinal")[: size + 1])
        cancellations = {
            one.issn: _cancellation_document(one)
            for one in Cancellation.objects.filter(issn__in=[entry.issn for entry in found]).order_by("pk")
        }
        results = [
            {name: getattr(entry, name) for name in _ENTRY} | {"cancellation": cancellations.get(entry.issn)}
            for entry in found[:size]
        ]
        last = found[size - 1].ordinal if len(found) > size else None
        return Response({"results": results, "next": inputs.address_with(request, "after", last)})
