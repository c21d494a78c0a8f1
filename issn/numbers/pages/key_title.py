"""Whether a key title is free: on the pages that ask for one, and as the user types."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from catalog import store
from catalog.models import Serial
from catalog.record import Record, titles
from catalog.record.tidying import UNSTORABLE
from issn.numbers import key_titles
from issn.numbers.pages.acting import action, posted
from issn.numbers.pages.forms import KeyTitleForm
from issn.numbers.title_change import successor_record
from issn.refusals import KeyTitleTakenError

F = TypeVar("F", bound=KeyTitleForm)


@dataclass(frozen=True)
class Verdict:
    free: str = ""
    clash: KeyTitleTakenError | None = None


def _verdict(record: Record, typed: Mapping[str, Any]) -> Verdict:
    values = {name: UNSTORABLE.sub(" ", str(value or "")).strip() for name, value in typed.items()}
    if "title" in values:
        year = values.get("year", "")
        record = successor_record(
            record, values["title"], int(year) if len(year) == 4 and year.isdecimal() else 0
        )
    try:
        key_title, qualifier = key_titles.settle(record, values.get("key_title"), values.get("qualifier"))
    except KeyTitleTakenError as clash:
        return Verdict(clash=clash)
    return Verdict(titles.with_qualifier(titles.shown(key_title), qualifier) if key_title else "")


def verdict_on(form: KeyTitleForm) -> Verdict:
    return _verdict(form.serial.record, {field.name: field.value() for field in form})


def form_for(request: HttpRequest, kind: type[F], serial: Serial, **initial: object) -> F:
    """A click on a proposed qualifier only fills it in: the form comes back as typed, not yet submitted."""
    if "use_qualifier" in request.POST:
        typed: dict[str, Any] = {name: request.POST.get(name, "") for name in kind.base_fields}
        return kind(serial, None, **typed | {"qualifier": request.POST["use_qualifier"]})
    return kind(serial, posted(request), **initial)


@action
def check(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    context = {"verdict": _verdict(serial.record, request.GET.dict())}
    return render(request, "issn/actions/verdict.html", context)
