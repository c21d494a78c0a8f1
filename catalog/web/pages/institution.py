"""Logging in through the institution: the way to its provider, and back."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta

from django.conf import settings
from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.encoding import iri_to_uri
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from catalog.accounts import identities, oidc
from catalog.accounts.roles import roles_of
from catalog.web import limits
from catalog.web.parameters import public_address

_logger = logging.getLogger(__name__)

#: Roles are read only at a log-in, so one must not last for weeks.
_SESSION_LIFE = timedelta(hours=12)
#: Apart from that of passwords, so that a provider which hangs keeps no local account out.
_WAITING = limits.Quota(24)
_STATUS = {"expired": 400, "refused": 403, "no_role": 403, "deactivated": 403, "failed": 502}


def _client(request: HttpRequest) -> oidc.Client:
    if settings.KEYTITLE_OIDC is None:
        raise Http404
    return oidc.Client(request, public_address(request, reverse("institution-callback")))


@contextmanager
def _waiting(request: HttpRequest) -> Iterator[None]:
    limits.claim(request, _WAITING)
    ticket = request.META.get(limits.TICKET)
    with ticket.paused() if ticket else nullcontext():
        yield


def _not_logged_in(request: HttpRequest, reason: str, next_url: str = "/", subject: str = "") -> HttpResponse:
    context = {"reason": reason, "status": _STATUS[reason], "next": next_url, "subject": subject}
    return render(request, "registration/institution_refusal.html", context, status=_STATUS[reason])


def _failed(request: HttpRequest, error: oidc.ProviderError, next_url: str) -> HttpResponse:
    _logger.warning("The log-in through %s failed: %s", oidc.provider_settings().issuer, error)
    return _not_logged_in(request, "failed", next_url)


@login_not_required
@never_cache
def start(request: HttpRequest) -> HttpResponse:
    client = _client(request)
    if request.method != "POST":
        return redirect("login")
    next_url = iri_to_uri(request.POST.get("next", ""))
    if not url_has_allowed_host_and_scheme(next_url, request.get_host(), request.is_secure()):
        next_url = settings.LOGIN_REDIRECT_URL
    try:
        with _waiting(request):
            client.discover()
    except oidc.ProviderError as error:
        return _failed(request, error, next_url)
    address = iri_to_uri(client.begin(next_url))
    # No redirect: browsers apply the policy's form-action to every hop after a form, and a provider may
    # pass the browser on to hosts that nobody can list beforehand.
    response = render(request, "registration/institution_leaving.html", {"address": address})
    response["Refresh"] = f"0; url={address}"
    return response


@login_not_required
@never_cache
@require_GET
def callback(request: HttpRequest) -> HttpResponse:
    client = _client(request)
    attempt = client.take_attempt(request.GET.get("state", ""))
    refusal = request.GET.get("error")
    if refusal == "access_denied":  # Some providers leave out the state here.
        return _not_logged_in(request, "refused", attempt.next_url if attempt else "/")
    if attempt is None:
        return _not_logged_in(request, "expired")
    try:
        if refusal or not request.GET.get("code"):
            raise oidc.ProviderError(f"It sent no code, but the error {refusal!r:.100}.")
        with _waiting(request):
            person = client.identify(attempt)
    except oidc.ProviderError as error:
        return _failed(request, error, attempt.next_url)
    user = identities.account_for(person)
    if user and not user.is_active:
        return _not_logged_in(request, "deactivated", attempt.next_url)
    if not user or not roles_of(user):
        _logger.info("No role for the subject %r with the groups %r.", person.subject, sorted(person.groups))
        return _not_logged_in(request, "no_role", attempt.next_url, person.subject)
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    request.session.set_expiry(_SESSION_LIFE)
    return HttpResponseRedirect(attempt.next_url)
