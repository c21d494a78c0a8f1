"""The centre's numbers: its blocks, its ledger, and the withheld numbers with their release."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema_field, inline_serializer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import DateTimeField, IntegerField, Serializer, SerializerMethodField

from catalog.formats.json.shapes import ID
from catalog.record import issn
from catalog.record.tidying import UNSTORABLE
from catalog.web import parameters
from catalog.web.api import bodies
from catalog.web.api.lists import ListQuery, listing, page_response
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Body, Flag, Id, ListOf, ModelAnswer, Text, TextOrNull
from issn.access import CentreView
from issn.models import Cancellation, LedgerEntry, Release
from issn.numbers import blocks, withheld

_LEDGER = ListQuery([OpenApiParameter("issn"), OpenApiParameter("serial", ID)])
_WITHHELD = ListQuery([OpenApiParameter("mentioned_by")])
_RELEASES = ListQuery([OpenApiParameter("issn")])


class NewBlockSerializer(Body):
    first = Text()
    last = Text()
    note = Text(required=False)


class BlockSerializer(Serializer):
    id = Id()
    first = Text(source="first_issn")
    last = Text(source="last_issn")
    size = IntegerField()
    used = IntegerField()
    free = IntegerField()
    registered_at = DateTimeField()
    registered_by = Text()
    note = Text()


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
    @operation("blocks", "List the blocks", BlocksSerializer)
    def get(self, request: Request) -> Response:
        """In the order in which they are used. `low` says that it is time to ask for another."""
        return Response(BlocksSerializer(blocks.stock()).data)

    @operation("add_block", "Register a block", {201: BlockSerializer}, [409], body=NewBlockSerializer)
    def post(self, request: Request) -> Response:
        """Numbers of it that records hold, or once held, count as used."""
        block = blocks.register(self.actor, **bodies.read(request, NewBlockSerializer))
        return Response(BlockSerializer(blocks.with_use().get(pk=block.pk)).data, 201)


class Ledger(CentreView):
    @listing("ledger", "Read the ledger", LedgerEntrySerializer, _LEDGER)
    def get(self, request: Request) -> Response:
        """Every number of the centre's that is no longer free, in the order of the numbers."""
        given, entries = _LEDGER.read(request), LedgerEntry.objects.all()
        if typed := given.get("issn"):
            entries = entries.filter(ordinal=issn.ordinal(blocks.valid_issn(typed, "issn")))
        if serial_id := parameters.optional_number(given, "serial", least=1):
            entries = entries.filter(serial=serial_id)
        page = _LEDGER.page(request, entries)
        cancelled = Cancellation.objects.filter(issn__in=[entry.issn for entry in page.rows]).order_by("pk")
        cancellations = {one.issn: one for one in cancelled}
        return page_response(request, page, LedgerEntrySerializer, cancellations=cancellations)


class Withheld(CentreView):
    @listing("withheld", "List the withheld numbers", WithheldNumberSerializer, _WITHHELD)
    def get(self, request: Request) -> Response:
        """Those that records only mentioned. One whose `held_by` is empty can be released."""
        entries = withheld.mentions()
        if account := _WITHHELD.read(request).get("mentioned_by"):
            entries = entries.filter(actor=UNSTORABLE.sub(" ", account))
        page = _WITHHELD.page(request, entries)
        return page_response(request, page, WithheldNumberSerializer, holders=withheld.holders(page.rows))


class Releases(CentreView):
    @listing("releases", "List the releases", ReleaseSerializer, _RELEASES)
    def get(self, request: Request) -> Response:
        """The oldest comes first. A released number may have been assigned since."""
        releases = Release.objects.all()
        if typed := _RELEASES.read(request).get("issn"):
            releases = releases.filter(issn=blocks.valid_issn(typed, "issn"))
        return page_response(request, _RELEASES.page(request, releases), ReleaseSerializer)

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
