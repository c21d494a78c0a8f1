"""Looking up ISSNs."""

from django.utils.translation import gettext
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog.search.lookup import look_up, look_up_all
from catalog.web import limits
from catalog.web.api import components, inputs, validity
from catalog.web.api.components import ref
from catalog.web.api.openapi import operation
from catalog.web.problems import Problem


class LookUp(APIView):
    @operation(
        "look_up",
        "Look up an ISSN",
        {200: ref("Answer"), 404: ref("Answer")},
        [400],
        parameters=[validity.PARAMETER],
    )
    def get(self, request: Request, issn: str) -> Response:
        """Takes any usual spelling, or a barcode. With no matches the status is 404 and the body the same."""
        answer = look_up(issn)
        if answer["issn"] is None:
            detail = gettext("This is not an ISSN. An ISSN has eight characters, such as 1343-9006.")
            raise Problem(400, detail, suggestions=answer["suggestions"])
        if year := validity.year_of(request):
            validity.add_to_answers([answer], year)
        return Response(answer, 200 if answer["matches"] else 404)


class BatchLookUp(APIView):
    only_reads = True

    @operation(
        "look_up_many",
        "Look up many ISSNs",
        {200: ref("Answers")},
        [400, 429],
        body={inputs.JSON: ref("Batch")},
        parameters=[validity.PARAMETER],
    )
    def post(self, request: Request) -> Response:
        """One result for each entry, in the same order. An entry that is no ISSN has `issn` null."""
        body = inputs.body_of(request, components.BATCH)
        limits.claim(request, limits.PAGES, entries=len(body["issns"]))
        answers = look_up_all([typed or "" for typed in body["issns"]])
        if year := validity.year_of(request):
            validity.add_to_answers(answers, year)
        return Response({"results": answers})
