"""Who is asking, and whether they may."""

from typing import TYPE_CHECKING, Any

from django.contrib.auth.models import User
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from catalog.accounts import tokens
from catalog.accounts.models import ApiToken
from catalog.web.access import bearer_secret, may_read

if TYPE_CHECKING:
    from rest_framework.views import APIView


def _is_read(request: Request) -> bool:
    """A view sets ``only_reads`` if its POST changes nothing."""
    view = (request.parser_context or {}).get("view")
    return request.method in permissions.SAFE_METHODS or getattr(view, "only_reads", False)


class BearerAuthentication(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        if (secret := bearer_secret(request.META)) is None:
            return None
        token = tokens.authenticate(secret)
        if token is None:
            raise exceptions.AuthenticationFailed(gettext("The token is unknown, revoked or expired."))
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="Keytitle"'


class SessionAuthentication(authentication.SessionAuthentication):
    def enforce_csrf(self, request: Any) -> None:
        if not _is_read(request):
            # Django's own request, so that the check does not consume the body.
            super().enforce_csrf(request._request)


class Access(permissions.BasePermission):
    """Reading as the operator allows; writing with an account. A view's ``needs`` adds permissions."""

    message = _("Your role does not allow this.")

    def has_permission(self, request: Request, view: "APIView") -> bool:
        if _is_read(request):
            allowed = may_read(request.META, bearer_secret(request.META), request.user)
        elif isinstance(request.auth, ApiToken) and request.auth.read_only:
            raise exceptions.PermissionDenied(gettext("This token is read-only."))
        else:
            allowed = request.user.is_authenticated
        needed = getattr(view, "needs", {}).get("GET" if request.method == "HEAD" else request.method)
        return allowed and (needed is None or request.user.has_perm(needed))
