"""Choosing a new password through a link sent by mail."""

from typing import Any

from axes.utils import reset as lift_lock_out
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import get_language, gettext

from catalog.accounts import rate_limit, tasks
from catalog.accounts.clients import client_address
from catalog.accounts.models import ResetRequest
from catalog.web.parameters import public_address

MOST_FROM_ONE_CLIENT = 10
MOST_TO_ONE_MAILBOX = 3


def _admit(client: str, mailbox: str) -> bool:
    """A request counts against the rate limit whether or not it names an account."""
    rate_limit.forget_old(ResetRequest.objects.all())
    # Stored before counting, so that simultaneous requests see each other.
    own = ResetRequest.objects.create(
        client=rate_limit.digest(client), mailbox=rate_limit.digest(mailbox.upper().casefold())
    )
    others = ResetRequest.objects.exclude(pk=own.pk)
    by_client, by_mailbox = others.filter(client=own.client), others.filter(mailbox=own.mailbox)
    if rate_limit.delay(by_client, MOST_FROM_ONE_CLIENT) or rate_limit.delay(by_mailbox, MOST_TO_ONE_MAILBOX):
        own.delete()
        return False
    return True


@method_decorator(login_not_required, name="dispatch")
class AskForLink(views.PasswordResetView):
    template_name = "registration/reset_ask.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if settings.KEYTITLE_SMTP is None:
            return render(request, "registration/reset_no_mail.html")
        return super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: PasswordResetForm) -> HttpResponse:
        mailbox = form.cleaned_data["email"]
        if not _admit(client_address(self.request), mailbox):
            form.add_error(None, gettext("Too many links have been asked for. Try again in an hour."))
            return self.render_to_response(self.get_context_data(form=form), status=429)
        # A job even for an unknown address, so that the time taken does not give accounts away.
        tasks.mail_password_links.defer(
            user_ids=[user.pk for user in form.get_users(mailbox)],
            site=public_address(self.request, "/").rstrip("/"),
            language=get_language() or settings.LANGUAGE_CODE,
        )
        messages.info(
            self.request,
            gettext("If an account has this address, a link is on its way. It works for an hour."),
        )
        return redirect("login")


class ChoosePassword(views.PasswordResetConfirmView):
    template_name = "registration/reset_choose.html"
    success_url = reverse_lazy("login")

    def get_user(self, uidb64: str) -> User | None:
        user = super().get_user(uidb64)
        return user if isinstance(user, User) and user.is_active else None

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        lift_lock_out(username=form.user.username)
        messages.success(self.request, gettext("Your password was changed. Log in with the new one."))
        return response
