"""The lists of provisional and of machine-generated ISSNs. Their buttons post to the serial's actions."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from catalog.views import parameters
from issn import key_titles, work_lists
from issn.access import centre_actor
from issn.views.paging import page_of


@require_safe
def provisional(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    only_overdue = bool(parameters.choice(request.GET, "show", ["overdue"]))
    page = page_of(request, work_lists.overdue() if only_overdue else work_lists.provisional())
    overdue = work_lists.overdue().filter(pk__in=[row.pk for row in page["rows"]])
    context = {
        "only_overdue": only_overdue,
        "overdue": set(overdue.values_list("pk", flat=True)),
        "days": settings.KEYTITLE_PROVISIONAL_DAYS,
    }
    return render(request, "issn/lists/provisional.html", page | context)


@require_safe
def generated(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    page = page_of(request, work_lists.generated())
    page["rows"] = [(row, key_titles.propose(row.serial.record)) for row in page["rows"]]
    return render(request, "issn/lists/generated.html", page)
