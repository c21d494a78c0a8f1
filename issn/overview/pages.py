"""The centre's start page and the year's figures, each also as a file."""

import csv

from django.contrib.humanize.templatetags.humanize import intcomma
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from catalog import mail
from catalog.web import parameters
from catalog.web.downloads import download
from issn.access import centre_actor
from issn.letters import outbox
from issn.numbers import blocks
from issn.overview import figures, months, statistics, workbook

#: The rest of a long list folds away.
_CHARTED_ROWS = 8


def _shown(count: int) -> str:
    return intcomma(min(count, figures.COUNT_LIMIT)) + ("+" if count > figures.COUNT_LIMIT else "")


@require_safe
def start(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    stock = blocks.stock()
    context = {
        "waiting": {name: _shown(count) for name, count in figures.waiting().items()},
        "stock": stock,
        "next_number": blocks.next_number(),
        "mail_configured": mail.configured(),
        "mail_trouble": outbox.trouble(),
        "chart": months.chart(months.most_recent(months.DEFAULT)),
        "media": months.MEDIA,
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


def _report(request: HttpRequest) -> statistics.Report:
    centre_actor(request)
    return statistics.report(parameters.year(request.GET) or timezone.localdate().year)


@require_safe
def year(request: HttpRequest) -> HttpResponse:
    report = _report(request)
    context = {
        "report": report,
        "years": sorted({*statistics.years(), report.year}, reverse=True),
        "chart": months.chart(report.by_month),
        "media": months.MEDIA,
        "breakdowns": {
            name: (heading, shares[:_CHARTED_ROWS], shares[_CHARTED_ROWS:])
            for name, (heading, shares) in statistics.breakdowns(report).items()
        },
    }
    return render(request, "issn/overview/statistics.html", context)


@require_safe
def year_as_workbook(request: HttpRequest) -> HttpResponseBase:
    report = _report(request)
    return download(iter([workbook.write(report)]), f"issn-statistics-{report.year}", "xlsx")
