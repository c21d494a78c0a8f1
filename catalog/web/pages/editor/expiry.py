"""Keeping what was typed into the editor when the log-in or the CSRF token has expired.

The middleware would answer such a post with a page that has lost it, so the editor makes both checks
itself. A post that fails one changes nothing. Until the user has the permission, the answer is built
from the post alone, and never from the register.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext
from django.views.csrf import csrf_failure
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods
from rest_framework.authentication import CSRFCheck

from catalog.accounts import gate
from catalog.record import Record
from catalog.web.access import require
from catalog.web.pages.editor.pica3_form import Pica3Form
from catalog.web.pages.editor.record_form import RecordForm, is_input
from catalog.web.pages.second_factor import CODE, CodeForm, finish_log_in

_View = Callable[..., HttpResponse]
_STATE = {"version", "draft", "removed", "copied", "take"}
#: What the log-in page posts, at each of its steps.
_LOG_IN = {"password", CODE, "has_set_up"}


def _csrf_fault(request: HttpRequest) -> str:
    check: Any = CSRFCheck(lambda _: HttpResponse())
    return check.process_view(request, None, (), {}) or ""


def _log_in_page(request: HttpRequest, form: forms.Form | None, *, locked_out: bool = False) -> HttpResponse:
    data = request.POST
    kept = [
        (name, value) for name, values in data.lists() if name in _STATE or is_input(name) for value in values
    ]
    as_text = "text" in data
    context = {
        "form": form,
        "kept": kept,
        "as_text": as_text,
        "text": data["text"] if as_text else Pica3Form(RecordForm(Record(), data).record()).text,
        "locked_out": locked_out,
        "waiting": gate.waiting(request),
    }
    response = render(request, "catalog/editor/log_in.html", context, status=429 if locked_out else 403)
    add_never_cache_headers(response)
    return response


def _next_form(request: HttpRequest) -> forms.Form | None:
    """None if a second factor has to be set up, which is done in another tab."""
    if held := gate.waiting(request):
        return CodeForm(held.user) if held.step is gate.Step.CODE else None
    return AuthenticationForm(request)


def _take_code(request: HttpRequest) -> HttpResponse | None:
    if (held := gate.waiting(request)) and held.step is gate.Step.CODE:
        form = CodeForm(held.user, request.POST)
        if not form.is_valid():
            return _log_in_page(request, form, locked_out=form.has_error(CODE, "locked"))
        finish_log_in(request, form)
    return None


def _log_in(request: HttpRequest) -> HttpResponse | None:
    """The page again, if the password or the code is refused."""
    if "password" not in request.POST:
        return _take_code(request)
    form = AuthenticationForm(request, request.POST)
    if form.is_valid():
        auth.login(request, form.get_user())
        return None
    # The backend has refused the log-in. With this mark the middleware would also replace the page.
    locked_out = bool(vars(request).pop("axes_locked_out", False))
    return _log_in_page(request, AuthenticationForm(request) if locked_out else form, locked_out=locked_out)


def _expired_check(request: HttpRequest, *, permitted: bool) -> JsonResponse:
    """After a log-in in another tab, the script needs only the new token."""
    if permitted:
        return JsonResponse({"token": get_token(request)}, status=403)
    verdict = gettext("Your log-in has expired. Choose Save to log in again: your work is kept.")
    return JsonResponse({"verdict": verdict}, status=403)


def survives_expired_login(permission: str) -> Callable[[_View], _View]:
    """Requires the permission. After a new log-in, ``resumed`` tells the view not to save yet."""

    def decorate(view: _View) -> _View:
        @wraps(view)
        def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
            needed = [permission] if settings.KEYTITLE_PUBLIC_READING else [permission, "catalog.view_serial"]
            if request.method != "POST":
                for one in needed:
                    require(request, one)
                return view(request, resumed=False, **arguments)
            fault = _csrf_fault(request)
            # Only a token expires. Any other fault means that the post comes from another site.
            if fault and not fault.startswith("CSRF "):
                return csrf_failure(request, fault)
            logs_in = not _LOG_IN.isdisjoint(request.POST)
            if logs_in and not fault and (failure := _log_in(request)):
                return failure
            permitted = request.user.has_perms(needed)
            if "live" in request.POST and (fault or not permitted):
                return _expired_check(request, permitted=permitted)
            if not permitted:
                return _log_in_page(request, _next_form(request))
            response = view(request, resumed=bool(fault) or logs_in, **arguments)
            if fault:
                response.status_code = 403
            return response

        checked = require_http_methods(["GET", "HEAD", "POST"])(guarded)
        return login_not_required(csrf_exempt(sensitive_post_parameters("password", CODE)(checked)))

    return decorate
