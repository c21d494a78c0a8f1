"""The serials that a user has selected in a list, for an action on all of them.

A list includes ``catalog/selection/all.html`` above it, ``box.html`` in each row and ``bar.html`` below.
The bar's buttons open a preview by GET. The preview includes ``pinned.html`` in its form, so that the POST
acts on the serials that were shown, whatever the search finds by then.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods

from catalog import store
from catalog.models import Serial
from catalog.record.messages import ExplainedError, counted, gettext_noop
from catalog.search.query import QueryError
from catalog.search.results import Search
from catalog.web import parameters
from catalog.web.pages.actions import View
from catalog.web.search_filters import chosen_filters

MOST_SELECTED = 1_000

#: Gives all the serials of a list, from the query string of its page.
Results = Callable[[QueryDict], QuerySet[Serial]]


class SelectionError(ExplainedError):
    """Nothing is selected, or too much."""


@dataclass(frozen=True)
class Selection:
    #: Each once: ticked ones in the order of the list, all results in the order of their ids.
    ids: list[int]
    #: The address of the list.
    back: str

    def serials(self) -> list[Serial]:
        """Those that still exist."""
        found = Serial.objects.live().defer("words").in_bulk(self.ids)
        return [found[pk] for pk in self.ids if pk in found]


def search_results(query: QueryDict) -> QuerySet[Serial]:
    return Search(query.get("q", "").strip(), chosen_filters(query)).serials


def _data(request: HttpRequest) -> QueryDict:
    return request.POST if request.method == "POST" else request.GET


def way_back(request: HttpRequest) -> str:
    address = _data(request).get("back", "")
    is_local = address.startswith("/") and address.isprintable()
    return address if is_local and url_has_allowed_host_and_scheme(address, None) else reverse("search")


def read(request: HttpRequest, *, most: int = MOST_SELECTED, results: Results = search_results) -> Selection:
    """The ticked serials, those of the page (``all=page``) or all results (``all=results``)."""
    data, back = _data(request), way_back(request)
    scopes = set(data.getlist("all"))
    if not scopes <= {"page", "results"}:
        raise parameters.not_among("all", ["page", "results"])
    if "results" in scopes:
        if "query" not in data:
            raise parameters.malformed("query")
        serials = results(QueryDict(data.get("query")))
        ids = list(serials.order_by("pk").values_list("pk", flat=True)[: most + 1])
    else:
        ids = list(dict.fromkeys(parameters.numbers(data, "shown" if scopes else "serial")))
    if not ids:
        raise SelectionError(gettext_noop("Select at least one serial."))
    if len(ids) > most:
        raise SelectionError(
            gettext_noop("This action takes up to %(count)s serials at once. Select fewer."),
            count=counted(most),
        )
    return Selection(ids, back)


def selection_action(
    actor_of: Callable[[HttpRequest], store.Actor],
    *,
    most: int = MOST_SELECTED,
    results: Results = search_results,
) -> Callable[[View], View]:
    """Calls a view with the actor and the selection. Without a usable one, the list is shown again."""

    def decorate(view: View) -> View:
        @require_http_methods(["GET", "HEAD", "POST"])
        @wraps(view)
        def wrapped(request: HttpRequest, **arguments: object) -> HttpResponse:
            actor = actor_of(request)
            try:
                selection = read(request, most=most, results=results)
            except (SelectionError, QueryError) as error:
                messages.error(request, error.message.render(gettext))
                return redirect(way_back(request))
            return view(request, actor, selection, **arguments)

        return wrapped

    return decorate
