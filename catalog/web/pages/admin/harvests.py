"""The administrator's pages for harvested sources and the reports of their runs."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import admin
from django.core.validators import RegexValidator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from catalog.accounts.admin import ReadOnlyAdmin
from catalog.models import HarvestRun, HarvestSource
from catalog.transfer import remote
from catalog.transfer.harvest import running

_COUNTS = _(
    "%(read)s read: %(created)s created, %(updated)s updated, %(deleted)s deleted, %(unchanged)s unchanged, "
    "%(skipped)s skipped, %(failed)s failed, %(clashes)s for review"
)


def _shown(texts: dict[str, str]) -> str:
    return texts.get((get_language() or "en")[:2]) or texts.get("en", "")


class SourceForm(forms.ModelForm):
    new_token = forms.CharField(
        label=_("Token"),
        required=False,
        max_length=500,
        validators=[RegexValidator(r"^[!-~]+\Z")],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("For a closed Keytitle. It is never shown again. A change of the address removes it."),
    )
    remove_token = forms.BooleanField(label=_("Remove the stored token"), required=False)

    def clean_url(self) -> str:
        try:
            remote.checked_url(self.cleaned_data["url"])
        except remote.RemoteError as error:
            raise forms.ValidationError(error.message.render(gettext)) from error
        return self.cleaned_data["url"]


@admin.register(HarvestSource)
class SourceAdmin(admin.ModelAdmin):
    form = SourceForm
    list_display = ("url", "prefix", "set_spec", "last_run", "last_success", "next_run")
    readonly_fields = ("last_run", "last_success", "since", "next_run")
    actions = ("run_now", "start_afresh")
    ordering = ("url", "pk")

    def get_fields(self, request: HttpRequest, obj: HarvestSource | None = None) -> list[Any]:
        fields = ["url", "prefix", "set_spec", "hours", "paused", "new_token"]
        if obj is None:
            return fields
        return [*fields, *(["remove_token"] if obj.token else []), *self.readonly_fields]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"hours": 24}

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """The runs and identifiers go with their source, and are too many to list."""
        return [str(source) for source in objs], {}, set(), []

    def save_model(self, request: HttpRequest, obj: HarvestSource, form: Any, change: bool) -> None:
        changed = set(form.changed_data)
        if changed & {"new_token", "remove_token", "url"}:
            running.set_token(obj, form.cleaned_data["new_token"])
        obj.next_run = obj.scheduled_after(timedelta())
        if not change:
            obj.save()
        elif changed:
            # Saving the whole row would set back the checkpoint of a run that is under way.
            row = HarvestSource.objects.filter(pk=obj.pk)
            names = ("url", "prefix", "set_spec", "hours", "paused", "token", "next_run")
            running.change(row, **{name: getattr(obj, name) for name in names})
            if changed & {"url", "prefix", "set_spec"}:
                running.start_afresh(row)

    @admin.display(description=_("last run"))
    def last_run(self, source: HarvestSource) -> str:
        run = source.runs.defer("remarks").order_by("pk").last()
        if run is None:
            return self.get_empty_value_display()
        address = reverse("admin:catalog_harvestrun_change", args=[run.pk])
        return format_html('<a href="{}">{}, {}</a>', address, run.get_state_display(), run)

    @admin.action(description=_("Run now"), permissions=["change"])
    def run_now(self, request: HttpRequest, sources: QuerySet[HarvestSource]) -> None:
        sources.update(next_run=timezone.now())
        self.message_user(request, gettext("The run starts within a minute, or after the one under way."))

    @admin.action(description=_("Start afresh: read everything again"), permissions=["change"])
    def start_afresh(self, request: HttpRequest, sources: QuerySet[HarvestSource]) -> None:
        running.start_afresh(sources)
        self.run_now(request, sources)


@admin.register(HarvestRun)
class RunAdmin(ReadOnlyAdmin):
    list_display = ("started", "source", "state", "result")
    list_filter = ("state", "source")
    list_select_related = ("source",)
    fields = ("source", "state", "started", "ended", "result", "details")

    @admin.display(description=_("Result"))
    def result(self, run: HarvestRun) -> str:
        return " ".join(filter(None, (_shown(run.error), run.counts and _COUNTS % run.counts)))

    @admin.display(description=_("Failures and notices"))
    def details(self, run: HarvestRun) -> str:
        lines = [_shown(remark) for remark in run.remarks]
        if len(lines) >= running.REMARKS_KEPT:
            lines.append(gettext("Only the first %(most)s are kept.") % {"most": running.REMARKS_KEPT})
        return format_html_join("", "<p>{}</p>", zip(lines)) or self.get_empty_value_display()
