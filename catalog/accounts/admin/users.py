from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from catalog.accounts import role_changes
from catalog.accounts.roles import Role, roles_of

# The role table decides what a group may do.
admin.site.unregister([Group, User])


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
    list_display = ("username", "email", "roles", "is_active", "last_login")
    list_filter = (_RoleFilter, "is_active")
    readonly_fields = ("last_login", "date_joined")
    filter_horizontal = ()
    fieldsets = (
        (None, {"fields": ("username", "password", "groups", "is_active")}),
        (_("Personal info"), {"fields": ("first_name", "last_name", "email")}),
        (_("Important dates"), {"fields": readonly_fields}),
    )
    add_fieldsets = ((None, {"fields": ("username", "email", "password1", "password2", "groups")}),)

    @admin.display(description=_("Roles"))
    def roles(self, user: User) -> str:
        return ", ".join(str(role.label) for role in roles_of(user))

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        with role_changes.made_by(request.user.pk):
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
