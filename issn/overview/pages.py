"""The centre's start page, and its chart's figures as a file."""

import csv

from django.conf import settings
from django.contrib.humanize.templatetags.humanize import intcomma
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from catalog import mail
from issn.access import centre_actor
from issn.letters import outbox
from issn.numbers import blocks
from issn.overview import figures, months

_MEDIA = dict(zip(months.MEDIA, (_("Print"), _("Online"), _("Other media")), strict=True))


def _shown(count: int) -> str:
    return intcomma(min(count, figures.COUNT_LIMIT)) + ("+" if count > figures.COUNT_LIMIT else "")


@require_safe
def start(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    stock = blocks.stock()
    context = {
        "centre_name": settings.KEYTITLE_CENTRE_NAME,
        "waiting": {name: _shown(count) for name, count in figures.waiting().items()},
        "stock": stock,
        "next_number": blocks.next_number(),
        "mail_configured": mail.configured(),
        "mail_trouble": outbox.trouble(),
        "chart": months.chart(months.most_recent(months.DEFAULT)),
        "media": _MEDIA,
    }
    return render(request, "issn/overview/start.html", context)


@require_safe
def assignments(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    headers = {"Content-Disposition": 'attachment; filename="assignments.csv"'}
    response = HttpResponse(content_type="text/csv; charset=utf-8", headers=headers)
    writer = csv.writer(response)
    writer.writerow(["month", *months.MEDIA, "total"])
    writer.writerows([month.name, *month.counts, month.total] for month in months.since_first())
    return response
