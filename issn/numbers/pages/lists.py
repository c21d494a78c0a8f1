"""Pages that list numbers: the editions under an ISSN-L, the ISSN-L table, withheld and released numbers."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext, ngettext
from django.views.decorators.http import require_http_methods, require_safe

from catalog import store
from catalog.formats.registry import FORMATS
from catalog.record import issn
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.record.messages import gettext_noop
from catalog.record.tidying import UNSTORABLE
from catalog.search import lookup
from catalog.search.results import Search
from catalog.transfer.exporting import export
from catalog.web import paging, parameters
from catalog.web.refusals import page_status
from issn.access import centre_actor
from issn.models import LedgerEntry, Release
from issn.numbers import issn_l, withheld
from issn.refusals import InvalidRequestError


@require_safe
def issn_l_detail(request: HttpRequest, typed: str) -> HttpResponse:
    number = issn.read(typed)
    if number is None:
        return render(request, "catalog/issn.html", {"typed": typed}, status=400)
    editions = issn_l.members(number)
    cancelled_in = [] if editions else lookup.holders([number], Role.CANCELLED_LINKING)
    holders = [] if editions else cancelled_in or lookup.holders([number], OWN_NUMBER)
    context = {
        "number": number,
        "editions": editions,
        "cancelled": bool(cancelled_in),
        "instead": [other for other in issn_l.choices(holders) if other != number],
    }
    return render(request, "issn/issn_l.html", context, status=200 if editions or cancelled_in else 404)


@require_safe
def issn_l_table(request: HttpRequest) -> StreamingHttpResponse:
    centre_actor(request)
    return StreamingHttpResponse(
        export(Search(""), "issn-l", staff=False),
        content_type=FORMATS["issn-l"].media_type,
        headers={"Content-Disposition": content_disposition_header(True, "issn-l.txt") or ""},
    )


def _release(request: HttpRequest, actor: store.Actor, entries: QuerySet[LedgerEntry]) -> None:
    everything = parameters.choice(request.POST, "action", ["release", "release-all"]) == "release-all"
    waiting = withheld.releasable(entries).values_list("issn", flat=True)
    with store.writing():
        numbers = list(waiting[: withheld.MOST_AT_ONCE]) if everything else request.POST.getlist("issns")
        if not numbers:
            raise InvalidRequestError("issns", gettext_noop("Tick at least one ISSN."))
        count = len(withheld.release(actor, numbers, request.POST.get("reason", "")))
    text = ngettext("%(count)s ISSN is free again.", "%(count)s ISSNs are free again.", count)
    messages.success(request, text % {"count": count})
    if everything and waiting.exists():
        messages.info(request, gettext("More ISSNs are waiting."))


@require_http_methods(["GET", "HEAD", "POST"])
def mentions(request: HttpRequest) -> HttpResponse:
    actor, refusal = centre_actor(request), None
    account = UNSTORABLE.sub(" ", request.GET.get("actor", ""))
    entries = withheld.mentions().filter(actor=account) if account else withheld.mentions()
    if request.method == "POST":
        try:
            _release(request, actor, entries)
            query = request.GET.copy()
            query.pop("page", None)
            return redirect(f"{request.path}?{query.urlencode()}".removesuffix("?"))
        except store.RefusedError as error:
            refusal = error
    page = paging.by_number(request, entries.select_related("serial").defer("serial__words"))
    holders = withheld.holders(page.rows)
    context = {
        "rows": [(entry, holders[entry.issn]) for entry in page.rows],
        "account": account,
        "any_releasable": withheld.releasable(entries).exists(),
        "refusal": refusal,
        "ticked": request.POST.getlist("issns"),
        "reason": request.POST.get("reason", ""),
        "longest_reason": withheld.LONGEST_REASON,
    }
    status = page_status(refusal)
    return render(request, "issn/lists/withheld.html", page.context() | context, status=status)


@require_safe
def releases(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    rows = Release.objects.select_related("serial").defer("serial__words").order_by("-pk")
    return render(request, "issn/lists/released.html", paging.by_number(request, rows).context())
