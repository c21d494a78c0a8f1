import pytest
from django.contrib.auth.models import Group
from django.core.management import call_command
from django.db import DatabaseError, transaction

from catalog.accounts.models import RoleChange


def changes_of(name):
    rows = RoleChange.objects.filter(user__username=name).order_by("pk")
    return [*rows.values_list("kind", "role", "by__username")]


def test_the_admin_names_who_did_it(client_as, administrator, reader):
    client, address = client_as(administrator), f"/admin/auth/user/{reader.pk}/change/"
    form = {"username": "reader", "groups": Group.objects.get(name="issn-centre").pk}
    for active in ({}, {}, {"is_active": "on"}):
        client.post(address, form | active)
    assert changes_of("reader") == [
        ("given", "reader", None),
        ("deactivated", "", "administrator"),
        ("taken", "reader", "administrator"),
        ("given", "issn-centre", "administrator"),
        ("activated", "", "administrator"),
    ]
    page = client.get("/admin/accounts/rolechange/").text
    assert "Account deactivated" in page
    assert "Command line" in page


def test_commands_and_the_shell_are_recorded_from_either_side(db):
    call_command("add_user", "desk", "--role", "cataloguer")
    group = Group.objects.get(name="cataloguer")
    user = group.user_set.get()
    user.groups.add(group)
    user.groups.remove(Group.objects.get(name="admin"))
    group.user_set.clear()
    assert changes_of("desk") == [("given", "cataloguer", None), ("taken", "cataloguer", None)]


def test_the_record_cannot_be_rewritten(reader):
    rows = RoleChange.objects.all()
    for rewrite in (rows.delete, lambda: rows.update(role="admin")):
        with pytest.raises(DatabaseError, match="only ever added to"), transaction.atomic():
            rewrite()
