"""The centre's pages for evidence, and the page that a reminder's link opens."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from catalog.web.access import fetch_serial
from catalog.web.parameters import posted
from issn.access import centre_actor
from issn.applications.submitting import STATUS_HEADERS
from issn.delivery import work_lists
from issn.evidence import files, reminders
from issn.evidence.forms import Attachments, CopyChoice, takes_files


@require_safe
def download(request: HttpRequest, id: int) -> HttpResponse:
    centre_actor(request)
    return files.download(get_object_or_404(files.attached(), pk=id))


@require_http_methods(["GET", "HEAD", "POST"])
def delete(request: HttpRequest, id: int) -> HttpResponse:
    centre_actor(request)
    file = get_object_or_404(files.attached(), pk=id)
    back = (
        file.application.get_absolute_url()
        if file.application
        else reverse("serial-files", args=[file.serial_id])
    )
    if request.method == "POST":
        files.erase(files.attached().filter(pk=id))
        messages.success(request, gettext("The file was deleted."))
        return redirect(back)
    return render(request, "issn/evidence/delete.html", {"file": file, "back": back})


@takes_files
@require_http_methods(["GET", "HEAD", "POST"])
def of_serial(request: HttpRequest, id: int) -> HttpResponse:
    """The centre adds here what came by e-mail or post."""
    centre_actor(request)
    serial = fetch_serial(request, id)
    serial = serial.merged_into or serial
    attachments = Attachments(request, required=True)
    if request.method == "POST" and attachments.send(serial=serial):
        return redirect(request.path)
    context = {
        "serial": serial,
        "attachments": attachments,
        "files": files.copies([serial.pk]).get(serial.pk),
    }
    return render(request, "issn/evidence/of_serial.html", context, status=422 if attachments.errors else 200)


@require_http_methods(["GET", "HEAD", "POST"])
def remind(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    if request.method == "POST":
        count = len(reminders.send(request.build_absolute_uri("/").rstrip("/")))
        text = ngettext(
            "%(count)s reminder is in the outbox.", "%(count)s reminders are in the outbox.", count
        )
        messages.success(request, text % {"count": count})
        return redirect(reverse("centre-provisional") + "?show=overdue")
    due = reminders.due()
    context = {
        "letters": due[: reminders.MOST_AT_ONCE],
        "more": len(due) > reminders.MOST_AT_ONCE,
        "days": reminders.INTERVAL.days,
        "times": reminders.MOST_FOR_ONE_ISSN,
        "daily": settings.KEYTITLE_DAILY_REMINDERS,
    }
    return render(request, "issn/evidence/remind.html", context)


@login_not_required
@never_cache
@takes_files
@require_http_methods(["GET", "HEAD", "POST"])
def send_copy(request: HttpRequest, token: str) -> HttpResponse:
    """For a publisher that has no application. The page shows only what the letter said."""
    reminded = reminders.linked_by(token)
    entries = list(work_lists.provisional().filter(issn__in=reminded.values("issn")))
    attachments, choice = Attachments(request, required=True), CopyChoice(entries, posted(request))
    if entries and choice.is_valid() and attachments.send(serial=choice.cleaned_data["issn"]):
        messages.success(request, gettext("Your files have reached the centre."))
        return redirect(request.path)
    copies = files.copies(entry.serial_id for entry in entries)
    context = {
        "valid": reminded.exists(),
        "entries": [(entry, entry.serial_id in copies) for entry in entries],
        "choice": choice,
        "attachments": attachments,
    }
    status = 404 if not context["valid"] else 422 if request.method == "POST" else 200
    response = render(request, "issn/evidence/send_copy.html", context, status=status)
    for name, value in STATUS_HEADERS.items():
        response[name] = value
    return response
