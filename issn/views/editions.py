"""Linking a serial to another edition, and taking it out of its family."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext

from catalog import store
from catalog.cataloguing.batch import fetch
from catalog.models import Serial
from catalog.record import titles
from catalog.search.query import QueryError
from catalog.search.results import Search
from catalog.views.parameters import optional_number
from issn import issn_l
from issn.forms.base import ActionForm
from issn.forms.editions import LinkForm
from issn.views.acting import action, done, posted, respond


def _find(request: HttpRequest, serial: Serial) -> HttpResponse:
    # Bare words, because a title's punctuation may mean something in a query.
    text = request.GET.get("q", "").strip() or " ".join(titles.words(serial.title)[:8])
    context: dict[str, object] = {"serial": serial, "text": text}
    try:
        page = Search(text).page()
    except QueryError as error:
        status = 400 if "q" in request.GET else 200
        return render(request, "issn/actions/find_edition.html", context | {"error": error}, status=status)
    context |= {
        "found": [hit.serial for hit in page.hits if hit.serial != serial],
        "family": issn_l.family(serial),
        "has_more": page.next is not None,
    }
    return render(request, "issn/actions/find_edition.html", context)


@action
def link(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    other_id = optional_number(request.GET, "other")
    if other_id is None:
        return _find(request, serial)
    other = fetch(other_id)
    editions = sorted({*issn_l.family(serial), *issn_l.family(other)}, key=lambda one: one.pk)
    form = LinkForm(serial, posted(request), other, issn_l.choices(editions))

    def perform() -> HttpResponse:
        data = form.cleaned_data
        with store.writing():
            fetch(serial.pk, data["version"])
            fetch(other.pk, data["other_version"])
            chosen = issn_l.link_editions(actor, serial.pk, other.pk, data.get("issn_l"))
        if chosen:
            return done(
                request, gettext("The editions are linked under ISSN-L %(issn)s.") % {"issn": chosen}, serial
            )
        return done(request, gettext("The editions are linked."), serial)

    return respond(request, "link", form, perform, editions=editions)


@action
def unlink(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    form = ActionForm(serial, posted(request))

    def perform() -> HttpResponse:
        issn_l.unlink_edition(actor, serial.pk, **form.cleaned_data)
        return done(request, gettext("The serial is no longer linked to other editions."), serial)

    editions = [one for one in issn_l.family(serial) if one != serial]
    return respond(request, "unlink", form, perform, editions=editions)
