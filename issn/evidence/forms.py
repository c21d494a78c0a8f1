"""The part of a form that takes evidence. A page uses it like this:

    @takes_files
    def view(request):
        attachments = Attachments(request, required=True)
        if request.method == "POST" and attachments.send(serial=serial):
            return redirect(...)

and has, in a form with ``enctype="multipart/form-data"``, ``{% include "issn/evidence/attachments.html" %}``.
"""

import hashlib
import unicodedata
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, wraps
from typing import Any, cast

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse, QueryDict
from django.http.multipartparser import MultiPartParserError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from catalog import store
from catalog.formats.files.file_types import UnfitFileError, media_type
from catalog.models import AuthorisedIssn, Serial
from catalog.record.messages import gettext_noop
from catalog.web import limits
from issn.evidence import files
from issn.models.applications import Application
from issn.models.evidence import EXTENSIONS, Evidence
from issn.public_forms import RateLimitError

_LONGEST_NAME = 150


class TooLargeError(UnfitFileError):
    """The file has more bytes than are accepted."""


class _Bounds(limits.SizeLimit):
    """Nothing of a surplus file reaches the disk, and a body that breaks off is refused whole."""

    count = 0

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        self.count += 1

    def receive_data_chunk(self, raw_data: bytes, start: int) -> bytes | None:
        return super().receive_data_chunk(raw_data, start) if self.count <= files.MOST_FILES else None

    def upload_interrupted(self) -> None:
        # Django would drop the file, and let the rest of the form pass for all of it.
        raise MultiPartParserError("The body ended within a file.")


def bound_uploads(request: HttpRequest) -> None:
    """Call it before anything reads the body."""
    request.upload_handlers = [_Bounds(request, files.MOST_BYTES), *request.upload_handlers]


def takes_files(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    protected = csrf_protect(view)

    @csrf_exempt  # Only put off: the check reads the body, which must wait for the bounds.
    @wraps(view)
    def bounded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        bound_uploads(request)
        return protected(request, *args, **kwargs)

    return bounded


def _name(upload: UploadedFile) -> str:
    """Django has removed folders and all that is not printable, such as marks that reverse the text."""
    name = unicodedata.normalize("NFC", upload.name or "")
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 11]}…{name[-10:]}"


def checked(request: HttpRequest, upload: UploadedFile) -> Evidence:
    """The upload as unsaved evidence. Call it outside any transaction."""
    if (upload.size or 0) > files.MOST_BYTES:
        raise TooLargeError(gettext_noop("The file is larger than %(most)s MB."), most=files.MOST_MEGABYTES)
    limits.claim(request, limits.FILES)
    content = upload.read()
    return Evidence(
        name=_name(upload),
        media_type=media_type(content),
        size=len(content),
        sha256=hashlib.sha256(content).hexdigest(),
        content=content,
    )


class Attachments:
    """The files of a posted form: those just chosen, and those held from when it last came back."""

    accept = ",".join(extension for group in EXTENSIONS.values() for extension in group)
    most_files, most_megabytes = files.MOST_FILES, files.MOST_MEGABYTES

    def __init__(self, request: HttpRequest, *, required: bool = False) -> None:
        self._request, self.required = request, required
        self.errors: list[str] = []
        self.files: list[Evidence] = []
        if request.method == "POST":
            self._read_held()
            self._read_chosen()
            if required and not self.files and not self.errors:
                self.errors.append(gettext("Choose a file."))

    def _refuse(self, name: str, reason: object) -> None:
        self.errors.append(
            gettext("“%(name)s” is not attached. %(reason)s") % {"name": name, "reason": reason}
        )

    def _read_held(self) -> None:
        keys = set()
        for text in self._request.POST.getlist("held_file")[: files.MOST_FILES]:
            with suppress(ValueError):
                keys.add(uuid.UUID(text))
        self.files += Evidence.objects.filter(key__in=keys)
        if len(self.files) < len(keys):
            self.errors.append(gettext("A file that you chose earlier is no longer here. Choose it again."))

    def _read_chosen(self) -> None:
        for at, upload in enumerate(self._request.FILES.getlist("file")):
            try:
                if max(at, len(self.files)) >= files.MOST_FILES:
                    most = files.MOST_FILES
                    raise UnfitFileError(
                        gettext_noop("The centre takes at most %(most)s files for this."), most=most
                    )
                file = checked(self._request, upload)
            except UnfitFileError as error:
                self._refuse(_name(upload), error.message.render(gettext))
            except limits.BusyError as error:
                self._refuse(_name(upload), error)
            else:
                if not any((one.name, one.sha256) == (file.name, file.sha256) for one in self.files):
                    self.files.append(file)

    @cached_property
    def held(self) -> list[Evidence]:
        """For the form that comes back. A file that cannot be held is named in ``errors``."""
        held = []
        for file in self.files:
            try:
                held.append(file if file.pk else files.hold(self._request, file))
            except RateLimitError as refusal:
                self._refuse(file.name, refusal.message.render(gettext))
        return held

    def attach(self, *, application: Application | None = None, serial: Serial | None = None) -> None:
        """Raises ``store.ConflictError`` or ``RateLimitError``, which undoes a transaction around it."""
        files.attach(self._request, self.files, application=application, serial=serial)

    def send(self, *, application: Application | None = None, serial: Serial | None = None) -> bool:
        """For a form that has nothing but files. If it is false, ``errors`` says why."""
        if not self.errors:
            try:
                self.attach(application=application, serial=serial)
            except (store.ConflictError, RateLimitError) as refusal:
                self.errors.append(refusal.message.render(gettext))
        return not self.errors


class CopyChoice(forms.Form):
    """Which of several provisional ISSNs a copy is for. It gives the serial."""

    issn = forms.ChoiceField(label=_("The copy is for"), widget=forms.RadioSelect)

    def __init__(self, entries: Sequence[AuthorisedIssn], data: QueryDict | None) -> None:
        super().__init__(data)
        self._serials = {entry.issn: entry.serial for entry in entries}
        field = cast(forms.ChoiceField, self.fields["issn"])
        field.choices = [(entry.issn, f"ISSN {entry.issn} · {entry.shown_key_title}") for entry in entries]
        if len(entries) == 1:
            field.initial = entries[0].issn

    def clean_issn(self) -> Serial:
        return self._serials[self.cleaned_data["issn"]]
