"""A file to import, and how."""

from typing import Any, BinaryIO, cast

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.formats.base import UnreadableFileError
from catalog.record.messages import ExplainedError
from catalog.transfer.options import checked_source
from catalog.transfer.uploads.starting import recognise


def _largest() -> int:
    return settings.KEYTITLE_UPLOAD_MEGABYTES << 20


class SizeLimit(FileUploadHandler):
    """Passes on just enough of an oversized file for the form to refuse it. The rest reaches no disk."""

    def receive_data_chunk(self, raw_data: bytes, start: int) -> bytes | None:
        return raw_data if start <= _largest() else None

    def file_complete(self, file_size: int) -> None:
        return None


class UploadForm(forms.Form):
    file = forms.FileField(label=_("File"), allow_empty_file=True)
    source = forms.CharField(
        label=_("Source"),
        required=False,
        help_text=_(
            "The catalogue whose record numbers the file uses, such as dnb. Give the same name at every "
            "import from it. If this is empty, each record's content decides."
        ),
    )
    overwrite = forms.BooleanField(
        label=_("Overwrite local edits"),
        required=False,
        help_text=_("Replaces serials that were edited here. The edit stays in their history."),
    )
    derive_2005 = forms.BooleanField(
        label=_("Derive field 2005"),
        required=False,
        help_text=_("Generates a missing 2005 from each valid 2010. It is not authorised."),
    )

    def __init__(self, *arguments: Any, may_authorise: bool) -> None:
        super().__init__(*arguments)
        self.format_name = ""
        self.fields["file"].help_text = gettext(
            "Up to %(most)s MB, which may be compressed. The format is detected from the content."
        ) % {"most": settings.KEYTITLE_UPLOAD_MEGABYTES}
        if not may_authorise:
            del self.fields["derive_2005"]

    def clean_file(self) -> UploadedFile:
        file = self.cleaned_data["file"]
        if file.size > _largest():
            raise forms.ValidationError(
                gettext("“%(name)s” is larger than %(most)s MB. Compress it with gzip, or split it."),
                params={"name": file.name, "most": settings.KEYTITLE_UPLOAD_MEGABYTES},
            )
        try:
            self.format_name = recognise(cast(BinaryIO, file.file))
        except UnreadableFileError as error:
            raise forms.ValidationError(f"{file.name}: {error.message.render(gettext)}") from error
        return file

    def clean_source(self) -> str:
        try:
            return self.cleaned_data["source"] and checked_source(self.cleaned_data["source"])
        except ExplainedError as error:
            raise forms.ValidationError(error.message.render(gettext)) from error
