"""The centre's routes."""

from collections.abc import Callable
from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.formats.json.shapes import Shape
from catalog.web.api import inputs
from catalog.web.api.inputs import body_of
from catalog.web.api.openapi import operation, paging
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.applications import approval, correspondence, queue
from issn.applications.api import bodies, documents, public
from issn.applications.decision_form import DecisionForm
from issn.applications.forms import QuestionForm, RejectionForm
from issn.applications.objections import ObjectionsError
from issn.models.applications import Application
from issn.numbers.api.bodies import require_valid


def _find(id: int) -> Application:
    return get_object_or_404(queue.in_full(), pk=id)


def _action(name: str, summary: str, body: Shape) -> Callable:
    answers = {200: documents.APPLICATION}
    return operation(name, summary, answers, [404, 409, 422], body={inputs.JSON: body}, writes=True)


class Applications(CentreView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        if request.method == "POST":  # Anyone may apply.
            self.format_kwarg = None
            if "Authorization" in request.headers:  # The centre's token lifts the rate limit.
                self.perform_authentication(request)
            request.accepted_renderer, request.accepted_media_type = self.perform_content_negotiation(request)
        else:
            super().initial(request, *args, **kwargs)

    @operation(
        "applications",
        "List applications",
        {200: documents.APPLICATIONS},
        [400],
        parameters=[
            OpenApiParameter("state", enum=Application.State.values, default=Application.State.OPEN.value),
            *paging("after", queue.PAGE_SIZE, queue.PAGE_SIZE),
        ],
        writes=True,
    )
    def get(self, request: Request) -> Response:
        """For the centre. Undecided applications come oldest first, decided ones newest first."""
        given = inputs.parameters(request, ["state", "limit", "after"])
        found, after = queue.page(
            inputs.choice(given, "state", Application.State.values) or Application.State.OPEN,
            inputs.number(given, "after"),
            inputs.number(given, "limit", queue.PAGE_SIZE) or queue.PAGE_SIZE,
        )
        results = [documents.for_centre(application) for application in found]
        return Response({"results": results, "next": inputs.address_with(request, "after", after)})

    @operation(
        "apply",
        "Apply for ISSNs",
        {201: documents.RECEIPT},
        [422, 429],
        body={inputs.JSON: bodies.APPLICATION},
    )
    def post(self, request: Request) -> Response:
        """Needs no account. The same body again within an hour gives the same application."""
        return public.receive(request)


class OneApplication(CentreView):
    @operation("application", "Read an application", {200: documents.APPLICATION}, [404], writes=True)
    def get(self, request: Request, id: int) -> Response:
        """For the centre. Until it is decided, each publication has its `duplicates` and a `proposal`."""
        return Response(documents.for_review(_find(id)))


class Ask(CentreView):
    @_action("ask_applicant", "Ask the applicant a question", bodies.shape_of(QuestionForm))
    def post(self, request: Request, id: int) -> Response:
        correspondence.ask(self.actor, _find(id).pk, bodies.text(request, QuestionForm))
        return Response(documents.for_centre(_find(id)))


class Reject(CentreView):
    @_action("reject_application", "Reject an application", bodies.shape_of(RejectionForm))
    def post(self, request: Request, id: int) -> Response:
        correspondence.reject(self.actor, _find(id).pk, bodies.text(request, RejectionForm))
        return Response(documents.for_centre(_find(id)))


def _decision_forms(application: Application, entries: list[dict[str, Any]]) -> list[DecisionForm]:
    proposals = {one.pk: DecisionForm(one) for one in application.publications.all()}
    changes: dict[int, dict[str, Any]] = {}
    for at, entry in enumerate(entries):
        pk = entry.pop("id")
        if pk not in proposals or pk in changes:
            detail = gettext("Name each publication of this application at most once, and no other.")
            raise Problem(400, detail, member=f"publications[{at}].id")
        if unknown := sorted(entry.keys() - proposals[pk].fields.keys()):
            detail = gettext("The publication was not applied for in this medium.")
            raise Problem(400, detail, member=f"publications[{at}].{unknown[0]}")
        changes[pk] = entry
    return [
        DecisionForm(
            form.publication,
            {form.add_prefix(name): value for name, value in {**form.initial, **changes.get(pk, {})}.items()},
        )
        for pk, form in proposals.items()
    ]


class Approve(CentreView):
    @_action("approve_application", "Approve an application", bodies.APPROVAL)
    def post(self, request: Request, id: int) -> Response:
        """Makes the records and assigns their ISSNs, all or none. `{}` accepts every proposal."""
        forms = _decision_forms(_find(id), body_of(request, bodies.APPROVAL).get("publications", []))
        require_valid({f"publications[id={form.publication.pk}].": form for form in forms})
        try:
            approval.approve(self.actor, id, [form.decision() for form in forms])
        except ObjectionsError as refusal:
            errors = [
                {"member": f"publications[id={pk}].{field}", "message": message, "free_qualifiers": free}
                for pk, field, message, free in refusal.objections
            ]
            raise Problem(409, refusal.message.render(gettext), errors=errors) from None
        return Response(documents.for_centre(_find(id)))


class Contact(CentreView):
    @operation("erase_contact", "Erase an application's contact data", {204: None}, [404], writes=True)
    def delete(self, request: Request, id: int) -> Response:
        """Also erases its remarks, questions, answers and letters."""
        correspondence.erase_contact(_find(id).pk)
        return Response(status=204)
