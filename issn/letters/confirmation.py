"""The page that confirms an assigned ISSN to its publisher, and the ISSN's barcode."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_safe

from catalog.models import AuthorisedIssn
from catalog.record.issn import ordinal
from catalog.web.choices import MEDIA
from catalog.web.parameters import posted
from issn.access import centre_actor
from issn.letters import barcodes, confirmable_issns, outbox
from issn.letters.forms import AssignedLetterForm
from issn.models import LedgerEntry


class _VariantForm(forms.Form):
    variant = forms.RegexField(
        r"\A[0-9]{2}\Z",
        label=_("Variant digits"),
        required=False,
        empty_value="00",
        help_text=_("Publishers use these two digits to tell prices or special issues apart."),
        error_messages={"invalid": _("The variant is two digits, from 00 to 99.")},
        widget=forms.TextInput({"inputmode": "numeric", "maxlength": 2, "placeholder": "00"}),
    )


def _entry(typed: str) -> AuthorisedIssn:
    entry = confirmable_issns.find(typed)
    if entry is None:
        raise Http404
    return entry


def sheet(entry: AuthorisedIssn, variant: str = "00") -> dict[str, object]:
    """What ``issn/letters/sheet.html`` shows, apart from the address of the ``barcode``."""
    given = LedgerEntry.objects.filter(pk=ordinal(entry.issn), origin__in=LedgerEntry.GIVEN_HERE)
    return {
        "entry": entry,
        "medium": MEDIA.get(entry.medium),
        "assigned": given.values_list("at", flat=True).first(),
        "centre_isil": settings.KEYTITLE_CENTRE_ISIL,
        "ean": barcodes.ean(entry.issn, variant),
    }


@require_http_methods(["GET", "HEAD", "POST"])
def confirmation(request: HttpRequest, issn: str) -> HttpResponse:
    centre_actor(request)
    entry = _entry(issn)
    form = AssignedLetterForm(posted(request), initial={"language": get_language()})
    if form.is_valid():
        if letter := outbox.queue_assigned(entry, **form.cleaned_data):
            messages.success(request, gettext("The letter is in the outbox."))
            return redirect(letter)
        form.add_error(None, gettext("The server failed. The cause is in its log."))
    variant_form = _VariantForm(request.GET)
    variant = variant_form.cleaned_data["variant"] if variant_form.is_valid() else "00"
    context = sheet(entry, variant) | {
        "barcode": f"{reverse('issn-barcode', args=[entry.issn])}?variant={variant}",
        "variant": variant,
        "form": form,
        "variant_form": variant_form,
    }
    status = 422 if form.errors or variant_form.errors else 200
    return render(request, "issn/letters/confirmation.html", context, status=status)


@require_safe
def barcode(request: HttpRequest, issn: str) -> HttpResponse:
    """Open to every reader: it says no more than the look-up, and the publisher needs it."""
    entry, form = _entry(issn), _VariantForm(request.GET)
    if not form.is_valid():
        return HttpResponse(form.errors["variant"][0], "text/plain; charset=utf-8", 400)
    disposition = content_disposition_header("download" in request.GET, f"issn-{entry.issn}.svg")
    image = barcodes.svg(entry.issn, form.cleaned_data["variant"])
    return HttpResponse(image, "image/svg+xml", headers={"Content-Disposition": disposition})
