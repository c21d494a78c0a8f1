"""The start page's figures through the API."""

from django.conf import settings
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from catalog import mail
from catalog.formats.json.shapes import FLAG, ID, TEXT, Shape, list_of, or_null
from catalog.web.api import inputs
from catalog.web.api.components import answer_of
from catalog.web.api.openapi import operation
from issn.access import CentreView
from issn.numbers import blocks
from issn.overview import figures, months

_COUNT: Shape = {"type": "integer"}
_OVERVIEW = answer_of(
    {
        "centre": answer_of(dict.fromkeys(("name", "code", "country", "isil"), TEXT)),
        "waiting": answer_of(dict.fromkeys(figures.QUEUES, _COUNT)),
        "numbers": answer_of({"used": _COUNT, "free": _COUNT, "low": FLAG, "next_issn": or_null(TEXT)}),
        "mail_configured": FLAG,
        "assignments": list_of(answer_of({"month": TEXT} | dict.fromkeys((*months.MEDIA, "total"), _COUNT))),
    }
)


class Overview(CentreView):
    @operation(
        "centre",
        "Read the ISSN centre's overview",
        {200: _OVERVIEW},
        [400],
        parameters=[OpenApiParameter("months", ID | {"maximum": months.MOST}, default=months.DEFAULT)],
        writes=True,
    )
    def get(self, request: Request) -> Response:
        """Counts in `waiting` stop at 10001, which means more than 10,000."""
        count = inputs.number(inputs.parameters(request, ["months"]), "months", months.MOST)
        stock = blocks.stock()
        return Response(
            {
                "centre": {
                    "name": settings.KEYTITLE_CENTRE_NAME,
                    "code": settings.KEYTITLE_CENTRE_CODE,
                    "country": settings.KEYTITLE_CENTRE_COUNTRY,
                    "isil": settings.KEYTITLE_CENTRE_ISIL,
                },
                "waiting": figures.waiting(),
                "numbers": {
                    "used": stock.used,
                    "free": stock.free,
                    "low": stock.is_low,
                    "next_issn": blocks.next_number(),
                },
                "mail_configured": mail.configured(),
                "assignments": [
                    {
                        "month": month.name,
                        **dict(zip(months.MEDIA, month.counts, strict=True)),
                        "total": month.total,
                    }
                    for month in months.last(count or months.DEFAULT)
                ],
            }
        )
