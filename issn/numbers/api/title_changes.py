"""Title changes, mergers and splits in one request."""

from typing import Any

from django.utils.translation import gettext
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Field, Serializer

from catalog.models import Serial
from catalog.record import description, record_type, titles
from catalog.record.link_kinds import Kind
from catalog.web.api import bodies
from catalog.web.api.documents import FindingSerializer, SerialTitleSerializer, finding_document
from catalog.web.api.openapi import IDEMPOTENCY_KEY, operation
from catalog.web.api.serializers import Body, Choice, Flag, Id, ListOf, Text, TextOrNull, Year
from issn.access import CentreView
from issn.numbers import succession, succession_plan
from issn.numbers.api.actions import KeyTitleBody
from issn.numbers.succession import Entry
from issn.numbers.succession_plan import Succession, Successor

_MOST_SERIALS = 500


class SuccessorSerializer(KeyTitleBody):
    """A new `title`, or the `id` of a serial that exists."""

    title = Text(required=False)
    media = ListOf(Choice(succession_plan.MEDIA), required=False, max_length=len(succession_plan.MEDIA))
    id = Id(required=False)


class SeenVersionSerializer(Body):
    id = Id()
    version = Id()


class SuccessionSerializer(Body):
    example = {"from": [12, 15], "to": [{"title": "Stadt und Land"}], "year": 2027, "dry_run": True}

    to = ListOf(SuccessorSerializer(), max_length=succession_plan.MOST_TITLES)
    year = Year()
    last_year = Year(required=False, allow_null=True)
    continuing = ListOf(Id(), required=False, max_length=succession_plan.MOST_TITLES)
    leave_out = ListOf(Id(), required=False, max_length=_MOST_SERIALS)
    provisional = Flag(required=False)
    dry_run = Flag(required=False)
    versions = ListOf(SeenVersionSerializer(), required=False, max_length=_MOST_SERIALS)
    digest = TextOrNull(required=False)

    def get_fields(self) -> dict[str, Field]:
        # Python allows no attribute of this name.
        return {"from": ListOf(Id(), max_length=succession_plan.MOST_TITLES), **super().get_fields()}


class SuccessionSerialSerializer(Serializer):
    """In a dry run, a new serial has no `id`."""

    id = Id(allow_null=True)
    title = Text()
    medium = Text()
    issn = TextOrNull()


class SuccessionLinkSerializer(SuccessionSerialSerializer):
    kind = Choice(Kind)


class SuccessionEntrySerializer(SuccessionSerialSerializer):
    created = Flag()
    version = Id(allow_null=True)
    key_title = TextOrNull()
    qualifier = TextOrNull()
    issn_l = TextOrNull()
    first_year = Year(allow_null=True)
    last_year = Year(allow_null=True)
    valid_to = Year(allow_null=True)
    links = SuccessionLinkSerializer(many=True)


class SuccessionAnswerSerializer(Serializer):
    to = SuccessionEntrySerializer(many=True)
    left_out = SerialTitleSerializer(many=True)
    findings = FindingSerializer(many=True)
    digest = TextOrNull()
    dry_run = Flag()
    repeated = Flag()

    def get_fields(self) -> dict[str, Field]:
        return {"from": SuccessionEntrySerializer(many=True), **super().get_fields()}


def _answer(report: succession.Report, *, dry_run: bool) -> dict[str, Any]:
    unsaved = {entry.serial for entry in report.later if entry.created and dry_run}

    def named(serial: Serial) -> dict[str, Any]:
        return {
            "id": None if serial in unsaved else serial.pk,
            "title": serial.title,
            "medium": record_type.medium(serial.record),
            "issn": description.main_issn(serial.record) or None,
        }

    def described(entry: Entry) -> dict[str, Any]:
        record = entry.serial.record
        current, (first_year, last_year) = entry.authorisation, entry.period.years
        return named(entry.serial) | {
            "created": entry.created,
            "version": None if dry_run else entry.serial.version,
            "key_title": (current and titles.shown(current.key_title)) or None,
            "qualifier": (current and current.qualifier) or None,
            "issn_l": description.issn_l(record) or None,
            "first_year": first_year,
            "last_year": last_year,
            "valid_to": current and current.valid_to,
            "links": [{"kind": link.kind.value} | named(link.target) for link in entry.links],
        }

    return {
        "from": [described(entry) for entry in report.earlier],
        "to": [described(entry) for entry in report.later],
        "left_out": SerialTitleSerializer(report.left_out, many=True).data,
        "findings": [finding_document(finding, gettext) for finding in report.findings],
        "digest": report.digest or None,
        "dry_run": dry_run,
        "repeated": report.repeated,
    }


class TitleChanges(CentreView):
    @operation(
        "change_titles",
        "Record a title change, merger or split",
        {200: SuccessionAnswerSerializer, 201: SuccessionAnswerSerializer},
        [409, 422],
        body=SuccessionSerializer,
        parameters=[IDEMPOTENCY_KEY],
    )
    def post(self, request: Request) -> Response:
        """For all media of the titles, all or none. `dry_run` answers 200 and saves nothing.

        Send its `digest` with the real request to have that refused if the result would differ.
        """
        given = bodies.read(request, SuccessionSerializer, plain=True)
        dry_run, digest = given.pop("dry_run", False), given.pop("digest", None)
        versions = {seen["id"]: seen["version"] for seen in given.pop("versions", ())}
        asked = Succession(given.pop("from"), [Successor(**one) for one in given.pop("to")], **given)
        report = succession.carry_out(
            self.actor,
            asked,
            dry_run=dry_run,
            versions=versions,
            digest=digest,
            idempotency_key=bodies.idempotency_key(request),
        )
        return Response(_answer(report, dry_run=dry_run), 200 if dry_run else 201)
