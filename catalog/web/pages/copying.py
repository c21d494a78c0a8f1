"""The page that searches other catalogues beside ours, for the editor and for an approval.

Each source's hits are a request of their own, so a slow source delays no other. A hit travels in the page,
signed: the server keeps nothing, and the record that is taken is the one that was shown.
"""

from contextlib import nullcontext
from dataclasses import asdict
from typing import Any, NamedTuple

from django.core import signing
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from catalog.formats.pica import pica3
from catalog.models import Serial, SruSource
from catalog.record import issn, record_type
from catalog.record.definitions import OWN_NUMBER, Role
from catalog.record.messages import ExplainedError
from catalog.search import lookup, matching
from catalog.search.query import QueryError, checked_text
from catalog.transfer import sru_client
from catalog.transfer.copying import Copy, Held
from catalog.web import limits, parameters
from catalog.web.access import require

_SALT = "catalog.copy"


def has_sources() -> bool:
    return SruSource.objects.filter(enabled=True).exists()


def posted_copy(data: QueryDict) -> Copy | None:
    if not (token := data.get("copied")):
        return None
    try:
        return Copy(**signing.loads(token, salt=_SALT))
    except signing.BadSignature:
        raise parameters.malformed("copied") from None


class Hit(NamedTuple):
    copy: Copy
    held: list[Held]

    @property
    def token(self) -> str:
        return signing.dumps(asdict(self.copy), salt=_SALT, compress=True)

    @property
    def medium(self) -> str:
        return record_type.medium(self.copy.record)

    @property
    def is_new(self) -> bool:
        return not any(one.blocks for one in self.held)

    @property
    def pica3(self) -> str:
        return pica3.write_record(pica3.in_pica3_order(self.copy.record))


def _ours(text: str) -> list[Serial]:
    if number := issn.read(text):
        return lookup.holders([number], OWN_NUMBER | Role.CANCELLED)[: sru_client.MOST_HITS]
    return [one.serial for one in matching.match(text, sru_client.MOST_HITS)]


def _theirs(request: HttpRequest, source: SruSource, text: str) -> dict[str, Any]:
    ticket = request.META.get(limits.TICKET)
    try:
        with ticket.paused() if ticket else nullcontext():
            found = sru_client.search(source, text)
    except ExplainedError as error:
        return {"source": source, "failure": error.message}
    copies = dict.fromkeys(Copy.of(source, entry) for entry in found.serials)
    return {"source": source, "found": found, "hits": [Hit(copy, copy.held()) for copy in copies]}


def _fault_of(text: str) -> str:
    try:
        checked_text(text)
    except QueryError as error:
        return error.message.render(gettext)
    return "" if sru_client.words(text) else gettext("Give an ISSN or words of the title.")


def search_page(request: HttpRequest, template: str, context: dict[str, Any], text: str = "") -> HttpResponse:
    """A page that includes ``catalog/copying/search.html``. A hit is posted to ``take_url`` as ``copied``.

    With a ``medium`` in the context, only hits in that medium can be taken.
    """
    text = request.GET.get("find", text).strip()
    sources = list(SruSource.objects.filter(enabled=True))
    context = context | {"text": text, "sources": sources, "error": text and _fault_of(text)}
    if not text or context["error"]:
        return render(request, template, context, status=400 if text and "find" in request.GET else 200)
    asked = parameters.optional_number(request.GET, "source")
    # Without JavaScript, a link asks one source and the whole page comes back.
    results = [_theirs(request, one, text) if one.pk == asked else {"source": one} for one in sources]
    if asked and "HX-Request" in request.headers:
        result = next((one for one in results if one["source"].pk == asked), None)
        return render(request, "catalog/copying/hits.html", context | {"result": result})
    return render(request, template, context | {"results": results, "ours": _ours(text)})


@never_cache
@require_safe
def for_new_serial(request: HttpRequest) -> HttpResponse:
    require(request, "catalog.add_serial")
    return search_page(request, "catalog/copying/new_serial.html", {"take_url": reverse("serial-new")})
