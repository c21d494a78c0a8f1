"""Importing a file in the browser: upload, dry run, confirmation, progress and report."""

from typing import Any, BinaryIO, cast

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt, csrf_protect
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from catalog.formats.base import UnreadableFileError
from catalog.formats.tables.layout import ColumnChoiceError, ShownColumn
from catalog.models import Upload, UploadRemark
from catalog.record.messages import ExplainedError
from catalog.store import Actor
from catalog.transfer.options import checked_source
from catalog.transfer.uploads import reporting, starting, storage
from catalog.web import paging
from catalog.web.access import require
from catalog.web.downloads import download
from catalog.web.limits import SizeLimit
from catalog.web.pages import table_columns


def _largest() -> int:
    return settings.KEYTITLE_UPLOAD_MEGABYTES << 20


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
            self.format_name = starting.recognise(cast(BinaryIO, file.file))
        except UnreadableFileError as error:
            raise forms.ValidationError(f"{file.name}: {error.message.render(gettext)}") from error
        return file

    def clean_source(self) -> str:
        try:
            return self.cleaned_data["source"] and checked_source(self.cleaned_data["source"])
        except ExplainedError as error:
            raise forms.ValidationError(error.message.render(gettext)) from error


_PERMISSION = "catalog.add_serial"
_UPLOADS_A_PAGE = 25
_MOST_REMARKS = 20


def _fetch(request: HttpRequest, upload_id: int) -> Upload:
    require(request, _PERMISSION)
    upload = get_object_or_404(Upload, pk=upload_id, user=request.user)
    storage.fail_if_abandoned(upload)
    return upload


@csrf_exempt  # Only put off: the check reads the body, which must wait for the size limit.
@require_http_methods(["GET", "HEAD", "POST"])
def start(request: HttpRequest) -> HttpResponse:
    require(request, _PERMISSION)
    request.upload_handlers = [SizeLimit(request, _largest()), *request.upload_handlers]
    return _start(request)


@csrf_protect
def _start(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    given = (request.POST, request.FILES) if request.method == "POST" else ()
    form = UploadForm(*given, may_authorise=Actor.of(user).may_authorise)
    if form.is_valid():
        file = form.cleaned_data.pop("file")
        upload = Upload(
            user=user,
            name=file.name,
            size=file.size,
            format_name=form.format_name,
            language=get_language() or settings.LANGUAGE_CODE,
            **form.cleaned_data,
        )
        starting.submit(upload, file)
        return redirect(upload)
    own = Upload.objects.filter(user=user).defer("samples", "layouts", "column_choices").order_by("-pk")
    page = paging.by_number(request, own, _UPLOADS_A_PAGE, short=True)
    context = page.context() | {"form": form, "days_kept": storage.DAYS_KEPT}
    return render(request, "catalog/uploads/start.html", context, status=422 if given else 200)


def _results(upload: Upload) -> dict[str, Any]:
    remarks = upload.remarks.order_by("pk")
    return {
        "report": upload.report,
        "waiting": upload.state in Upload.WAITING,
        "tables": [
            one | table_columns.shown(one["key"], [ShownColumn(*column) for column in one["columns"]])
            for one in upload.layouts
        ],
        "counts": reporting.counts(upload),
        "failures": remarks.filter(kind=UploadRemark.Kind.FAILURE)[:_MOST_REMARKS],
        "notices": remarks.filter(kind=UploadRemark.Kind.NOTICE)[:_MOST_REMARKS],
        "findings": reporting.findings(upload),
    }


@never_cache
@require_safe
def detail(request: HttpRequest, upload_id: int) -> HttpResponse:
    upload = _fetch(request, upload_id)
    context = {"upload": upload, "days_to_confirm": storage.DAYS_TO_CONFIRM}
    return render(request, "catalog/uploads/detail.html", context | ({} if upload.busy else _results(upload)))


@never_cache
@require_safe
def progress(request: HttpRequest, upload_id: int) -> HttpResponse:
    upload = _fetch(request, upload_id)
    if not upload.busy:
        return HttpResponseClientRefresh()
    return render(request, "catalog/uploads/progress.html", {"upload": upload})


def _changed_columns(request: HttpRequest, upload: Upload) -> dict[str, list[str]]:
    changed = {}
    for layout in upload.layouts:
        meanings = [ShownColumn(*column).meaning for column in layout["columns"]]
        if (chosen := table_columns.chosen(request.POST, layout["key"], meanings)) != meanings:
            changed[layout["key"]] = chosen
    return changed


@require_POST
def confirm(request: HttpRequest, upload_id: int) -> HttpResponse:
    """Only what was previewed is imported, so changed columns lead to a new preview."""
    upload = _fetch(request, upload_id)
    try:
        changed = _changed_columns(request, upload)
    except ColumnChoiceError as error:
        messages.error(request, error.message.render(gettext))
        return redirect(upload)
    if changed:
        starting.choose_columns(upload, changed)
    elif "step" not in request.POST:
        starting.confirm(upload)
    return redirect(upload)


@require_POST
def cancel(request: HttpRequest, upload_id: int) -> HttpResponse:
    upload = _fetch(request, upload_id)
    storage.cancel(upload)
    return redirect(upload)


@never_cache
@require_safe
def report(request: HttpRequest, upload_id: int) -> StreamingHttpResponse:
    upload = _fetch(request, upload_id)
    name = f"upload-{upload.pk}-{'report' if upload.confirmed else 'preview'}"
    return download(reporting.as_csv(upload), name, "csv")
