"""The administrator's pages: accounts, API tokens and the log of role changes."""

from typing import Any, cast

import allauth.account.admin
import allauth.socialaccount.admin  # noqa: F401  These register the pages that are removed below.
from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django import forms
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.accounts import identities, second_factor, signals, tokens
from catalog.accounts.models import ApiToken, RoleChange
from catalog.accounts.roles import Role, roles_of


class ReadOnlyAdmin(admin.ModelAdmin):
    """Nobody adds, changes or deletes a row, not even a superuser."""

    actions = None

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


# The role table decides what a group may do.
admin.site.unregister([Group, User])
# Only the operator names the provider and links accounts.
admin.site.unregister([EmailAddress, SocialAccount, SocialApp, SocialToken])


class _RolesField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, obj: Group) -> str:
        return str(Role(obj.name).label)


class _RoleFilter(admin.SimpleListFilter):
    title = _("role")
    parameter_name = "role"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, Any]]:
        return list(Role.choices)

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return queryset.filter(groups__name=self.value()) if self.value() in Role.values else queryset


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin):
    list_display = ("username", "email", "roles", "is_active", "has_second_factor", "last_login")
    list_select_related = ("second_factor",)
    actions = ("remove_second_factor",)
    list_filter = (_RoleFilter, "is_active")
    readonly_fields = ("last_login", "date_joined", "institution")
    filter_horizontal = ()
    fieldsets = (
        (None, {"fields": ("username", "password", "groups", "is_active")}),
        (_("Personal info"), {"fields": ("first_name", "last_name", "email")}),
        (_("Important dates"), {"fields": ("last_login", "date_joined")}),
    )
    add_fieldsets = ((None, {"fields": ("username", "email", "password1", "password2", "groups")}),)

    @admin.display(description=_("Roles"))
    def roles(self, user: User) -> str:
        return ", ".join(str(role.label) for role in roles_of(user))

    @admin.display(description=_("The institution’s log-in"))
    def institution(self, user: User) -> str:
        link = identities.link_of(user)
        text = gettext("%(subject)s at %(issuer)s. Each log-in sets the roles anew.")
        return text % {"subject": link.uid, "issuer": link.provider} if link else ""

    def get_fieldsets(self, request: HttpRequest, obj: User | None = None) -> Any:
        fieldsets = super().get_fieldsets(request, obj)
        if obj and identities.link_of(obj):
            return [(None, {"fields": ("username", "institution", "groups", "is_active")}), *fieldsets[1:]]
        return fieldsets

    @admin.display(description=_("Second factor"), boolean=True)
    def has_second_factor(self, user: User) -> bool:
        return hasattr(user, "second_factor")

    @admin.action(description=_("Remove the second factor"), permissions=["change"])
    def remove_second_factor(self, request: HttpRequest, selected: QuerySet[User]) -> None:
        for user in selected:
            if user == request.user:  # Here it would take neither password nor code.
                text = gettext("Only another administrator can remove your second factor here.")
                self.message_user(request, text, messages.ERROR)
            elif second_factor.remove(user, by=cast(User, request.user)):
                text = gettext("The second factor of %(name)s was removed.")
                self.message_user(request, text % {"name": user.username})

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        with signals.role_changes_by(request.user.pk):
            return super().changeform_view(request, *args, **kwargs)

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        # Setting a superuser's password would be a way round the roles.
        return super().get_queryset(request).filter(is_superuser=False).prefetch_related("groups")

    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        return False  # The history names accounts, so they are deactivated instead.

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> _RolesField:
        groups = Group.objects.filter(name__in=Role.values).order_by("pk")
        return _RolesField(groups, label=_("Roles"), required=False, widget=forms.CheckboxSelectMultiple)

    def get_form(
        self, request: HttpRequest, obj: User | None = None, change: bool = False, **kwargs: Any
    ) -> Any:
        form = super().get_form(request, obj, change=change, **kwargs)
        if obj == request.user:
            # No administrator can lock themselves out, so there is always one left.
            form.base_fields["is_active"].disabled = True
            form.base_fields["groups"].validators.append(_keep_administrator)
            form.base_fields["groups"].required = True
        return form


def _keep_administrator(group_ids: list[str]) -> None:
    if not Group.objects.filter(pk__in=group_ids, name=Role.ADMIN).exists():
        raise forms.ValidationError(_("Only another administrator can take this role from you."))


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

    def has_delete_permission(self, request: HttpRequest, obj: ApiToken | None = None) -> bool:
        return False  # A restore would bring a deleted token back, but keeps a revoked one revoked.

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
        with tokens.issuing_token(request) as is_new:
            if not is_new:
                return redirect("admin:accounts_apitoken_changelist")
            return super().add_view(request, *args, **kwargs)

    def response_add(
        self, request: HttpRequest, obj: ApiToken, post_url_continue: str | None = None
    ) -> HttpResponse:
        tokens.note_token_issued(request)
        # Shown directly: a message would carry the secret through a cookie.
        context = {**self.admin_site.each_context(request), "title": _("New API token"), "token": obj}
        return TemplateResponse(request, "accounts/token_issued.html", context)


@admin.register(RoleChange)
class RoleChangeAdmin(ReadOnlyAdmin):
    list_display = fields = ("at", "user", "kind", "role", "changed_by")
    list_filter = ("kind", "role")
    list_select_related = ("user", "by")
    search_fields = ("user__username", "by__username")

    @admin.display(description=_("Changed by"))
    def changed_by(self, change: RoleChange) -> str:
        if change.by_provider:
            return gettext("The institution’s log-in")
        return change.by.username if change.by else gettext("Command line")
