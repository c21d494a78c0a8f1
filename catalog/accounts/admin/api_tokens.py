from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _

from catalog.accounts import resubmission, tokens
from catalog.accounts.models import ApiToken


@admin.register(ApiToken)
class ApiTokenAdmin(admin.ModelAdmin):
    list_display = ("prefix", "name", "user", "usable", "read_only", "expires_at", "last_used_at")
    list_filter = ("read_only", ("revoked_at", admin.EmptyFieldListFilter))
    list_select_related = ("user",)
    search_fields = ("prefix", "name", "user__username")
    actions = ("revoke",)

    @admin.display(description=_("Usable"), boolean=True)
    def usable(self, token: ApiToken) -> bool:
        return token.is_usable

    @admin.action(description=_("Revoke the selected tokens"), permissions=["change"])
    def revoke(self, request: HttpRequest, selected: QuerySet[ApiToken]) -> None:
        for token in selected.filter(revoked_at=None):
            tokens.revoke(token)
            self.log_change(request, token, "Revoked.")
        self.message_user(request, _("The selected tokens no longer work."))

    def get_readonly_fields(self, request: HttpRequest, obj: ApiToken | None = None) -> tuple[str, ...]:
        return ("user", "read_only", "prefix", "created_at", "last_used_at", "revoked_at") if obj else ()

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "expires_at":
            # The admin's own pair of inputs has no labels.
            widget = forms.DateTimeInput({"type": "datetime-local", "step": 1}, format="%Y-%m-%dT%H:%M:%S")
            kwargs |= {"form_class": forms.DateTimeField, "widget": widget}
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        users = db_field.related_model.objects.filter(is_active=True, is_superuser=False)
        return super().formfield_for_foreignkey(
            db_field, request, queryset=users.order_by("username"), **kwargs
        )

    def save_model(self, request: HttpRequest, obj: ApiToken, form: Any, change: bool) -> None:
        if change:
            # Only what was edited, so that a revocation in the meantime stands.
            obj.save(update_fields=form.changed_data)
        else:
            vars(obj)["secret"] = tokens.save_with_new_secret(obj)

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method != "POST":
            return super().add_view(request, *args, **kwargs)
        with resubmission.issuing_token(request) as is_new:
            if not is_new:
                return redirect("admin:accounts_apitoken_changelist")
            return super().add_view(request, *args, **kwargs)

    def response_add(
        self, request: HttpRequest, obj: ApiToken, post_url_continue: str | None = None
    ) -> HttpResponse:
        resubmission.note_token_issued(request)
        # Shown directly: a message would carry the secret through a cookie.
        context = {**self.admin_site.each_context(request), "title": _("New API token"), "token": obj}
        return TemplateResponse(request, "accounts/token_issued.html", context)
