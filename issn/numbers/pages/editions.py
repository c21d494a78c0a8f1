"""Linking a serial to another edition, and taking it out of its family."""

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext

from catalog import store
from catalog.editing.batch import fetch
from catalog.models import Serial
from catalog.web.pages.picker import pick
from catalog.web.parameters import optional_number
from issn.numbers import issn_l
from issn.numbers.pages.acting import action, done, posted, respond
from issn.numbers.pages.forms import ActionForm, LinkForm


@action
def link(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    other_id = optional_number(request.GET, "other")
    if other_id is None:
        return pick(request, "issn/actions/find_edition.html", serial, issn_l.family(serial))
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
