"""The one place that enforces the second factor.

Whatever logs a user in, ``request.user`` stays anonymous until the session has given a code, or has set
up a factor that is required. So a log-in form needs to know nothing of it.
"""

from enum import StrEnum
from typing import Any, NamedTuple
from urllib.parse import parse_qs, urlsplit

from django.contrib import auth
from django.contrib.auth import middleware
from django.contrib.auth.models import AnonymousUser, User
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import SimpleLazyObject

from catalog.accounts import second_factor
from catalog.accounts.models import SecondFactor

_SECONDS_FOR_THE_CODE = 10 * 60
# In the session.
_PROVEN, _LOGGED_IN_AT = "second_factor", "logged_in_at"
# In the request.
_WAITING, _LOGS_IN = "keytitle.waiting", "keytitle.logs_in"


class Step(StrEnum):
    """A step's value is the name of its route."""

    CODE = "login-code"
    SET_UP = "second-factor-set-up"


class Waiting(NamedTuple):
    user: User
    step: Step


def _admit(request: HttpRequest, user: Any) -> User | AnonymousUser:
    request.META.pop(_WAITING, None)
    if not user.is_authenticated:
        return user
    factor = SecondFactor.objects.filter(user=user).values_list("pk", flat=True).first()
    proven = request.session.get(_PROVEN)
    age = timezone.now().timestamp() - request.session.get(_LOGGED_IN_AT, 0)
    if proven == factor:
        if factor or not second_factor.is_required(user):
            return user
        request.META[_WAITING] = Waiting(user, Step.SET_UP)
    elif proven is None and age < _SECONDS_FOR_THE_CODE:
        request.META[_WAITING] = Waiting(user, Step.CODE)
    else:
        request.session.flush()  # No code came in time, or the factor was set up, replaced or removed since.
    return AnonymousUser()


def waiting(request: HttpRequest) -> Waiting | None:
    """Who has logged in with this session but is not let in yet, and what they have to do."""
    return None if request.user.is_authenticated else request.META.get(_WAITING)


def let_in(request: HttpRequest, user: User, factor: SecondFactor | None) -> None:
    """For a user who has just given a code: of this factor, or of the one that they removed."""
    request.session.cycle_key()
    request.session[_PROVEN] = factor.pk if factor else None
    request.user = _admit(request, user)


@receiver(user_logged_in)
def _hold_log_in(request: HttpRequest, user: User, **_signal: Any) -> None:
    request.session.pop(_PROVEN, None)
    request.session[_LOGGED_IN_AT] = timezone.now().timestamp()
    request.META[_LOGS_IN] = True
    request.user = _admit(request, user)


class AuthenticationMiddleware(middleware.AuthenticationMiddleware):
    """In the place of Django's. It sets no ``auser``, which would be a way round the gate."""

    def process_request(self, request: Any) -> None:
        request.user = SimpleLazyObject(lambda: _admit(request, auth.get_user(request)))

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        """A redirect from a log-in form, or to one, goes to the missing step first."""
        if response.status_code == 302 and (held := request.META.get(_WAITING)):
            target = response["Location"]
            parts = urlsplit(target)
            if parts.path in (reverse("login"), reverse("admin:login")):
                target = parse_qs(parts.query).get("next", ["/"])[0]
            elif _LOGS_IN not in request.META:
                return response
            response["Location"] = reverse(held.step, query={"next": target})
        return response
