"""The user's own account: password and API tokens."""

from collections.abc import Callable
from datetime import datetime, time, timedelta
from typing import Any, cast

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required, login_required
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST

from catalog.accounts import identities, tokens
from catalog.accounts.roles import roles_of
from catalog.web.parameters import posted

_LONGEST_LIFE = timedelta(days=3653)


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Label"), max_length=100, help_text=_("What the token is used for."))
    expires = forms.DateField(
        label=_("Last day of use"),
        required=False,
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
        help_text=_("Leave it empty for a token that works until you revoke it."),
    )
    read_only = forms.BooleanField(label=_("Read-only: the token cannot change anything"), required=False)

    def clean_expires(self) -> datetime | None:
        day, today = self.cleaned_data["expires"], timezone.localdate()
        if day is None:
            return None
        if not today <= day <= today + _LONGEST_LIFE:
            raise forms.ValidationError(gettext("Choose a day from today to ten years ahead."))
        return timezone.make_aware(datetime.combine(day, time.max))


shows_a_form = require_http_methods(["GET", "HEAD", "POST"])


def own_page(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Open to every account, even to one whose roles do not let it read a closed register."""
    return login_not_required(never_cache(login_required(view)))


@own_page
@shows_a_form
def overview(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form = TokenForm(posted(request))
    context: dict[str, Any] = {"form": form, "roles": roles_of(user), "link": identities.link_of(user)}
    if form.is_valid():
        asked = form.cleaned_data
        with tokens.issuing_token(request) as is_new:
            if not is_new:
                return redirect("account")
            _token, secret = tokens.issue(
                user, asked["name"], read_only=asked["read_only"], expires_at=asked["expires"]
            )
            tokens.note_token_issued(request)
        # Shown directly: a redirect would have to carry the secret through a cookie or the session.
        context |= {"form": TokenForm(), "secret": secret}
    context["tokens"] = user.api_tokens.filter(revoked_at=None).order_by("-created_at")
    return render(request, "account/overview.html", context, status=422 if form.errors else 200)


@own_page
@require_POST
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(cast(User, request.user).api_tokens, pk=token_id)
    tokens.revoke(token)
    messages.success(request, gettext("The token %(token)s no longer works.") % {"token": token})
    return redirect("account")


@own_page
@shows_a_form
@sensitive_post_parameters()
def change_password(request: HttpRequest) -> HttpResponse:
    if identities.link_of(cast(User, request.user)):
        messages.info(request, gettext("You log in through your institution, and have no password here."))
        return redirect("account")
    form = PasswordChangeForm(cast(User, request.user), posted(request))
    if not form.is_valid():
        return render(request, "account/password.html", {"form": form}, status=422 if form.errors else 200)
    update_session_auth_hash(request, form.save())
    messages.success(request, gettext("Your password was changed. Other browsers are logged out."))
    return redirect("account")
