"""A serial's earlier versions, going back to one, and merging a duplicate into it."""

from typing import Any

from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema_field
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import SerializerMethodField
from rest_framework.views import APIView

from catalog import store
from catalog.editing import merging
from catalog.formats.base import Item
from catalog.formats.json import document_of
from catalog.models import Revision
from catalog.web.api import bodies
from catalog.web.api.documents import SerialSerializer, changing, find_serial, saved_response
from catalog.web.api.lists import ListQuery, listing, page_response
from catalog.web.api.openapi import change, operation
from catalog.web.api.serializers import Body, Id, ModelAnswer
from catalog.web.problems import Problem

_HISTORY = ListQuery(most=100, cursor="before")
_STAFF_ONLY = {"GET": "catalog.view_staff_data"}


class RevisionSerializer(ModelAnswer):
    class Meta:
        model = Revision
        fields = ["version", "action", "at", "actor", "note"]


class VersionSerializer(RevisionSerializer):
    serial = SerializerMethodField()

    class Meta(RevisionSerializer.Meta):
        fields = [*RevisionSerializer.Meta.fields, "serial"]

    @extend_schema_field(SerialSerializer)
    def get_serial(self, revision: Revision) -> dict[str, Any]:
        return document_of(Item(revision.record)) | {"id": revision.serial_id, "version": revision.version}


class RevertSerializer(Body):
    version = Id()


class DuplicateSerializer(Body):
    id = Id()
    version = Id()


class MergeSerializer(Body):
    duplicate = DuplicateSerializer()


class History(APIView):
    needs = _STAFF_ONLY

    @listing("history", "List a serial's versions", RevisionSerializer, _HISTORY, [404])
    def get(self, request: Request, id: int) -> Response:
        """For staff. The newest comes first. A deleted serial keeps its history."""
        _HISTORY.read(request)
        revisions = find_serial(id, deleted=True).revisions.defer("content")
        page = _HISTORY.page(request, revisions, key="version", descending=True)
        return page_response(request, page, RevisionSerializer)


class Version(APIView):
    needs = _STAFF_ONLY

    @operation("version", "Read one version", VersionSerializer, [404])
    def get(self, request: Request, id: int, version: int) -> Response:
        """For staff. The serial as that change left it. Its links have no `serial_id`."""
        revision = find_serial(id, deleted=True).revisions.filter(version=version).first()
        if revision is None:
            raise Problem(404, gettext("This serial has no version %(version)s.") % {"version": version})
        return Response(VersionSerializer(revision).data)


class Revert(APIView):
    needs = {"POST": "catalog.change_serial"}

    @change("revert", "Go back to an earlier version", body=RevertSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Saves that version's record as a new version, under the same rights and rules as any change."""
        with changing(request, id) as serial:
            body = bodies.read(request, RevertSerializer)
            actor = store.Actor.of(request.user)
            return saved_response(request, store.revert(actor, id, serial.version, body["version"]))


class Merge(APIView):
    needs = {"POST": "catalog.delete_serial"}

    @change("merge", "Merge a duplicate into this serial", body=MergeSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Repeatable fields are joined. Where another field differs, this serial's stays."""
        with changing(request, id) as survivor:
            body = bodies.read(request, MergeSerializer)
            duplicate = body["duplicate"]["id"], body["duplicate"]["version"]
            merged = merging.merge(store.Actor.of(request.user), (id, survivor.version), duplicate)
        return saved_response(request, merged)
