"""The administrator's page for the centre's name, logo, colour and start-page text."""

import math
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.utils.formats import number_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.csrf import csrf_exempt, csrf_protect
from django.views.decorators.http import require_http_methods

from catalog.formats.files.file_types import UnfitFileError, picture_type
from catalog.models import Appearance
from catalog.web.access import require
from catalog.web.limits import SizeLimit
from catalog.web.pages import accent
from catalog.web.pages.appearance import version_of
from catalog.web.parameters import posted
from catalog.web.text_fields import LineField, ParagraphsField

_LOGO_KILOBYTES, _LOGO_MEGAPIXELS = 500, 4
_LOGO_BYTES = _LOGO_KILOBYTES * 1024
_TYPED = ("name", "accent", "dark_accent", "text_en", "text_de")


class AccentField(LineField):
    widget = forms.TextInput({"class": "mono", "spellcheck": "false"})

    def __init__(self, scheme: accent.Scheme, **options: Any) -> None:
        super().__init__(required=False, **options)
        self.scheme = scheme

    def to_python(self, value: Any) -> str:
        if not (text := super().to_python(value)):
            return ""
        try:
            colour = accent.Colour.read(text)
        except ValueError:
            raise forms.ValidationError(gettext("Write a colour in hexadecimal, as in #1b4a7a.")) from None
        if accent.passes(colour, self.scheme):
            return str(colour)
        ratio, ground = accent.weakest_contrast(colour, self.scheme)
        raise forms.ValidationError(
            gettext(
                "On the background %(ground)s this colour has a contrast of %(ratio)s:1, and WCAG AA asks "
                "for %(least)s:1. The nearest shade that passes is %(shade)s."
            ),
            params={
                "ground": str(ground),
                "ratio": number_format(math.floor(ratio * 100) / 100, 2),  # 4.499 must not read as 4.5.
                "least": number_format(accent.LEAST_CONTRAST),
                "shade": str(accent.nearest_passing(colour, self.scheme)),
            },
        )


class AppearanceForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    name = LineField(
        label=_("Name of the centre"),
        max_length=120,
        required=False,
        help_text=_("Shown on pages, letters and confirmations, and to other systems."),
    )
    keep_name = forms.BooleanField(label=_("This is the German centre: keep its name"), required=False)
    logo = forms.FileField(
        label=_("Logo"), required=False, widget=forms.FileInput({"accept": ".png,.jpg,.jpeg"})
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    accent = AccentField(
        "light",
        label=_("Accent colour"),
        help_text=_("For links, buttons and the page’s head, such as #8a1538. If empty, Keytitle’s blue."),
    )
    dark_accent = AccentField(
        "dark",
        label=_("Accent colour in dark mode"),
        help_text=_("If empty, a light shade of the accent colour."),
    )
    text_en = ParagraphsField(label=_("Start-page text in English"), max_length=2_000, required=False)
    text_de = ParagraphsField(
        label=_("Start-page text in German"),
        max_length=2_000,
        required=False,
        help_text=_("Plain text. If you fill in only one language, everyone sees that."),
    )

    def __init__(self, request: HttpRequest, stored: Appearance) -> None:
        initial = {name: getattr(stored, name) for name in ("version", *_TYPED)}
        super().__init__(posted(request), request.FILES or None, initial=initial)
        self.fields["name"].widget.attrs["placeholder"] = settings.KEYTITLE_CENTRE_NAME
        for name in ("text_en", "text_de"):
            self.fields[name].widget.attrs |= {"lang": name[-2:], "rows": 5}
        self.fields["logo"].help_text = gettext(
            "A PNG or JPEG of at most %(size)s KB. It is shown on white, 40 pixels high."
        ) % {"size": _LOGO_KILOBYTES}
        if stored.is_named:
            del self.fields["keep_name"]
        if not stored.logo_version:
            del self.fields["remove_logo"]

    def clean_logo(self) -> dict[str, object]:
        """The columns that change."""
        if not (upload := self.cleaned_data["logo"]):
            return {}
        if upload.size > _LOGO_BYTES:
            raise forms.ValidationError(
                gettext("The file is larger than %(size)s KB."), params={"size": _LOGO_KILOBYTES}
            )
        content = upload.read()
        try:
            media_type = picture_type(content, _LOGO_MEGAPIXELS)
        except UnfitFileError as error:
            raise forms.ValidationError(error.message.render(gettext)) from None
        if not media_type:
            raise forms.ValidationError(gettext("The content is not a PNG or JPEG."))
        return {"logo": content, "logo_type": media_type, "logo_version": version_of(content)}

    def clean(self) -> None:
        if self.cleaned_data.get("dark_accent") and self.cleaned_data.get("accent") == "":
            self.add_error("accent", gettext("A colour for dark mode needs an accent colour too."))

    def _changes(self) -> dict[str, object]:
        given = self.cleaned_data
        changes = {name: given[name] for name in _TYPED}
        if given.get("keep_name") and not given["name"]:
            changes["name"] = settings.KEYTITLE_CENTRE_NAME
        if given.get("remove_logo"):
            changes |= {"logo": b"", "logo_type": "", "logo_version": ""}
        return changes | given["logo"] | {"version": given["version"] + 1}

    @transaction.atomic
    def save(self) -> bool:
        """False if someone else has saved meanwhile. Sending the form again then overrules them."""
        stored, _created = Appearance.objects.select_for_update().defer("logo").get_or_create(pk=1)
        if stored.version == self.cleaned_data["version"]:
            Appearance.objects.update(**self._changes())
            return True
        self.data = {**dict(self.data.items()), "version": stored.version}
        self.add_error(
            None,
            gettext("Someone else has changed this page. Save again to replace their entries."),
        )
        return False


@csrf_exempt  # Only put off: the check reads the body, which must wait for the size limit.
@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: HttpRequest) -> HttpResponse:
    require(request, "catalog.change_appearance")
    request.upload_handlers = [SizeLimit(request, _LOGO_BYTES), *request.upload_handlers]
    return _edit(request)


@csrf_protect
def _edit(request: HttpRequest) -> HttpResponse:
    stored = Appearance.current()
    form = AppearanceForm(request, stored)
    if form.is_valid() and form.save():
        messages.success(request, gettext("Saved. Every page shows the change."))
        return redirect(request.path)
    if form.errors and form.cleaned_data.get("logo"):
        form.add_error("logo", gettext("Nothing was saved, so choose the file again."))
    context = {"form": form, "appearance": stored}
    return render(request, "catalog/appearance.html", context, status=422 if form.errors else 200)


@admin.register(Appearance)
class AppearanceAdmin(admin.ModelAdmin):
    """Only an entry in the admin's index. The page has the register's frame, where the change is seen."""

    def get_urls(self) -> list[URLPattern]:
        return [path("", self.admin_site.admin_view(edit), name="catalog_appearance_changelist")]
