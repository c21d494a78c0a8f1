"""The start page's figures through the API."""

from django.conf import settings
from drf_spectacular.utils import OpenApiParameter, inline_serializer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import IntegerField, Serializer

from catalog import mail
from catalog.formats.json.shapes import ID
from catalog.web import parameters
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Flag, Text
from issn.access import CentreView
from issn.numbers import blocks
from issn.numbers.api.ledger import StockSerializer
from issn.overview import figures, months


class CentreSerializer(Serializer):
    name = Text(source="KEYTITLE_CENTRE_NAME")
    code = Text(source="KEYTITLE_CENTRE_CODE")
    country = Text(source="KEYTITLE_CENTRE_COUNTRY")
    isil = Text(source="KEYTITLE_CENTRE_ISIL")


class OverviewSerializer(Serializer):
    centre = CentreSerializer()
    waiting = inline_serializer("Waiting", {name: IntegerField() for name in figures.QUEUES})
    numbers = StockSerializer()
    mail_configured = Flag()
    assignments = inline_serializer(
        "Month", {"month": Text(), **{name: IntegerField() for name in (*months.MEDIA, "total")}}, many=True
    )


class Overview(CentreView):
    @operation(
        "centre",
        "Read the ISSN centre's overview",
        OverviewSerializer,
        [400],
        parameters=[OpenApiParameter("months", ID | {"maximum": months.MOST}, default=months.DEFAULT)],
    )
    def get(self, request: Request) -> Response:
        """Counts in `waiting` stop at 10001, which means more than 10,000."""
        given = parameters.only_known(request.GET, ["months"])
        count = parameters.optional_number(given, "months", least=1, most=months.MOST)
        overview = {
            "centre": settings,
            "waiting": figures.waiting(),
            "numbers": blocks.stock(),
            "mail_configured": mail.configured(),
            "assignments": [
                dict(zip(months.MEDIA, month.counts, strict=True), month=month.name, total=month.total)
                for month in months.most_recent(count or months.DEFAULT)
            ],
        }
        return Response(OverviewSerializer(overview).data)
