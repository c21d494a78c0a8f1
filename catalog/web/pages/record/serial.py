"""A serial's page in its several views, with its other editions and its open findings."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from catalog.editing.editions import missing_media
from catalog.formats.registry import FORMATS, WRITABLE
from catalog.models import Dismissal, Serial, SurveyedFinding
from catalog.record import description, identifiers, original_script, period, rules
from catalog.record.links import Link, Relation
from catalog.record.messages import ExplainedError, Message
from catalog.record.rules import Finding
from catalog.search.history import histories
from catalog.search.links import ResolvedLink, items, link_graph
from catalog.transfer.writing import Shortened, written
from catalog.web import downloads
from catalog.web.access import fetch_serial, is_staff
from catalog.web.pages.actions import tombstone
from catalog.web.pages.record import descriptions, related
from catalog.web.pages.record.numbers import numbers
from catalog.web.pages.record.sources import SOURCES
from catalog.web.pages.record.timeline import timeline


class Relatives(NamedTuple):
    editions: list[Serial]
    #: Links to editions that the register does not hold.
    absent_editions: list[Link]
    links: list[ResolvedLink]


def relatives(serial: Serial) -> Relatives:
    found = link_graph([serial], [Relation.PARALLEL])
    own = found.links[serial.pk]
    return Relatives(
        list(found.connected_to(serial).values())[1:],
        [link for link, target in own if link.relation is Relation.PARALLEL and not target],
        own,
    )


_KEY = ("rule", "field", "subject")


def open_findings(serial: Serial) -> list[Finding]:
    """A finding against another serial cannot be told from the record, so its rule's title stands for it."""
    compared = SurveyedFinding.objects.filter(serial=serial).values_list(*_KEY, "other")
    others = {(rule, field, subject): other for rule, field, subject, other in compared}
    keys = {*serial.findings.values_list(*_KEY), *others}
    if not keys:
        return []
    # With the rules named, the query can follow the primary key.
    dismissed = Dismissal.objects.filter(
        rule__in={rule for rule, _field, _subject in keys}, serial=serial
    ).values_list(*_KEY)
    worded = {(one.rule, one.field, one.subject): one for one in rules.check(serial.record)}
    found = []
    for key in sorted(keys.difference(dismissed)):
        name, field, subject = key
        if rule := rules.RULES.get(name):
            title = Message(rule.title)
            text = Message("%(title)s: %(value)s", {"title": title, "value": subject}) if subject else title
            found.append(
                worded.get(key) or Finding(name, rule.level, text, field, other_serial=others.get(key))
            )
    return found


#: A longer history has a page of its own, so that it does not bury the description.
_TITLES_IN_DESCRIPTION = 9


def _with_live_serial(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Gives the view a live serial. A merged one leads to the same view of its survivor."""

    @require_safe
    @wraps(view)
    def wrapped(request: HttpRequest, serial_id: int, **arguments: str) -> HttpResponseBase:
        serial = fetch_serial(request, serial_id)
        if serial.merged_into_id and (route := request.resolver_match):
            survivor = route.kwargs | {"serial_id": serial.merged_into_id}
            return redirect(reverse(route.view_name, kwargs=survivor), permanent=True)
        return tombstone(request, serial) if serial.deleted else view(request, serial, **arguments)

    return wrapped


def frame(request: HttpRequest, serial: Serial, tab: str, known: Relatives | None = None) -> dict[str, Any]:
    """What ``catalog/serial.html`` shows around each view."""
    record = serial.record
    context = {
        "serial": serial,
        "tab": tab,
        "sources": SOURCES,
        "numbers": numbers(record),
        "shows_tags": is_staff(request),
        "record_number": identifiers.record_number(record),
    }
    if is_staff(request) and not serial.deleted:
        context["open_findings"] = open_findings(serial)
        context["missing_media"] = missing_media([serial, *(known or relatives(serial)).editions])
    return context


@_with_live_serial
def detail(request: HttpRequest, serial: Serial) -> HttpResponse:
    record, known = serial.item(staff=is_staff(request)).record, relatives(serial)
    context = frame(request, serial, "description", known) | {
        "relatives": known,
        "related": related.by_kind(serial, known.links),
        "timeline": timeline(histories([serial])[serial.pk], serial, _TITLES_IN_DESCRIPTION),
        "ceased": period.of(record).ceased,
        "topics": descriptions.by_topic(record),
        "foreign_key_titles": description.foreign_key_titles(record),
        "foreign_originals": original_script.of_foreign_key_titles(record),
        "other": descriptions.other_entries(record) if is_staff(request) else [],
    }
    return render(request, "catalog/serial_description.html", context)


@_with_live_serial
def titles(request: HttpRequest, serial: Serial) -> HttpResponse:
    context = frame(request, serial, "") | {"timeline": timeline(histories([serial])[serial.pk], serial)}
    return render(request, "catalog/serial_titles.html", context)


@_with_live_serial
def source(request: HttpRequest, serial: Serial, name: str) -> HttpResponse:
    context = frame(request, serial, name) | {"formats": [FORMATS[one] for one in SOURCES[name].formats]}
    try:
        context["lines"] = SOURCES[name].lines(next(items([serial], staff=is_staff(request))))
    except ExplainedError as error:
        context["error"] = error
    return render(request, "catalog/serial_source.html", context)


@_with_live_serial
def download(request: HttpRequest, serial: Serial, format_name: str) -> HttpResponseBase:
    if format_name not in WRITABLE:
        raise Http404
    shortened: list[Shortened] = []
    blocks = list(
        written(items([serial], staff=is_staff(request)), format_name, on_shortened=shortened.append)
    )
    return downloads.download_records(
        request,
        iter(blocks),
        f"serial-{serial.pk}",
        format_name,
        shortened,
        lambda other: request.path.removesuffix(format_name) + other,
    )
