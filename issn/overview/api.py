"""The start page's and the year's figures through the API."""

from typing import Any

from django.conf import settings
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, inline_serializer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import DateField, FloatField, IntegerField, Serializer

from catalog import mail
from catalog.formats.json.shapes import ID
from catalog.models.appearance import centre_name
from catalog.web import parameters
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Flag, Text
from issn.access import CentreView
from issn.numbers import blocks
from issn.numbers.api.ledger import StockSerializer
from issn.overview import figures, months, statistics


class CentreSerializer(Serializer):
    name = Text()
    code = Text()
    country = Text()
    isil = Text()


class MonthSerializer(Serializer):
    month = Text()

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), **{name: IntegerField() for name in (*months.MEDIA, "total")}}

    def to_representation(self, instance: months.Month) -> dict[str, Any]:
        counts = dict(zip(months.MEDIA, instance.counts, strict=True))
        return {"month": instance.name, **counts, "total": instance.total}


class OverviewSerializer(Serializer):
    centre = CentreSerializer()
    waiting = inline_serializer("Waiting", {name: IntegerField() for name in figures.QUEUES})
    numbers = StockSerializer()
    mail_configured = Flag()
    assignments = MonthSerializer(many=True)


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
            "centre": {
                "name": centre_name(),
                "code": settings.KEYTITLE_CENTRE_CODE,
                "country": settings.KEYTITLE_CENTRE_COUNTRY,
                "isil": settings.KEYTITLE_CENTRE_ISIL,
            },
            "waiting": figures.waiting(),
            "numbers": blocks.stock(),
            "mail_configured": mail.configured(),
            "assignments": months.most_recent(count or months.DEFAULT),
        }
        return Response(OverviewSerializer(overview).data)


class ShareSerializer(Serializer):
    code = Text(source="value")
    name = Text()
    assigned = IntegerField()


class PublisherShareSerializer(Serializer):
    id = IntegerField(source="value", allow_null=True)
    name = Text()
    assigned = IntegerField()


class ApplicationFiguresSerializer(Serializer):
    received = IntegerField()
    approved = IntegerField()
    rejected = IntegerField()
    undecided = IntegerField()
    days_to_decide = inline_serializer(
        "DaysToDecide",
        {name: FloatField() for name in ("median", "mean", "percentile_90", "longest")},
        allow_null=True,
    )


class ForecastSerializer(Serializer):
    free = IntegerField()
    assigned_a_year = IntegerField()
    days_left = IntegerField(allow_null=True)
    lasts_until = DateField(allow_null=True)


class StatisticsSerializer(Serializer):
    year = IntegerField()
    assigned = IntegerField()
    cancelled_since = IntegerField()
    cancelled = IntegerField()
    by_month = MonthSerializer(many=True)
    by_medium = ShareSerializer(many=True)
    by_kind = ShareSerializer(many=True)
    by_language = ShareSerializer(many=True)
    by_publisher = PublisherShareSerializer(many=True)
    applications = ApplicationFiguresSerializer()
    stock = ForecastSerializer()


class Statistics(CentreView):
    @operation(
        "statistics",
        "Read a year's figures",
        StatisticsSerializer,
        [400],
        parameters=[OpenApiParameter("year", int, description="By default the present one.")],
    )
    def get(self, request: Request) -> Response:
        """`assigned` counts every number given in that year, also if it was cancelled since."""
        year = parameters.year(parameters.only_known(request.GET, ["year"])) or timezone.localdate().year
        return Response(StatisticsSerializer(statistics.report(year)).data)
