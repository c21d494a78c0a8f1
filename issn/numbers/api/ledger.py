"""The centre's numbers: its blocks, its ledger, and the withheld numbers with their release."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema_field, inline_serializer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import (
    DateTimeField,
    IntegerField,
    Serializer,
    SerializerMethodField,
)

from catalog.formats.json.shapes import ID
from catalog.record import issn
from catalog.record.tidying import UNSTORABLE
from catalog.web.api import bodies, inputs
from catalog.web.api.openapi import operation, paging
from catalog.web.api.serializers import (
    Body,
    Flag,
    Id,
    ListOf,
    ModelAnswer,
    Text,
    TextOrNull,
    page_of,
)
from issn.access import CentreView
from issn.models import Cancellation, LedgerEntry, Release
from issn.numbers import blocks, withheld

_PAGE_SIZE = 100
_LARGEST_PAGE = 1_000
_PAGING = paging("after", _PAGE_SIZE, _LARGEST_PAGE)
_LEDGER_PARAMETERS = [OpenApiParameter("issn"), OpenApiParameter("serial", ID), *_PAGING]


class NewBlockSerializer(Body):
    first = Text()
    last = Text()
    note = Text(required=False)


class BlockSerializer(Serializer):
    id = Id(source="block.pk")
    first = Text(source="block.first_issn")
    last = Text(source="block.last_issn")
    size = IntegerField(source="block.size")
    used = IntegerField()
    free = IntegerField()
    registered_at = DateTimeField(source="block.registered_at")
    registered_by = Text(source="block.registered_by")
    note = Text(source="block.note")


class StockSerializer(Serializer):
    used = IntegerField()
    free = IntegerField()
    low = Flag(source="is_low")
    next_issn = SerializerMethodField()

    def get_next_issn(self, stock: blocks.Stock) -> str | None:
        return blocks.next_number()


class BlocksSerializer(StockSerializer):
    results = BlockSerializer(many=True, source="blocks")


class CancellationSerializer(ModelAnswer):
    replaced_by = TextOrNull(source="replacement")

    class Meta:
        model = Cancellation
        fields = ["reason", "replaced_by", "actor", "at"]


class LedgerEntrySerializer(ModelAnswer):
    serial_id = Id(allow_null=True)
    cancellation = SerializerMethodField()

    class Meta:
        model = LedgerEntry
        fields = ["issn", "origin", "serial_id", "key_title", "medium", "actor", "note", "at", "cancellation"]

    @extend_schema_field(CancellationSerializer(allow_null=True))
    def get_cancellation(self, entry: LedgerEntry) -> dict[str, Any] | None:
        found = self.context["cancellations"].get(entry.issn)
        return found and CancellationSerializer(found).data


class WithheldNumberSerializer(Serializer):
    issn = Text()
    serial_id = Id(allow_null=True)
    mentioned_by = Text(source="actor")
    mentioned_at = DateTimeField(source="at")
    held_by = SerializerMethodField()

    def get_held_by(self, entry: LedgerEntry) -> list[int]:
        return [serial.pk for serial in self.context["holders"][entry.issn]]


class NewReleaseSerializer(Body):
    issns = ListOf(Text(), max_length=withheld.MOST_AT_ONCE)
    reason = Text()


class ReleaseSerializer(ModelAnswer):
    serial_id = Id(allow_null=True)

    class Meta:
        model = Release
        fields = ["issn", "serial_id", "mentioned_by", "mentioned_at", "actor", "at", "reason"]


class Blocks(CentreView):
    @operation("blocks", "List the blocks", {200: BlocksSerializer}, [])
    def get(self, request: Request) -> Response:
        """In the order in which they are used. `low` says that it is time to ask for another."""
        return Response(BlocksSerializer(blocks.stock()).data)

    @operation("add_block", "Register a block", {201: BlockSerializer}, [409], body=NewBlockSerializer)
    def post(self, request: Request) -> Response:
        """Numbers of it that records hold, or once held, count as used."""
        block = blocks.register(self.actor, **bodies.read(request, NewBlockSerializer))
        [use] = (use for use in blocks.stock().blocks if use.block == block)
        return Response(BlockSerializer(use).data, 201)


class Ledger(CentreView):
    @operation(
        "ledger",
        "Read the ledger",
        {200: page_of(LedgerEntrySerializer, "Ledger")},
        [400],
        parameters=_LEDGER_PARAMETERS,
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
        cancelled = Cancellation.objects.filter(issn__in=[entry.issn for entry in found]).order_by("pk")
        context = {"cancellations": {one.issn: one for one in cancelled}}
        results = LedgerEntrySerializer(found[:size], many=True, context=context).data
        last = found[size - 1].ordinal if len(found) > size else None
        return Response({"results": results, "next": inputs.address_with(request, "after", last)})


class Withheld(CentreView):
    @operation(
        "withheld",
        "List the withheld numbers",
        {200: page_of(WithheldNumberSerializer, "Withheld")},
        [400],
        parameters=[OpenApiParameter("mentioned_by"), *_PAGING],
    )
    def get(self, request: Request) -> Response:
        """Those that records only mentioned. One whose `held_by` is empty can be released."""
        given = inputs.parameters(request, ["mentioned_by", "limit", "after"])
        size = inputs.number(given, "limit", _LARGEST_PAGE) or _PAGE_SIZE
        entries = withheld.mentions().filter(pk__gt=inputs.number(given, "after") or 0)
        if account := given.get("mentioned_by"):
            entries = entries.filter(actor=UNSTORABLE.sub(" ", account))
        found = list(entries[: size + 1])
        context = {"holders": withheld.holders(found)}
        results = WithheldNumberSerializer(found[:size], many=True, context=context).data
        last = found[size - 1].pk if len(found) > size else None
        return Response({"results": results, "next": inputs.address_with(request, "after", last)})


class Releases(CentreView):
    @operation(
        "releases",
        "List the releases",
        {200: page_of(ReleaseSerializer, "Releases")},
        [400],
        parameters=[OpenApiParameter("issn"), *_PAGING],
    )
    def get(self, request: Request) -> Response:
        """The oldest comes first. A released number may have been assigned since."""
        given = inputs.parameters(request, ["issn", "limit", "after"])
        size = inputs.number(given, "limit", _LARGEST_PAGE) or _PAGE_SIZE
        releases = Release.objects.filter(pk__gt=inputs.number(given, "after") or 0)
        if typed := given.get("issn"):
            releases = releases.filter(issn=blocks.valid_issn(typed, "issn"))
        found = list(releases.order_by("pk")[: size + 1])
        last = found[size - 1].pk if len(found) > size else None
        results = ReleaseSerializer(found[:size], many=True).data
        return Response({"results": results, "next": inputs.address_with(request, "after", last)})

    @operation(
        "release",
        "Release withheld numbers",
        {201: inline_serializer("Released", {"results": ReleaseSerializer(many=True)})},
        [409],
        body=NewReleaseSerializer,
    )
    def post(self, request: Request) -> Response:
        """All or none. They are free again, and are the next to be assigned."""
        body = bodies.read(request, NewReleaseSerializer)
        releases = withheld.release(self.actor, body["issns"], body["reason"])
        return Response({"results": ReleaseSerializer(releases, many=True).data}, 201)
