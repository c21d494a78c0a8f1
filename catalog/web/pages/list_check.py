"""The list check: pasting or uploading a list of ISSNs, its results, and their download."""

import io
from typing import Any, NamedTuple

from django import forms
from django.conf import settings
from django.core import signing
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from catalog.formats.base import UnreadableFileError
from catalog.formats.tables.cells import Number
from catalog.formats.tables.reading import Row
from catalog.formats.tables.writing import WRITERS
from catalog.record.messages import Message
from catalog.transfer.list_check import CheckedList, Verdict, check
from catalog.transfer.list_check_input import Listing, read_listing
from catalog.transfer.list_check_process import read_bounded
from catalog.web import limits, parameters
from catalog.web.downloads import download

MOST_CELLS = 1_000_000
_MOST_MEGABYTES = 20
_SALT = "list-check"


def packed(listing: Listing) -> str:
    """Empty if it is more than a form may send."""
    rows = [
        (line, [[cell] if isinstance(cell, Number) else cell for cell in cells])
        for line, cells in listing.rows
    ]
    text = signing.dumps(
        [listing.headings, list(listing.issn_columns.items()), rows], salt=_SALT, compress=True
    )
    return text if len(text) < settings.DATA_UPLOAD_MAX_MEMORY_SIZE - 4096 else ""


def _unpacked(text: str) -> Listing:
    try:
        headings, columns, rows = signing.loads(text, salt=_SALT)
    except signing.BadSignature as error:
        raise forms.ValidationError(gettext("This result is damaged. Check the list again.")) from error
    return Listing(
        headings,
        dict(columns),
        [
            Row(line, [Number(*cell) if isinstance(cell, list) else cell for cell in cells])
            for line, cells in rows
        ],
    )


class ListCheckForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        required=False,
        help_text=_("A KBART file or any table with ISSNs: CSV, TSV, XLSX, XLS or ODS. It is not stored."),
    )
    text = forms.CharField(
        label=_("Or paste a list"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "spellcheck": "false"}),
        help_text=_("One ISSN a line, or rows copied from a spreadsheet."),
    )
    checked = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *given: Any, anonymous: bool = False) -> None:
        super().__init__(*given)
        self._read = read_bounded if anonymous else read_listing

    def clean(self) -> dict[str, Any]:
        """Adds ``listing`` and ``notices``."""
        data = self.cleaned_data
        if self.errors:
            return data
        if data["checked"]:
            return {"listing": _unpacked(data["checked"]), "notices": []}
        if not data["file"] and not data["text"].strip():
            raise forms.ValidationError(gettext("Choose a file or paste a list."))
        if data["file"] and data["file"].size > _MOST_MEGABYTES << 20:
            message = gettext("The file is larger than %(megabytes)s MB. Check it in parts.")
            raise forms.ValidationError(message % {"megabytes": _MOST_MEGABYTES})
        notices: list[Message] = []
        stream = data["file"].file if data["file"] else io.BytesIO(data["text"].encode())
        try:
            return {"listing": self._read(stream, notices.append, MOST_CELLS), "notices": notices}
        except UnreadableFileError as error:
            raise forms.ValidationError(error.message.render(gettext)) from error


_MOST_SHOWN = 500


class _Line(NamedTuple):
    number: int
    heading: str
    verdict: Verdict


def _results(checked: CheckedList) -> dict[str, object]:
    headings = checked.listing.headings
    lines = [_Line(row.line, headings[one.column], one) for row in checked.rows for one in row.verdicts]
    lines.sort(key=lambda line: not line.verdict.needs_attention)
    return {
        "summary": checked.summary(),
        "lines": lines[:_MOST_SHOWN],
        "cut": len(lines) > _MOST_SHOWN,
        "packed": packed(checked.listing),
    }


@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest) -> HttpResponseBase:
    given = (request.POST, request.FILES) if request.method == "POST" else ()
    form = ListCheckForm(*given, anonymous=not request.user.is_authenticated)
    if given:
        limits.claim(request, limits.FILES)
    if not form.is_valid():
        return render(request, "catalog/list_check.html", {"form": form}, status=400 if given else 200)
    checked = check(form.cleaned_data["listing"])
    if format_name := parameters.choice(request.POST, "format", WRITERS):
        return download(checked.written(format_name), "checked-list", format_name)
    context = {"form": form, "notices": form.cleaned_data["notices"], **_results(checked)}
    return render(request, "catalog/list_check.html", context)
