"""Merging a duplicate into a serial."""

from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog import store
from catalog.editing import merging
from catalog.web.api import components, inputs
from catalog.web.api.components import ref
from catalog.web.api.documents import changing, saved_response
from catalog.web.api.openapi import change


class Merge(APIView):
    needs = {"POST": "catalog.delete_serial"}

    @change("merge", "Merge a duplicate into this serial", body={inputs.JSON: ref("Merge")})
    def post(self, request: Request, id: int) -> Response:
        """Repeatable fields are joined. Where another field differs, this serial's stays."""
        with changing(request, id) as survivor:
            body = inputs.body_of(request, components.MERGE)
            duplicate = body["duplicate"]["id"], body["duplicate"]["version"]
            merged = merging.merge(store.Actor.of(request.user), (id, survivor.version), duplicate)
        return saved_response(request, merged)
