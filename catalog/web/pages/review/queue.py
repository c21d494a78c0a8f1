"""The review queue's pages."""

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_POST, require_safe

from catalog import store
from catalog.editing.batch_edits import control
from catalog.models import Clash
from catalog.record.messages import gettext_noop
from catalog.record.rules import Rule, issns
from catalog.review import cases, comparisons, queue, scan
from catalog.web import paging, parameters
from catalog.web.access import fetch_serial, require, require_actor
from catalog.web.pages.actions import announce
from catalog.web.pages.batch_edits import editor, previewing_fixes
from catalog.web.pages.selection import selection_action
from catalog.web.refusals import page_status

_LONGEST_REASON = 500
_MERGEABLE = (comparisons.ISSN_SHARED.id, comparisons.ISSN_TAKEN.id, comparisons.KEY_TITLE_TAKEN.id)
_LINKABLE = (comparisons.ISSN_SHARED.id, issns.PARALLEL_WITHOUT_LINK.id)


class _FindingForm(forms.Form):
    field = forms.CharField(required=False, strip=False)
    subject = forms.CharField(required=False, strip=False)
    reason = forms.CharField(required=False)


def _rule(rule_id: str) -> Rule:
    if rule := queue.reviewed_rules().get(rule_id):
        return rule
    raise Http404


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    require(request, "catalog.view_staff_data")
    behind = not scan.run(only_small=True)
    context = {"behind": behind, "tallies": queue.tallies(), "limit": queue.COUNT_LIMIT}
    context["clashes"] = Clash.objects.all()[: queue.COUNT_LIMIT + 1].count()
    return render(request, "catalog/review/overview.html", context)


@require_safe
def findings(request: HttpRequest, rule_id: str, *, dismissed: bool = False) -> HttpResponse:
    require(request, "catalog.view_staff_data")
    rule = _rule(rule_id)
    behind = rule.id in comparisons.QUERIES and not scan.run(only_small=True)
    after, before = (parameters.optional_number(request.GET, name) for name in ("after", "before"))
    page = queue.page(rule.id, dismissed=dismissed, after=after, before=before)
    shown = cases.cases(rule.id, page.rows, dismissed=dismissed)
    context = {
        "rule": rule,
        "behind": behind,
        "dismissed": dismissed,
        "tally": queue.tally(rule),
        "limit": queue.COUNT_LIMIT,
        "cases": shown,
        "selectable": not dismissed and any(case.fix for case in shown),
        "may_authorise": store.Actor.of(request.user).may_authorise,
        "mergeable": rule.id in _MERGEABLE,
        "linkable": rule.id in _LINKABLE,
        "longest_reason": _LONGEST_REASON,
        "after": page.previous and page.previous - 1,
        "previous_url": paging.url_with(request, "before", page.previous),
        "next_url": paging.url_with(request, "after", page.next),
    }
    return render(request, "catalog/review/findings.html", context)


def fix_selected(request: HttpRequest, rule_id: str) -> HttpResponse:
    """Here "all results" are the serials with an open finding of the rule."""
    action = selection_action(
        editor, most=control.MOST_SERIALS, results=lambda _query: queue.serials(rule_id)
    )
    return action(previewing_fixes)(request, rule=_rule(rule_id))


def _act(request: HttpRequest, action: str, actor: store.Actor, key: queue.Key, reason: str) -> None:
    match action:
        case "fix":
            serial = cases.apply_fix(actor, key, parameters.number(request.POST, "version"))
            announce(request, gettext("“%(title)s” was corrected.") % {"title": serial}, serial)
        case "dismiss":
            if not 0 < len(reason) <= _LONGEST_REASON:
                template = gettext_noop("Give a reason of at most %(most)s characters.")
                raise store.RefusedError(template, most=_LONGEST_REASON)
            queue.dismiss(actor, key, reason)
            messages.success(request, gettext("The finding was dismissed."))
        case "reopen":
            queue.reopen(actor, key)
            messages.success(request, gettext("The finding is open again."))


@require_POST
def decide(request: HttpRequest, rule_id: str, action: str) -> HttpResponse:
    """Act on the posted finding, and return to the same place in its list."""
    actor = require_actor(request, "catalog.change_serial")
    serial = fetch_serial(request, parameters.number(request.POST, "serial"))
    form = _FindingForm(request.POST)
    if not form.is_valid():
        raise parameters.malformed(next(iter(form.errors)))
    key = queue.Key(_rule(rule_id).id, serial.pk, form.cleaned_data["field"], form.cleaned_data["subject"])
    after = parameters.optional_number(request.POST, "after")
    back = "review-dismissed" if action == "reopen" else "review-rule"
    back_url = reverse(back, args=[rule_id], query={"after": after} if after else None)
    try:
        _act(request, action, actor, key, form.cleaned_data["reason"])
    except store.RefusedError as refusal:
        status = page_status(refusal)
        context = {"refusal": refusal, "status": status, "back_url": back_url}
        return render(request, "catalog/review/refused.html", context, status=status)
    return redirect(back_url)
