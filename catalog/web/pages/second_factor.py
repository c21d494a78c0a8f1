"""The second factor's pages: the code after the password, the set-up, and looking after it."""

from base64 import b64encode
from io import BytesIO
from textwrap import wrap
from typing import Any, cast
from urllib.parse import urlsplit

import qrcode
from django import forms
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from catalog.accounts import encryption, gate, second_factor
from catalog.accounts.models import SecondFactor
from catalog.web.pages.account import own_page, shows_a_form
from catalog.web.parameters import posted, public_address

#: With this name, it is kept out of pages and logs as a password is.
CODE = "one_time_password"
_FEW_RECOVERY_CODES = 3
_CODE_INPUT = {"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}


class AsksForCode(forms.Form):
    """Ends a form with a code, if ``user`` has a second factor. It is spent only when all else is right."""

    user: Any
    code_label = _("Code")
    #: Once the form is valid, the factor that the code was of.
    factor: SecondFactor | None = None

    def ask_for_code(self) -> None:
        if second_factor.factor_of(self.user):
            self.fields[CODE] = forms.CharField(
                label=self.code_label,
                max_length=40,
                # Of this class, so that a code is never written back into the page.
                widget=forms.PasswordInput({**_CODE_INPUT, "type": "text"}),
                help_text=_("The six digits from your authenticator app, or a recovery code."),
            )

    def full_clean(self) -> None:
        super().full_clean()
        if self.is_bound and CODE in self.fields and not self.errors:
            try:
                self.factor = second_factor.spend_code(self.user, self.cleaned_data[CODE])
            except forms.ValidationError as error:
                self.add_error(CODE, error)

    @property
    def status(self) -> int:
        return 429 if self.has_error(CODE, "locked") else 422 if self.errors else 200


class CodeForm(AsksForCode):
    def __init__(self, user: User, data: Any = None) -> None:
        super().__init__(data)
        self.user = user
        self.ask_for_code()
        for field in self.fields.values():
            field.widget.attrs["autofocus"] = True


class _OwnerForm(AsksForCode):
    """An open browser is not enough to change the factor."""

    password = forms.CharField(
        label=_("Password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, request: HttpRequest, user: User) -> None:
        super().__init__(posted(request))
        self._request, self.user = request, user
        self.ask_for_code()

    def clean_password(self) -> None:
        # As a log-in, so that wrong ones count towards the lock-out.
        typed = self.cleaned_data["password"]
        if auth.authenticate(self._request, username=self.user.username, password=typed) != self.user:
            raise forms.ValidationError(gettext("This password is wrong."))


class _SetUpForm(_OwnerForm):
    """The new key travels in the form, encrypted, so nothing is stored until it is confirmed."""

    draft = forms.CharField(widget=forms.HiddenInput, required=False)
    confirmation = forms.CharField(
        label=_("The code that the app now shows"),
        max_length=40,
        widget=forms.TextInput({**_CODE_INPUT, "inputmode": "numeric"}),
    )
    field_order = ("confirmation", "password")
    code_label = _("A code of the factor that you replace")

    def __init__(self, request: HttpRequest, user: User) -> None:
        super().__init__(request, user)
        purpose = f"second factor to be set up for {user.pk}"
        self.key = encryption.decrypt(self.data.get("draft", ""), purpose) or second_factor.new_key()
        self.initial["draft"] = encryption.encrypt(self.key, purpose)
        if self.is_bound:
            self.data = {**request.POST.dict(), **self.initial}

    def clean_confirmation(self) -> int:
        step = second_factor.step_of(self.key, self.cleaned_data["confirmation"])
        if step is None:
            raise forms.ValidationError(
                gettext("This code does not fit the key. Check the key, and the clock of your device.")
            )
        return step


def _next_page(request: HttpRequest, default: str) -> str:
    target = request.GET.get("next", "")
    is_safe = url_has_allowed_host_and_scheme(target, {request.get_host()}, request.is_secure())
    return target if is_safe else default


def finish_log_in(request: HttpRequest, form: CodeForm) -> None:
    """For a valid form."""
    gate.let_in(request, form.user, factor := form.factor)
    if factor and second_factor.key_of(factor) is None:
        messages.warning(request, gettext("Your app’s codes no longer work. Set it up anew in your account."))
    elif factor and len(factor.recovery_digests) <= _FEW_RECOVERY_CODES:
        messages.warning(request, gettext("Your recovery codes are running out. Renew them in your account."))


@login_not_required
@never_cache
@shows_a_form
@sensitive_post_parameters()
def enter_code(request: HttpRequest) -> HttpResponse:
    target, held = _next_page(request, "/"), gate.waiting(request)
    if not held or held.step is not gate.Step.CODE:
        return HttpResponseRedirect(target) if request.user.is_authenticated else redirect_to_login(target)
    form = CodeForm(held.user, posted(request))
    if not form.is_valid():
        return render(request, "registration/code.html", {"form": form}, status=form.status)
    finish_log_in(request, form)
    return HttpResponseRedirect(target)


def _qr_code(text: str) -> str:
    image = BytesIO()
    qrcode.make(text, box_size=4).save(image)
    return f"data:image/png;base64,{b64encode(image.getvalue()).decode()}"


def _show_recovery_codes(request: HttpRequest, codes: list[str]) -> HttpResponse:
    # Shown directly: a redirect would have to carry them through a cookie or the session.
    context = {"codes": codes, "next": _next_page(request, reverse("account"))}
    return render(request, "account/recovery_codes.html", context)


def _already_set_up(request: HttpRequest) -> HttpResponse:
    messages.info(request, gettext("The app is already set up. Its recovery codes cannot be shown again."))
    return redirect("second-factor")


@login_not_required
@never_cache
@shows_a_form
@sensitive_post_parameters()
def set_up(request: HttpRequest) -> HttpResponse:
    held = gate.waiting(request)
    user = held.user if held and held.step is gate.Step.SET_UP else cast(User, request.user)
    if not user.is_authenticated:
        return redirect_to_login(request.get_full_path())
    if not user.has_usable_password():
        return redirect("account")
    present, form = second_factor.factor_of(user), _SetUpForm(request, user)
    if present and second_factor.key_of(present) == form.key:
        return _already_set_up(request)
    if not form.is_valid():
        label = f"{user.username} ({urlsplit(public_address(request, '/')).hostname})"
        context = {
            "form": form,
            "key": " ".join(wrap(form.key, 4)),
            "qr_code": _qr_code(second_factor.app_link(form.key, label)),
            "held": held,
        }
        return render(request, "account/second_factor_set_up.html", context, status=form.status)
    made = second_factor.set_up(user, form.key, form.cleaned_data["confirmation"], replacing=form.factor)
    if made is None:
        return _already_set_up(request)
    factor, codes = made
    gate.let_in(request, user, factor)
    return _show_recovery_codes(request, codes)


@own_page
@shows_a_form
@sensitive_post_parameters()
def manage(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    if (factor := second_factor.factor_of(user)) is None:
        return redirect("second-factor-set-up")
    form, required = _OwnerForm(request, user), second_factor.is_required(user)
    removes = "remove" in request.POST
    if removes and required:
        messages.error(request, gettext("Your role requires a second factor."))
        return redirect("second-factor")
    if not form.is_valid():
        readable = second_factor.key_of(factor) is not None
        context = {"form": form, "factor": factor, "required": required, "readable": readable}
        return render(request, "account/second_factor.html", context, status=form.status)
    if not removes:
        return _show_recovery_codes(request, second_factor.renew_recovery_codes(factor))
    second_factor.remove(user, by=user)
    gate.let_in(request, user, None)
    messages.success(request, gettext("Your second factor is switched off."))
    return redirect("account")
