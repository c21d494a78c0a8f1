"""The pages for a publisher's list: giving it, and settling which of its titles the register has."""

import io
from collections.abc import Sequence
from typing import Any, NamedTuple

from django import forms
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from catalog import store
from catalog.formats.base import UnreadableFileError
from catalog.formats.files import streams
from catalog.formats.pica import normalized
from catalog.formats.tables.headers import header_score
from catalog.formats.tables.reading import delimited_rows
from catalog.models import Serial
from catalog.record import heading
from catalog.web import limits, parameters
from catalog.web.pages.selection import Selection
from issn.access import centre_actor
from issn.models import Publisher
from issn.numbers import title_list
from issn.numbers.pages import bulk

_SALT = "title-list"
_MOST_MEGABYTES = 2
_NEW, _LEAVE_OUT = "new", "none"


class ListForm(forms.Form):
    file = forms.FileField(
        label=_("File"), required=False, help_text=_("CSV, TSV, XLSX, XLS or ODS. It is not stored.")
    )
    text = forms.CharField(
        label=_("Or paste a list"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "spellcheck": "false"}),
        help_text=_("One title a line, or rows copied from a spreadsheet with their headings."),
    )

    def __init__(self, publisher: Publisher | None, *given: Any) -> None:
        super().__init__(*given)
        self._publisher = publisher

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        file, text = self.cleaned_data["file"], self.cleaned_data["text"]
        if not file and not text.strip():
            raise forms.ValidationError(gettext("Choose a file or paste a list."))
        if file and file.size > _MOST_MEGABYTES << 20:
            message = gettext("The file is larger than %(megabytes)s MB.")
            raise forms.ValidationError(message % {"megabytes": _MOST_MEGABYTES})
        top = delimited_rows(iter(text.splitlines()[:10]))
        if "\t" not in text and not any(header_score(row.cells) for row in top):
            text = f"Title\n{text}"
        try:
            stream = streams.as_text(*streams.peek(file.file if file else io.BytesIO(text.encode())))[1]
            titles, notices = title_list.read(stream, self._publisher)
        except UnreadableFileError as error:
            raise forms.ValidationError(error.message.render(gettext)) from error
        return {"titles": titles, "notices": notices}


class _Line(NamedTuple):
    """Plain values, because the list travels in the page, signed."""

    number: int
    content: str
    fault: str = ""
    candidates: Sequence[int] = ()
    #: Empty where a person has to decide.
    default: str = ""
    edition: int | None = None


def _line(title: title_list.Title) -> _Line:
    if title.record is None:
        return _Line(title.line, "", title.fault.render(gettext) if title.fault else "", default=_LEAVE_OUT)
    found = title_list.find(title.record)
    ids = [serial.pk for serial in found.candidates]
    default = str(ids[0]) if found.is_sure else "" if ids else _NEW
    content = normalized.serialise(title.record)
    return _Line(title.line, content, "", ids, default, found.edition.pk if found.edition else None)


def _review(
    request: HttpRequest,
    lines: Sequence[_Line],
    chosen: Sequence[str],
    errors: dict[int, str],
    **context: Any,
) -> HttpResponse:
    ids = [pk for line in lines for pk in (*line.candidates, line.edition) if pk]
    serials = Serial.objects.live().defer("words").in_bulk(ids)
    rows = [
        {
            "line": line,
            "serial": Serial(content=line.content),
            "title": line.content and heading.full_title(normalized.deserialise(line.content)),
            "candidates": [(str(pk), serials[pk]) for pk in line.candidates if pk in serials],
            "edition": serials.get(line.edition or 0),
            "chosen": chosen[at],
            "error": errors.get(at),
        }
        for at, line in enumerate(lines)
    ]
    defaults = [line.default for line in lines]
    context |= {
        "rows": rows,
        "packed": signing.dumps(lines, salt=_SALT, compress=True),
        "known": sum(map(str.isdigit, defaults)),
        "new": defaults.count(_NEW),
        "doubtful": defaults.count(""),
        "unusable": defaults.count(_LEAVE_OUT),
    }
    return render(
        request, "issn/selection/title_review.html", context, status=422 if context.get("problem") else 200
    )


def _take(request: HttpRequest, actor: store.Actor, publisher: Publisher | None) -> HttpResponse:
    try:
        lines = [_Line(*one) for one in signing.loads(request.POST["packed"], salt=_SALT)]
    except signing.BadSignature:
        raise parameters.malformed("packed") from None
    chosen = [
        parameters.choice(request.POST, f"row-{at}", [*map(str, line.candidates), _NEW, _LEAVE_OUT])
        if line.content
        else _LEAVE_OUT
        for at, line in enumerate(lines)
    ]
    problem = gettext("Nothing was created. See the marked titles.")
    if undecided := [at for at, one in enumerate(chosen) if not one]:
        errors = dict.fromkeys(undecided, gettext("Say which serial this is."))
        return _review(request, lines, chosen, errors, problem=problem)
    if set(chosen) == {_LEAVE_OUT}:
        return _review(request, lines, chosen, {}, problem=gettext("Select at least one serial."))
    new = [at for at, one in enumerate(chosen) if one == _NEW]
    records = [(normalized.deserialise(lines[at].content), lines[at].edition) for at in new]
    try:
        created = dict(zip(new, title_list.create(actor, records, publisher), strict=True))
    except title_list.TitlesRefusedError as error:
        errors = {new[at]: refusal.message.render(gettext) for at, refusal in error.refusals.items()}
        return _review(request, lines, chosen, errors, problem=problem)
    except store.RefusedError as error:
        return _review(request, lines, chosen, {}, problem=error.message.render(gettext))
    ids = [created.get(at) or int(one) for at, one in enumerate(chosen) if one != _LEAVE_OUT]
    return bulk.preview(
        request, actor, Selection(list(dict.fromkeys(ids)), request.get_full_path()), bulk.ASSIGN
    )


@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest) -> HttpResponse:
    actor = centre_actor(request)
    pk = parameters.optional_number(request.GET, "publisher")
    publisher = get_object_or_404(Publisher, pk=pk, unknown=False).survivor if pk else None
    if "packed" in request.POST:
        return _take(request, actor, publisher)
    given = (request.POST, request.FILES) if request.method == "POST" else ()
    if given:
        limits.claim(request, limits.FILES)
    form = ListForm(publisher, *given)
    if form.is_valid():
        lines = list(map(_line, form.cleaned_data["titles"]))
        defaults = [line.default for line in lines]
        return _review(request, lines, defaults, {}, notices=form.cleaned_data["notices"])
    context = {
        "form": form,
        "publisher": publisher,
        "unnumbered": title_list.without_issn(publisher).count() if publisher else 0,
    }
    return render(request, "issn/selection/title_list.html", context, status=422 if given else 200)
