"""The routes for applications: first the centre's, then the applicant's."""

from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog.web.api import bodies
from catalog.web.api.lists import ListQuery, listing, page_response
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Body
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.applications import approval, corrections, correspondence, queue, reusable_texts
from issn.applications.api.serializers import (
    ApplicationChangesSerializer,
    ApplicationSerializer,
    ApplicationStatusSerializer,
    ApprovalSerializer,
    NewApplicationSerializer,
    NewNoteSerializer,
    NewReusableTextSerializer,
    QuestionSerializer,
    ReceiptSerializer,
    RejectionSerializer,
    ReplySerializer,
    ReusableTextSerializer,
    for_review,
)
from issn.applications.approval import ObjectionsError
from issn.applications.centre_forms import AssigneeForm, ReusableTextForm
from issn.applications.corrections import ApplicantCorrection, CorrectionForm, PublicationCorrection
from issn.applications.decision_form import DecisionForm
from issn.applications.forms import ApplicantForm, PublicationForm
from issn.applications.submitting import STATUS_HEADERS, submit
from issn.models.applications import Application, ReusableText
from issn.public_forms import RateLimitError
from issn.publishers import applicants

_QUEUE = ListQuery(
    [
        OpenApiParameter("state", enum=queue.STATES, description="By default `open`, and `all` with `q`."),
        OpenApiParameter("q", description="Words of a title, publisher or contact; an ISSN; or the number."),
        OpenApiParameter("assignee", description="`mine`, `nobody` or a user name."),
        OpenApiParameter("sort", enum=queue.SORTS),
    ],
    size=50,
    most=50,
)
_TEXTS = ListQuery()


def _find(id: int) -> Application:
    return get_object_or_404(queue.for_centre(), pk=id)


def _for_centre(id: int) -> Response:
    return Response(ApplicationSerializer(_find(id)).data)


def _text(request: Request, serializer: type[Body]) -> str:
    """The value of a body with one member."""
    [value] = bodies.cleaned(serializer.form(bodies.read(request, serializer))).values()
    return value


def _by_publication(application: Application, entries: list[dict[str, Any]]) -> dict[int, dict[str, Any]]:
    known = {one.pk for one in application.publications.all()}
    changes: dict[int, dict[str, Any]] = {}
    for at, entry in enumerate(entries):
        pk = entry.pop("id")
        if pk not in known or pk in changes:
            detail = gettext("Name each publication of this application at most once, and no other.")
            raise Problem(400, detail, member=f"publications[{at}].id")
        changes[pk] = entry
    return changes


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
        query = _QUEUE.read(request)
        state, newest_first = queue.state_and_order(query)
        wanted = queue.wanted(self.actor, query.get("q", ""), query.get("assignee", ""))
        page = _QUEUE.page(request, queue.in_state(state).filter(wanted), descending=newest_first)
        return page_response(request, page, ApplicationSerializer)

    @operation(
        "apply", "Apply for ISSNs", {201: ReceiptSerializer}, [422, 429], body=NewApplicationSerializer
    )
    def post(self, request: Request) -> Response:
        """Needs no account. The same body again within an hour gives the same application."""
        body = bodies.read(request, NewApplicationSerializer, plain=True)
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

    @_action("correct_application", "Correct or assign an application", ApplicationChangesSerializer)
    def patch(self, request: Request, id: int) -> Response:
        """Changes the members that the body has, all or none. They are checked as those of a new one are."""
        body = bodies.read(request, ApplicationChangesSerializer, plain=True)
        with transaction.atomic():
            # Locked before it is read, so that requests with no version take turns and do not collide.
            get_object_or_404(Application.objects.select_for_update(), pk=id)
            application = _find(id)
            correspondence.require_version(application, body.pop("version", None))
            if "assignee" in body:
                queue.assign(id, bodies.cleaned(AssigneeForm({"assignee": body.pop("assignee")}))["assignee"])
            changes = _by_publication(application, body.pop("publications", []))
            forms: dict[str, CorrectionForm] = {"": ApplicantCorrection(application, body)}
            for one in application.publications.all():
                forms[f"publications[id={one.pk}]."] = PublicationCorrection(one, changes.get(one.pk, {}))
            bodies.require_valid(forms)
            corrections.correct(self.actor, id, list(forms.values()), application.version)
        return Response(for_review(_find(id)))


class Notes(CentreView):
    @operation(
        "add_application_note",
        "Add an internal note",
        {201: ApplicationSerializer},
        [404, 422],
        body=NewNoteSerializer,
    )
    def post(self, request: Request, id: int) -> Response:
        """The applicant never sees it."""
        queue.add_note(self.actor, _find(id).pk, _text(request, NewNoteSerializer))
        return Response(ApplicationSerializer(_find(id)).data, 201)


class Texts(CentreView):
    @listing("reusable_texts", "List the reusable texts", ReusableTextSerializer, _TEXTS)
    def get(self, request: Request) -> Response:
        _TEXTS.read(request)
        return page_response(
            request, _TEXTS.page(request, ReusableText.objects.all()), ReusableTextSerializer
        )

    @operation(
        "add_reusable_text",
        "Add a reusable text",
        {201: ReusableTextSerializer},
        [422],
        body=NewReusableTextSerializer,
    )
    def post(self, request: Request) -> Response:
        values = bodies.cleaned(ReusableTextForm(bodies.read(request, NewReusableTextSerializer)))
        return Response(ReusableTextSerializer(reusable_texts.add(values)).data, 201)


class OneText(CentreView):
    @operation("reusable_text", "Read a reusable text", ReusableTextSerializer, [404])
    def get(self, request: Request, id: int) -> Response:
        return Response(ReusableTextSerializer(get_object_or_404(ReusableText, pk=id)).data)

    @operation(
        "replace_reusable_text",
        "Replace a reusable text",
        ReusableTextSerializer,
        [404, 409, 422],
        body=NewReusableTextSerializer,
    )
    def put(self, request: Request, id: int) -> Response:
        text, body = get_object_or_404(ReusableText, pk=id), bodies.read(request, NewReusableTextSerializer)
        reusable_texts.change(id, bodies.cleaned(ReusableTextForm(body)), body.get("version", text.version))
        return self.get(request, id)

    @operation("delete_reusable_text", "Delete a reusable text", {204: None}, [404])
    def delete(self, request: Request, id: int) -> Response:
        get_object_or_404(ReusableText, pk=id).delete()
        return Response(status=204)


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
    changes = _by_publication(application, entries)
    for at, (pk, entry) in enumerate(changes.items()):
        if unknown := sorted(entry.keys() - proposals[pk].fields.keys()):
            detail = gettext("The publication was not applied for in this medium.")
            raise Problem(400, detail, member=f"publications[{at}].{unknown[0]}")
    return [form.bound(changes.get(pk, {})) for pk, form in proposals.items()]


class Approve(CentreView):
    @_action("approve_application", "Approve an application", ApprovalSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Makes the records and assigns their ISSNs, all or none. `{}` accepts every proposal."""
        application, body = _find(id), bodies.read(request, ApprovalSerializer, plain=True)
        correspondence.require_version(application, body.get("version"))
        forms = _decision_forms(application, body.get("publications", []))
        publisher: applicants.Choice = (
            (body["known_publisher"] or applicants.NEW) if "known_publisher" in body else None
        )
        bodies.require_valid({f"publications[id={form.publication.pk}].": form for form in forms})
        try:
            approval.approve(
                self.actor, id, [form.decision() for form in forms], publisher, application.version
            )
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
        """Also erases its remarks, questions, answers, notes and letters."""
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
