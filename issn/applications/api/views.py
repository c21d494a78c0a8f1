"""The routes for applications: first the centre's, then the applicant's."""

from collections.abc import Callable
from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog.web import parameters
from catalog.web.api import bodies
from catalog.web.api.lists import ListQuery, listing, page_response
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Body
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.applications import approval, correspondence, queue
from issn.applications.api.serializers import (
    ApplicationSerializer,
    ApplicationStatusSerializer,
    ApprovalSerializer,
    NewApplicationSerializer,
    QuestionSerializer,
    ReceiptSerializer,
    RejectionSerializer,
    ReplySerializer,
    for_review,
)
from issn.applications.approval import ObjectionsError
from issn.applications.decision_form import DecisionForm
from issn.applications.forms import ApplicantForm, PublicationForm
from issn.applications.submitting import STATUS_HEADERS, submit
from issn.models.applications import Application
from issn.public_forms import RateLimitError
from issn.publishers import applicants

_STATES = Application.State.values
_QUEUE = ListQuery([OpenApiParameter("state", enum=_STATES, default="open")], size=50, most=50)


def _find(id: int) -> Application:
    return get_object_or_404(queue.with_details(), pk=id)


def _for_centre(id: int) -> Response:
    return Response(ApplicationSerializer(_find(id)).data)


def _text(request: Request, serializer: type[Body]) -> str:
    """The value of a body with one member."""
    [value] = bodies.cleaned(serializer.form(bodies.read(request, serializer))).values()
    return value


def _action(name: str, summary: str, body: type[Body]) -> Callable:
    return operation(name, summary, ApplicationSerializer, [404, 409, 422], body=body)


class Applications(CentreView):
    needs = {"GET": CentreView.needs["GET"]}

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        if request.method == "POST":  # Anyone may apply.
            self.format_kwarg = None
            if "Authorization" in request.headers:  # The centre's token lifts the rate limit.
                self.perform_authentication(request)
            request.accepted_renderer, request.accepted_media_type = self.perform_content_negotiation(request)
        else:
            super().initial(request, *args, **kwargs)

    @listing("applications", "List applications", ApplicationSerializer, _QUEUE)
    def get(self, request: Request) -> Response:
        """For the centre. Undecided applications come oldest first, decided ones newest first."""
        state = parameters.choice(_QUEUE.read(request), "state", _STATES) or Application.State.OPEN
        decided = state not in Application.UNDECIDED
        page = _QUEUE.page(request, queue.with_details().filter(state=state), descending=decided)
        return page_response(request, page, ApplicationSerializer)

    @operation(
        "apply", "Apply for ISSNs", {201: ReceiptSerializer}, [422, 429], body=NewApplicationSerializer
    )
    def post(self, request: Request) -> Response:
        """Needs no account. The same body again within an hour gives the same application."""
        body = bodies.read(request, NewApplicationSerializer)
        applicant, publications = ApplicantForm(body), [PublicationForm(one) for one in body["publications"]]
        bodies.require_valid(
            {"": applicant} | {f"publications[{at}].": form for at, form in enumerate(publications)}
        )
        try:
            application = submit(
                request._request, applicant.cleaned_data, [form.cleaned_data for form in publications]
            )
        except RateLimitError as refusal:
            headers = {"Retry-After": str(refusal.seconds)}
            raise Problem(429, refusal.message.render(gettext), headers=headers) from None
        return Response(ReceiptSerializer(application).data, 201)


class OneApplication(CentreView):
    @operation("application", "Read an application", ApplicationSerializer, [404])
    def get(self, request: Request, id: int) -> Response:
        """For the centre. Until it is decided, each publication has its `duplicates` and a `proposal`."""
        return Response(for_review(_find(id)))


class Ask(CentreView):
    @_action("ask_applicant", "Ask the applicant a question", QuestionSerializer)
    def post(self, request: Request, id: int) -> Response:
        correspondence.ask(self.actor, _find(id).pk, _text(request, QuestionSerializer))
        return _for_centre(id)


class Reject(CentreView):
    @_action("reject_application", "Reject an application", RejectionSerializer)
    def post(self, request: Request, id: int) -> Response:
        correspondence.reject(self.actor, _find(id).pk, _text(request, RejectionSerializer))
        return _for_centre(id)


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
    @_action("approve_application", "Approve an application", ApprovalSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Makes the records and assigns their ISSNs, all or none. `{}` accepts every proposal."""
        application, body = _find(id), bodies.read(request, ApprovalSerializer)
        forms = _decision_forms(application, body.get("publications", []))
        publisher = (body["known_publisher"] or applicants.NEW) if "known_publisher" in body else None
        bodies.require_valid({f"publications[id={form.publication.pk}].": form for form in forms})
        try:
            approval.approve(self.actor, id, [form.decision() for form in forms], publisher)
        except ObjectionsError as refusal:
            errors = [
                {"member": f"publications[id={pk}].{field}", "message": message, "free_qualifiers": free}
                for pk, field, message, free in refusal.objections
            ]
            raise Problem(409, refusal.message.render(gettext), errors=errors) from None
        return _for_centre(id)


class Contact(CentreView):
    @operation("erase_contact", "Erase an application's contact data", {204: None}, [404])
    def delete(self, request: Request, id: int) -> Response:
        """Also erases its remarks, questions, answers and letters."""
        correspondence.erase_contact(_find(id).pk)
        return Response(status=204)


class ApplicantView(APIView):
    """The token in the address stands in for an account."""

    authentication_classes = ()
    permission_classes = ()

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        self.headers |= STATUS_HEADERS
        add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)


def _status(token: str) -> Response:
    return Response(ApplicationStatusSerializer(get_object_or_404(queue.with_details(), token=token)).data)


class Status(ApplicantView):
    @operation("application_status", "Read the state of your application", ApplicationStatusSerializer, [404])
    def get(self, request: Request, token: str) -> Response:
        """Needs no account. It has no contact data."""
        return _status(token)


class Answer(ApplicantView):
    @operation(
        "answer_question",
        "Answer the centre's question",
        ApplicationStatusSerializer,
        [404, 409, 422],
        body=ReplySerializer,
    )
    def post(self, request: Request, token: str) -> Response:
        """Needs no account. The application goes back into the centre's queue."""
        application = get_object_or_404(queue.with_details(), token=token)
        correspondence.answer(application.pk, _text(request, ReplySerializer))
        return _status(token)
