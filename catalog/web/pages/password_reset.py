"""Choosing a new password through a link sent by mail."""

from typing import Any

from axes.utils import reset as lift_lock_out
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordResetForm, SetPasswordForm
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import get_language, gettext

from catalog.accounts import rate_limit, tasks
from catalog.accounts.clients import client_address
from catalog.web.pages.second_factor import AsksForCode
from catalog.web.parameters import public_address


@method_decorator(login_not_required, name="dispatch")
class AskForLink(views.PasswordResetView):
    template_name = "registration/reset_ask.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if settings.KEYTITLE_SMTP is None:
            return render(request, "registration/reset_no_mail.html")
        return super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: PasswordResetForm) -> HttpResponse:
        mailbox = form.cleaned_data["email"]
        if not rate_limit.admit_link_request(client_address(self.request), mailbox):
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


class NewPasswordForm(AsksForCode, SetPasswordForm):
    """The mailbox alone must not be enough to take the password of an account with a second factor."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.ask_for_code()


class ChoosePassword(views.PasswordResetConfirmView):
    form_class = NewPasswordForm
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
