"""The API for evidence: the applicant sends it, and the centre reads it, deletes it and reminds."""

from django.core.exceptions import SuspiciousOperation
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.http.multipartparser import MultiPartParserError
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from drf_spectacular.utils import inline_serializer
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.formats.files.file_types import UnfitFileError
from catalog.models import Serial
from catalog.record import issn
from catalog.web.api import bodies
from catalog.web.api.openapi import operation
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.applications import queue
from issn.applications.api.views import ApplicantView
from issn.evidence import files, forms, reminders
from issn.evidence.serializers import FileSerializer, ReceivedFileSerializer, RemindersSerializer
from issn.models.applications import Application
from issn.models.evidence import EXTENSIONS
from issn.public_forms import RateLimitError

_MULTIPART = "multipart/form-data"
_BINARY = {"type": "string", "format": "binary"}
_UPLOAD = {
    "type": "object",
    "properties": {"file": _BINARY, "issn": {"type": "string"}},
    "required": ["file"],
}


def _upload(request: Request) -> UploadedFile:
    if bodies.media_type(request) != _MULTIPART:
        raise Problem(415, gettext("Send the body with Content-Type: %(types)s.") % {"types": _MULTIPART})
    forms.bound_uploads(request._request)
    try:
        uploads = request._request.FILES.getlist("file")
    except (MultiPartParserError, SuspiciousOperation):
        raise Problem(400, gettext("The multipart body is malformed or incomplete.")) from None
    if len(uploads) != 1:
        raise Problem(400, gettext("Send exactly one file, in the field “file”."), member="file")
    return uploads[0]


def _named_serial(request: Request, application: Application) -> Serial | None:
    if not (text := request._request.POST.get("issn")):
        return None
    granted = {
        one.issn: one for publication in application.publications.all() for one in publication.granted.all()
    }
    if (found := granted.get(issn.read(text) or "")) is None:
        raise Problem(422, gettext("This application did not get this ISSN."), member="issn")
    return found.holder


class Upload(ApplicantView):
    @operation(
        "send_file",
        "Send a file for your application",
        {201: ReceivedFileSerializer},
        [404, 409, 422, 429],
        body={_MULTIPART: _UPLOAD},
    )
    def post(self, request: Request, token: str) -> Response:
        """Needs no account. One PDF, PNG or JPEG. After the approval, `issn` says whose copy it is."""
        application = get_object_or_404(queue.with_details(), token=token)
        upload, serial = _upload(request), _named_serial(request, application)
        try:
            file = forms.checked(request._request, upload)
            [file] = files.attach(
                request._request, [file], application=application, serial=serial, skip_repeats=False
            )
        except UnfitFileError as error:
            status = 413 if isinstance(error, forms.TooLargeError) else 422
            raise Problem(status, error.message.render(gettext), member="file") from None
        except RateLimitError as refusal:
            headers = {"Retry-After": str(refusal.seconds)}
            raise Problem(429, refusal.message.render(gettext), headers=headers) from None
        return Response(ReceivedFileSerializer(file).data, 201)


class OneFile(CentreView):
    @operation("file", "Download a file of evidence", {(200, kind): _BINARY for kind in EXTENSIONS}, [404])
    def get(self, request: Request, id: int) -> HttpResponse:
        return files.download(get_object_or_404(files.attached(), pk=id))

    @operation("delete_file", "Delete a file of evidence", {204: None}, [404])
    def delete(self, request: Request, id: int) -> Response:
        files.erase(files.attached().filter(pk=get_object_or_404(files.attached(), pk=id).pk))
        return Response(status=204)


class SerialFiles(CentreView):
    @operation(
        "serial_files",
        "List the copies of a serial",
        {200: inline_serializer("Copies", {"results": FileSerializer(many=True)})},
        [404],
    )
    def get(self, request: Request, id: int) -> Response:
        """The files that have come since its ISSN was given."""
        serial = get_object_or_404(Serial.objects.only("pk"), pk=id)
        return Response({"results": FileSerializer(files.copies([serial.pk]).get(id, []), many=True).data})


def _letters(letters: list[reminders.DueLetter]) -> Response:
    return Response(RemindersSerializer({"results": letters}).data)


class Reminders(CentreView):
    @operation("due_reminders", "List the reminders that are due", RemindersSerializer)
    def get(self, request: Request) -> Response:
        """The letters that a `POST` would write."""
        return _letters(reminders.due()[: reminders.MOST_AT_ONCE])

    @operation("send_reminders", "Remind publishers of overdue copies", RemindersSerializer)
    def post(self, request: Request) -> Response:
        """Writes up to 100 letters, and none twice. Repeat it until `results` is empty."""
        return _letters(reminders.send(request.build_absolute_uri("/").rstrip("/")))
