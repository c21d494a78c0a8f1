"""Questions and reasons that the centre keeps for reuse, and the pages that manage them."""

from collections.abc import Mapping

from django.contrib import messages
from django.db.models import F
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods, require_safe

from catalog import store
from catalog.record.messages import gettext_noop
from catalog.web import parameters
from issn.access import centre_actor
from issn.applications.centre_forms import ReusableTextForm
from issn.models.applications import ReusableText


def add(values: Mapping[str, str]) -> ReusableText:
    """A double click adds one text."""
    return ReusableText.objects.filter(**values).first() or ReusableText.objects.create(**values)


def change(text_id: int, values: Mapping[str, str], version: int) -> None:
    unchanged = ReusableText.objects.filter(pk=text_id, version=version)
    if not unchanged.update(**values, version=F("version") + 1):
        raise store.ConflictError(
            gettext_noop("Someone has changed this text in the meantime. Save again to replace it.")
        )


@require_safe
def texts(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    return render(
        request, "issn/applications/texts.html", {"texts": ReusableText.objects.order_by("kind", "pk")}
    )


@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: HttpRequest, id: int | None = None) -> HttpResponse:
    centre_actor(request)
    text = None if id is None else get_object_or_404(ReusableText, pk=id)
    if text and "delete" in request.POST:
        text.delete()
        messages.success(request, gettext("The text is deleted."))
        return redirect("centre-texts")
    form = ReusableTextForm(parameters.posted(request), initial=model_to_dict(text) if text else None)
    status = 422 if form.errors else 200
    if form.is_valid():
        try:
            if text:
                change(text.pk, form.cleaned_data, parameters.optional_number(request.POST, "version") or 1)
            else:
                add(form.cleaned_data)
        except store.ConflictError as refusal:
            form.add_error(None, refusal.message.render(gettext))
            status = 409
        else:
            messages.success(request, gettext("The text is saved."))
            return redirect("centre-texts")
    context = {"form": form, "text": text, "conflict": status == 409}
    return render(request, "issn/applications/text.html", context, status=status)
