"""Asking the institution's OpenID Connect provider who someone is. allauth speaks the protocol.

The provider's tokens are used once, here, and are neither returned nor stored.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from allauth.socialaccount.models import SocialApp
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils.crypto import get_random_string

#: What allauth's column holds.
LONGEST_SUBJECT = 191
_LONGEST_CAUSE = 300


def provider_settings() -> Any:
    """For code that runs only while the institution's log-in is switched on."""
    assert settings.KEYTITLE_OIDC is not None
    return settings.KEYTITLE_OIDC


class ProviderError(Exception):
    """The provider cannot be reached, or its answer cannot be used. The text is for the log."""


@dataclass(frozen=True)
class Person:
    subject: str
    groups: frozenset[str]
    #: Only a suggestion for a new account's name.
    name: str = ""
    #: Empty unless the provider has verified it.
    email: str = ""


@dataclass(frozen=True)
class Attempt:
    """What the session keeps while the browser is at the provider."""

    next_url: str
    nonce: str
    code_verifier: str


def is_subject(value: object) -> bool:
    return isinstance(value, str) and 0 < len(value) <= LONGEST_SUBJECT and value.isprintable()


def groups_in(claims: object, path: str) -> set[str]:
    """A dot in the path leads into an object, or is part of a name, as in https://example.org/groups."""
    found: set[str] = set()
    for name, value in claims.items() if isinstance(claims, dict) else ():
        if name == path:
            found |= {one for one in (value if isinstance(value, list) else [value]) if isinstance(one, str)}
        elif path.startswith(f"{name}."):
            found |= groups_in(value, path.removeprefix(f"{name}."))
    return found


def _person(id_token: dict[str, Any], userinfo: dict[str, Any]) -> Person:
    subject = id_token.get("sub")
    if not is_subject(subject) or userinfo.get("sub") != subject:
        raise ProviderError("The ID token has no usable subject, or the userinfo is about another.")
    sources, path = (userinfo, id_token), provider_settings().group_claim
    names = [claims.get(key) for key in ("preferred_username", "name") for claims in sources]
    emails = [claims.get("email") for claims in sources if claims.get("email_verified") is True]
    name, email = (next((one for one in found if isinstance(one, str)), "") for found in (names, emails))
    return Person(str(subject), frozenset(groups_in(id_token, path) | groups_in(userinfo, path)), name, email)


@contextmanager
def _asking() -> Iterator[None]:
    try:
        yield
    # The errors of requests are OSErrors. allauth lets the rest through for JSON of the wrong shape.
    except (OAuth2Error, OSError, AttributeError, KeyError, TypeError, ValueError) as error:
        cause = f"{error!r} {error.__cause__ or ''}"
        raise ProviderError(cause[:_LONGEST_CAUSE].strip()) from error


class _Provider(OpenIDConnectProvider):
    pkce_enabled_default = True
    adapter: "Client"

    def get_oauth2_adapter(self, request: HttpRequest) -> "Client":
        return self.adapter


class Client(OpenIDConnectOAuth2Adapter):
    """For one request. Only ``discover`` and ``identify`` wait for the provider."""

    def __init__(self, request: HttpRequest, callback_url: str) -> None:
        super().__init__(request, "institution")
        self._callback_url = callback_url
        self._settings = provider_settings()

    @cached_property
    def _provider(self) -> _Provider:
        app = SocialApp(
            provider=_Provider.id,
            client_id=self._settings.client_id,
            secret=self._settings.client_secret,
            settings={"server_url": self._settings.issuer, "scope": self._settings.scopes},
        )
        provider = _Provider(self.request, app)
        provider.adapter = self
        return provider

    def get_provider(self) -> _Provider:
        return self._provider

    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        return self._callback_url

    @property
    def basic_auth(self) -> bool:
        """The standard's default holds for a provider that names no method."""
        return "token_endpoint_auth_methods_supported" not in self.openid_config or super().basic_auth

    def discover(self) -> None:
        issuer = self._settings.issuer
        schemes = ("https://",) if issuer.startswith("https:") else ("https://", "http://")
        with _asking():
            found = self.openid_config
            if found["issuer"].rstrip("/") != issuer:
                raise ProviderError(f"It calls itself {found['issuer']!r}, unlike KEYTITLE_OIDC_ISSUER.")
            # Only the userinfo is optional.
            for address in (
                self.authorize_url,
                self.access_token_url,
                found.get("userinfo_endpoint", issuer),
            ):
                if not (address.startswith(schemes) and address.isprintable()):
                    raise ProviderError(f"Its endpoint {address!r} is no https address.")

    def begin(self, next_url: str) -> str:
        """Notes the attempt in the session, and says where the browser goes. Call ``discover`` first."""
        nonce = get_random_string(32)
        return self._provider.redirect(
            self.request, "login", next_url, nonce, auth_params={"nonce": nonce}
        ).url

    def take_attempt(self, state: str) -> Attempt | None:
        """None unless this browser began it in the last ten minutes. It can be taken once."""
        try:
            found = self._provider.unstash_redirect_state(self.request, state)
        except PermissionDenied:
            return None
        return Attempt(found["next"], found["data"], found["pkce_code_verifier"])

    def identify(self, attempt: Attempt) -> Person:
        """Redeems the request's code. allauth checks the ID token's issuer, audience and expiry."""
        self.discover()
        app = self._provider.app
        with _asking():
            client = self.get_client(self.request, app)
            tokens = self.get_access_token_data(self.request, app, client, attempt.code_verifier)
            id_token = self._decode_id_token(app, tokens["id_token"])
            if id_token.get("nonce") != attempt.nonce:
                raise ProviderError("The ID token belongs to another log-in.")
            has_userinfo = "userinfo_endpoint" in self.openid_config
            return _person(
                id_token, self._fetch_user_info(tokens["access_token"]) if has_userinfo else id_token
            )
