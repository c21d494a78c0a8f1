"""Batch edits: choosing the change, its preview and progress, the report, and the list of them all."""

from collections import Counter
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, OuterRef, Q, Subquery
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from catalog import store
from catalog.editing.batch_edits import control, reports, running
from catalog.editing.batch_edits.field_edits import (
    TARGETS,
    FieldEdit,
    InvalidEditError,
    Operation,
    Target,
    targets_of,
)
from catalog.models import BatchEdit, BatchItem
from catalog.record import fields
from catalog.record.rules import Rule
from catalog.web import paging, parameters
from catalog.web.access import require, require_actor
from catalog.web.choices import CODE_LISTS
from catalog.web.downloads import download
from catalog.web.pages.selection import Selection, selection_action
from catalog.web.refusals import page_status

ACTIONS = {"start": control.start, "stop": control.stop, "undo": control.preview_undo}

_Status = BatchItem.Status
_PUBLISHER = "4030$n"
_PAGE_SIZE = 25


def editor(request: HttpRequest) -> store.Actor:
    return require_actor(request, "catalog.change_serial")


class TargetForm(forms.Form):
    """The first step, on which the inputs of the second depend."""

    field = forms.ChoiceField(label=_("Field"), initial=_PUBLISHER)
    operation = forms.ChoiceField(
        label=_("What to do"),
        widget=forms.RadioSelect,
        initial=Operation.SET.value,
        choices=[
            (Operation.SET.value, _("Set it to one value")),
            (Operation.REPLACE.value, _("Replace one value by another")),
            (Operation.ADD.value, _("Add a value, and keep what is there")),
            (Operation.REMOVE.value, _("Remove it, or one of its values")),
        ],
    )

    def __init__(self, data: Any, actor: store.Actor) -> None:
        super().__init__(data)
        self.fields["field"].choices = [  # type: ignore[attr-defined]
            (
                gettext(section.label),
                [
                    (target.key, f"{target.label.render(gettext)} · {target.key}")
                    for definition in section.fields
                    for target in targets_of(definition)
                    if actor.may_authorise or not target.needs_centre
                ],
            )
            for section in fields.SECTIONS
        ]


def _value_input(target: Target, label: str, *, required: bool = True, any_code: bool = False) -> forms.Field:
    """With ``any_code``, a code that no list has can be typed: removing those is a common job."""
    if target.subfield is None:
        text = gettext("In PICA3, without the tag %(tag)s.") % {"tag": target.definition.pica3}
        return forms.CharField(label=label, required=required, help_text=text)
    if code_list := CODE_LISTS.get((target.definition.tag, target.subfield.code)):
        if any_code:
            return forms.CharField(
                label=label, required=required, help_text=gettext("The code, as in PICA3.")
            )
        return forms.ChoiceField(label=label, choices=[("", ""), *code_list.choices()])
    return forms.CharField(label=label, required=required)


class ValuesForm(forms.Form):
    def __init__(self, data: Any, target: Target, operation: str) -> None:
        super().__init__(data)
        self.target, self.operation = target, operation
        if operation == Operation.REPLACE:
            self.fields["old"] = _value_input(target, gettext("Old value"), any_code=True)
        if operation == Operation.REMOVE:
            label = gettext("Value to remove (empty for all)")
            self.fields["value"] = _value_input(target, label, required=False, any_code=True)
        else:
            self.fields["value"] = _value_input(target, gettext("New value"))
        if target.can_keep_former(operation):
            self.fields["keep_former"] = forms.TypedChoiceField(
                label=gettext("Why does it change?"),
                widget=forms.RadioSelect,
                coerce=lambda choice: choice == "yes",
                choices=[
                    ("no", gettext("A correction: the old value was wrong")),
                    ("yes", gettext("A change of publisher or place: keep the former as an earlier imprint")),
                ],
            )
            self.fields["former_years"] = forms.CharField(
                label=gettext("Years of the former imprint"),
                required=False,
                help_text=gettext("For example 1990-2025, or -2025."),
            )

    def clean(self) -> None:
        if self.errors:
            return
        try:
            self.edit = FieldEdit.checked(self.target.key, self.operation, **self.cleaned_data)
        except InvalidEditError as error:
            self.add_error(error.member, error.message.render(gettext))


def _refused(request: HttpRequest, refusal: store.RefusedError, back: str) -> HttpResponse:
    status = page_status(refusal)
    context = {"refusal": refusal, "status": status, "back_url": back}
    return render(request, "catalog/batches/refused.html", context, status=status)


@selection_action(editor, most=control.MOST_SERIALS)
def change_field(request: HttpRequest, actor: store.Actor, selection: Selection) -> HttpResponse:
    data = parameters.posted(request)
    step = data.get("step") if data else None
    chosen = TargetForm(data, actor)
    form: forms.Form = chosen
    if step != "back" and chosen.is_valid():
        target = TARGETS[chosen.cleaned_data["field"]]
        form = values = ValuesForm(
            data if step == "preview" else None, target, chosen.cleaned_data["operation"]
        )
        if values.is_valid():
            try:
                return redirect(control.preview_field_edit(actor, selection.ids, values.edit))
            except store.RefusedError as refusal:
                return _refused(request, refusal, selection.back)
    context = {"selection": selection, "form": form, "chosen": chosen if form is not chosen else None}
    return render(request, "catalog/batches/change_field.html", context, status=422 if form.errors else 200)


def previewing_fixes(
    request: HttpRequest, actor: store.Actor, selection: Selection, rule: Rule | None = None
) -> HttpResponse:
    if request.method != "POST":
        return render(request, "catalog/batches/apply_fixes.html", {"selection": selection, "rule": rule})
    try:
        return redirect(control.preview_fixes(actor, selection.ids, rule.id if rule else ""))
    except store.RefusedError as refusal:
        return _refused(request, refusal, selection.back)


apply_fixes = selection_action(editor, most=control.MOST_SERIALS)(previewing_fixes)


def _count(*statuses: str) -> Subquery:
    items = BatchItem.objects.filter(batch=OuterRef("pk"), status__in=statuses)
    return Subquery(items.values("batch").annotate(count=Count("pk")).values("count"))


@never_cache
@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    """All that were started, and one's own previews."""
    require(request, "catalog.view_staff_data")
    shown = BatchEdit.objects.filter(Q(started__isnull=False) | Q(user=request.user.pk))
    batches = shown.exclude(state=BatchEdit.State.DISCARDED).annotate(
        changed=_count(_Status.CHANGED, _Status.LINKED), skipped=_count(_Status.SKIPPED)
    )
    page = paging.by_key(request, batches, _PAGE_SIZE, parameter="before", descending=True)
    context = page.context() | {"rows": [(batch, running.summary(batch)) for batch in page.rows]}
    return render(request, "catalog/batches/overview.html", context)


def _fetch(request: HttpRequest, batch_id: int) -> BatchEdit:
    require(request, "catalog.view_staff_data")
    batch = get_object_or_404(BatchEdit, pk=batch_id)
    control.halt_if_abandoned(batch)
    return batch


def _progress(batch: BatchEdit, counts: Counter[str]) -> dict[str, Any]:
    total = counts.total() - counts[_Status.LINKED]
    left = counts[_Status.PLANNED if batch.started else _Status.WAITING]
    return {"batch": batch, "counts": counts, "total": total, "done": total - left}


@never_cache
@require_safe
def detail(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = _fetch(request, batch_id)
    counts = batch.counts()
    context: dict[str, Any] = _progress(batch, counts) | {
        "summary": running.summary(batch),
        "is_own": batch.user_id == request.user.pk,
    }
    if not batch.busy:
        tabs = [(status, counts[status]) for status in _Status if counts[status]]
        status = parameters.choice(request.GET, "status", _Status.values) or tabs[0][0]
        page = paging.by_number(
            request, reports.items(batch).filter(status=status).order_by("pk"), _PAGE_SIZE
        )
        context |= page.context() | {
            "tabs": tabs,
            "status": status,
            "rows": [(item, reports.lines(item)) for item in page.rows],
            "undo": batch.undos.exclude(started=None).order_by("pk").last(),
            "may_undo": batch.applied_items().exists(),
            "days": control.DAYS_TO_START,
        }
    return render(request, "catalog/batches/detail.html", context)


@never_cache
@require_safe
def progress(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = _fetch(request, batch_id)
    if not batch.busy:
        return HttpResponseClientRefresh()
    return render(request, "catalog/batches/progress.html", _progress(batch, batch.counts()))


@require_POST
def act(request: HttpRequest, batch_id: int, action: str) -> HttpResponse:
    actor, batch = editor(request), _fetch(request, batch_id)
    try:
        result = ACTIONS[action](actor, batch.pk)
    except store.RefusedError as refusal:
        return _refused(request, refusal, batch.get_absolute_url())
    if result.state == BatchEdit.State.DISCARDED:
        messages.success(request, gettext("The preview was discarded. Nothing was changed."))
        return redirect("batches")
    return redirect(result)


@never_cache
@require_safe
def report(request: HttpRequest, batch_id: int) -> StreamingHttpResponse:
    batch = _fetch(request, batch_id)
    return download(reports.as_csv(batch), f"batch-edit-{batch.pk}", "csv")
