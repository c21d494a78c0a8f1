"""The applicant's routes. The token stands in for an account."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog.web.api import inputs
from catalog.web.api.inputs import body_of
from catalog.web.api.openapi import operation
from catalog.web.problems import Problem
from issn.applications import correspondence, queue
from issn.applications.api import bodies, documents
from issn.applications.forms import AnswerForm, ApplicantForm, PublicationForm
from issn.applications.public_pages import STATUS_HEADERS
from issn.applications.rate_limit import TooManyApplicationsError
from issn.applications.submitting import submit
from issn.numbers.api.bodies import require_valid


class _ApplicantView(APIView):
    authentication_classes = ()
    permission_classes = ()

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        self.headers |= STATUS_HEADERS
        add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)


def _status(token: str) -> Response:
    return Response(documents.for_applicant(get_object_or_404(queue.in_full(), token=token)))


def receive(request: Request) -> Response:
    body = body_of(request, bodies.APPLICATION)
    if not body["publications"]:
        raise Problem(400, gettext("Name at least one publication."), member="publications")
    applicant, publications = ApplicantForm(body), [PublicationForm(one) for one in body["publications"]]
    require_valid({"": applicant} | {f"publications[{at}].": form for at, form in enumerate(publications)})
    try:
        application = submit(
            request._request, applicant.cleaned_data, [form.cleaned_data for form in publications]
        )
    except TooManyApplicationsError as refusal:
        headers = {"Retry-After": str(refusal.seconds)}
        raise Problem(429, refusal.message.render(gettext), headers=headers) from None
    return Response(documents.for_applicant(application) | {"token": application.token}, 201)


class Status(_ApplicantView):
    @operation("application_status", "Read the state of your application", {200: documents.STATUS}, [404])
    def get(self, request: Request, token: str) -> Response:
        """Needs no account. It has no contact data."""
        return _status(token)


class Answer(_ApplicantView):
    @operation(
        "answer_question",
        "Answer the centre's question",
        {200: documents.STATUS},
        [404, 409, 422],
        body={inputs.JSON: bodies.shape_of(AnswerForm)},
    )
    def post(self, request: Request, token: str) -> Response:
        """Needs no account. The application goes back into the centre's queue."""
        application = get_object_or_404(queue.in_full(), token=token)
        correspondence.answer(application.pk, bodies.text(request, AnswerForm))
        return _status(token)
