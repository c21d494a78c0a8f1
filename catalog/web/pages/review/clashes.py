"""The review queue's pages for clashes between a harvested source and an edit made here."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_POST, require_safe

from catalog import store
from catalog.models import Clash
from catalog.record import Record
from catalog.review import clashes, queue
from catalog.web import paging, parameters
from catalog.web.access import require_actor
from catalog.web.pages.record.revisions import differences_between
from catalog.web.refusals import page_status


@require_safe
def waiting(request: HttpRequest) -> HttpResponse:
    actor = require_actor(request, "catalog.view_staff_data")
    page = paging.by_key(request, Clash.objects.select_related("serial"), queue.PAGE_SIZE)
    cases = []
    for clash in page.rows:
        outcome = clashes.preview(actor, clash)
        ours = Record() if clash.serial.deleted else clash.serial.record
        theirs = outcome.after if outcome.content_after else clash.record
        cases.append((clash, differences_between(ours, theirs) if clash.content else [], outcome.refusal))
    return render(request, "catalog/review/clashes.html", page.context() | {"cases": cases})


@require_POST
def decide(request: HttpRequest, *, take: bool) -> HttpResponse:
    actor = require_actor(request, "catalog.change_serial")
    clash_id = parameters.number(request.POST, "clash")
    after = parameters.optional_number(request.POST, "after")
    back_url = reverse("review-clashes", query={"after": after} if after else None)
    try:
        if take:
            clashes.take_theirs(actor, clash_id, parameters.number(request.POST, "version"))
            messages.success(request, gettext("The source's version was taken."))
        else:
            clashes.keep_ours(actor, clash_id)
            messages.success(request, gettext("Our version stays."))
    except store.RefusedError as refusal:
        status = page_status(refusal)
        context = {"refusal": refusal, "status": status, "back_url": back_url}
        return render(request, "catalog/review/refused.html", context, status=status)
    return redirect(back_url)
