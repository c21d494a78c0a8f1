"""The start page's figures through the API."""

from django.conf import settings
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api import inputs
from catalog.api.openapi import operation
from catalog.formats.serial_json.shapes import FLAG, ID, TEXT, Shape, list_of, or_null
from issn import blocks
from issn.access import CentreView
from issn.letters import smtp
from issn.overview import figures, months

_COUNT: Shape = {"type": "integer"}
_IDENTITY = ("name", "code", "country", "isil")


def _answer(**members: Shape) -> Shape:
    return {"type": "object", "properties": members, "required": list(members)}


_OVERVIEW = _answer(
    centre=_answer(**dict.fromkeys(_IDENTITY, TEXT)),
    waiting=_answer(**dict.fromkeys(figures.QUEUES, _COUNT)),
    numbers=_answer(used=_COUNT, free=_COUNT, low=FLAG, next=or_null(TEXT)),
    mail_configured=FLAG,
    assignments=list_of(_answer(month=TEXT, total=_COUNT, **dict.fromkeys(months.MEDIA, _COUNT))),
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
                "centre": {name: getattr(settings, f"KEYTITLE_CENTRE_{name.upper()}") for name in _IDENTITY},
                "waiting": figures.waiting(),
                "numbers": {
                    "used": stock.used,
                    "free": stock.free,
                    "low": stock.is_low,
                    "next": blocks.next_number(),
                },
                "mail_configured": smtp.configured(),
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
