"""The list check: pasting or uploading a list, its results, settling doubtful titles, and the download.

Nothing is stored. The list and its matches so far travel in the page, signed, and each request matches
titles for a short while only.
"""

import io
import time
from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core import signing
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from catalog.formats.base import UnreadableFileError
from catalog.formats.tables.cells import Number
from catalog.formats.tables.layout import ShownColumn, examples_at
from catalog.formats.tables.reading import Row
from catalog.formats.tables.writing import WRITERS
from catalog.models import Serial
from catalog.record import description, tags
from catalog.record.messages import Message, gettext_noop
from catalog.transfer.list_check import CheckedList, Verdict, check
from catalog.transfer.list_check_input import LIST_MEANINGS, Listing, read_listing
from catalog.transfer.list_check_process import check_size, read_bounded
from catalog.transfer.list_check_titles import TitleMatch, match_titles
from catalog.web import limits, parameters
from catalog.web.downloads import download
from catalog.web.pages import table_columns

MOST_CELLS = 1_000_000
_MOST_MEGABYTES = 20
_SALT = "list-check-with-titles"
STEP_SECONDS = 2.0
MOST_TITLES, MOST_ANONYMOUS_TITLES = 20_000, 5_000
MOST_TO_SETTLE = 200
#: For the form's other fields, the choices among them.
_SPARE_BYTES = 8192


def packed(listing: Listing, matches: Sequence[TitleMatch], notices: Sequence[str]) -> str:
    """Empty if it is more than a form may send."""
    rows = [
        (line, [[cell] if isinstance(cell, Number) else cell for cell in cells])
        for line, cells in listing.rows
    ]
    columns = [list(one.items()) for one in (listing.issn_columns, listing.title_columns)]
    text = signing.dumps([listing.headings, *columns, rows, matches, notices], salt=_SALT, compress=True)
    return text if len(text) < settings.DATA_UPLOAD_MAX_MEMORY_SIZE - _SPARE_BYTES else ""


def _unpacked(text: str) -> tuple[Listing, list[TitleMatch], list[str]]:
    try:
        headings, issn_columns, title_columns, lines, matches, notices = signing.loads(text, salt=_SALT)
    except signing.BadSignature as error:
        raise forms.ValidationError(gettext("This result is damaged. Check the list again.")) from error
    rows = [
        Row(line, [Number(*cell) if isinstance(cell, list) else cell for cell in cells])
        for line, cells in lines
    ]
    listing = Listing(headings, dict(issn_columns), rows, dict(title_columns))
    return listing, [TitleMatch(*one) for one in matches], notices


class ListCheckForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        required=False,
        help_text=_(
            "A KBART file or any table with ISSNs or titles: CSV, TSV, XLSX, XLS or ODS. It is not stored."
        ),
    )
    text = forms.CharField(
        label=_("Or paste a list"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "spellcheck": "false"}),
        help_text=_("One ISSN or title a line, or rows copied from a spreadsheet."),
    )
    checked = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *given: Any, anonymous: bool = False) -> None:
        super().__init__(*given)
        self._read = read_bounded if anonymous else read_listing

    def clean(self) -> dict[str, Any]:
        """Adds ``listing``, ``matches`` and ``notices``."""
        data = self.cleaned_data
        if self.errors:
            return data
        if data["checked"]:
            listing, matches, notices_so_far = _unpacked(data["checked"])
            return {"listing": listing, "matches": matches, "notices": notices_so_far}
        if not data["file"] and not data["text"].strip():
            raise forms.ValidationError(gettext("Choose a file or paste a list."))
        if data["file"] and data["file"].size > _MOST_MEGABYTES << 20:
            message = gettext("The file is larger than %(megabytes)s MB. Check it in parts.")
            raise forms.ValidationError(message % {"megabytes": _MOST_MEGABYTES})
        notices: list[Message] = []
        stream = data["file"].file if data["file"] else io.BytesIO(data["text"].encode())
        try:
            listing = self._read(stream, notices.append, MOST_CELLS)
        except UnreadableFileError as error:
            raise forms.ValidationError(error.message.render(gettext)) from error
        return {"listing": listing, "matches": [], "notices": [one.render(gettext) for one in notices]}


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
    }


def _title_results(checked: CheckedList) -> dict[str, object]:
    matches = checked.matches
    doubtful = [at for at, one in enumerate(matches) if one.is_doubtful]
    others = [at for at, one in enumerate(matches) if one.confidence and not one.is_doubtful]
    others.sort(key=lambda at: (not matches[at].foreign, matches[at].serial_id is not None))
    to_settle = [
        (row, [(serial, description.main_issn(serial.record), _imprint(serial)) for serial in row.choices])
        for row in checked.matched(doubtful[:MOST_TO_SETTLE])
    ]
    return {
        "to_settle": to_settle,
        "more_to_settle": len(doubtful) - len(to_settle),
        "titles": [(row, row.cells()[0]) for row in checked.matched(others[:_MOST_SHOWN])],
        "titles_cut": len(others) > _MOST_SHOWN,
        "unchecked": bool(checked.listing.title_columns) and len(matches) < len(checked.rows),
    }


def _imprint(serial: Serial) -> str:
    """What tells serials of one title apart."""
    parts = [
        *serial.record.values(tags.PUBLICATION, "p")[:1],
        *serial.record.values(tags.PUBLICATION, "n")[:1],
    ]
    return ", ".join([*parts, *([str(serial.first_year)] if serial.first_year else [])])


def _settle(matches: list[TitleMatch], data: QueryDict) -> None:
    for at, one in enumerate(matches):
        if one.is_doubtful and (
            chosen := parameters.choice(data, f"row-{at}", [*map(str, one.choices), "none"])
        ):
            matches[at] = one.settled_as(None if chosen == "none" else int(chosen))


def _with_chosen_columns(request: HttpRequest, listing: Listing) -> Listing:
    """Raises ``UnreadableFileError``."""
    meanings = table_columns.chosen(request.POST, "list", listing.meanings, LIST_MEANINGS)
    if meanings == listing.meanings:
        return listing
    listing = listing.with_meanings(meanings)
    if not listing.issn_columns and not listing.title_columns:
        raise UnreadableFileError(gettext_noop("Choose a column of ISSNs or of titles."))
    if not request.user.is_authenticated:
        check_size(listing)
    return listing


def _shown_columns(listing: Listing) -> dict[str, Any]:
    sample = [row.cells for row in listing.rows[:20]]
    columns = [
        ShownColumn(listing.headings[at], meaning, examples_at(sample, at))
        for at, meaning in enumerate(listing.meanings[: table_columns.MOST_SHOWN])
    ]
    return table_columns.shown("list", columns, LIST_MEANINGS)


def _match_a_while(listing: Listing, matches: list[TitleMatch], total: int) -> None:
    end = time.monotonic() + STEP_SECONDS
    for one in islice(match_titles(listing, len(matches)), max(0, total - len(matches))):
        matches.append(one)
        if time.monotonic() >= end:
            break


@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest) -> HttpResponseBase:
    given = (request.POST, request.FILES) if request.method == "POST" else ()
    form = ListCheckForm(*given, anonymous=not request.user.is_authenticated)
    if given:
        limits.claim(request, limits.FILES)
    if not form.is_valid():
        return render(request, "catalog/list_check.html", {"form": form}, status=400 if given else 200)
    listing, matches, notices = (form.cleaned_data[name] for name in ("listing", "matches", "notices"))
    format_name = parameters.choice(request.POST, "format", WRITERS)
    try:
        chosen = _with_chosen_columns(request, listing)
    except UnreadableFileError as error:
        messages.error(request, error.message.render(gettext))
        chosen, format_name = listing, ""
    if is_changed := chosen is not listing:
        # The new result is shown first, even if a download was asked for.
        listing, matches, format_name = chosen, [], ""
    most = MOST_TITLES if request.user.is_authenticated else MOST_ANONYMOUS_TITLES
    total = min(len(listing.rows), most) if listing.title_columns else 0
    _settle(matches, request.POST)
    goes_on = (
        is_changed or not request.POST.get("checked") or parameters.choice(request.POST, "step", ["next"])
    )
    if goes_on:
        _match_a_while(listing, matches, total)
    if format_name:
        return download(check(listing, matches).written(format_name), "checked-list", format_name)
    context = {"form": form, "notices": notices, "packed": packed(listing, matches, notices)}
    if goes_on and len(matches) < total and context["packed"]:
        return render(
            request, "catalog/list_check_step.html", {**context, "done": len(matches), "total": total}
        )
    checked = check(listing, matches)
    context |= {
        **_results(checked),
        **_title_results(checked),
        "most_titles": most,
        "table": _shown_columns(listing),
    }
    return render(request, "catalog/list_check.html", context)
