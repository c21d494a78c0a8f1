import pytest
from django.contrib.auth.models import Group, Permission

from catalog.accounts.roles import Role, set_roles, sync_groups


@pytest.mark.parametrize(
    ("permission", "holders"),
    [
        ("catalog.view_serial", "reader cataloguer centre administrator"),
        ("catalog.change_serial", "cataloguer centre administrator"),
        ("catalog.view_staff_data", "cataloguer centre administrator"),
        ("catalog.change_authorisedissn", "centre"),
        ("auth.change_user", "administrator"),
        ("accounts.add_apitoken", "administrator"),
        ("catalog.change_srusource", "administrator"),
        ("auth.change_group", ""),
    ],
)
def test_who_may(permission, holders, reader, cataloguer, centre, administrator):
    cast = (reader, cataloguer, centre, administrator)
    assert [user.username for user in cast if user.has_perm(permission)] == holders.split()


def test_staff_follows_the_role_from_either_side(cataloguer):
    assert not cataloguer.is_staff
    set_roles(cataloguer, [Role.ISSN_CENTRE])
    assert cataloguer.is_staff
    Group.objects.get(name=Role.ISSN_CENTRE).user_set.clear()
    cataloguer.refresh_from_db()
    assert not cataloguer.is_staff


def test_a_stray_permission_is_taken_back(reader):
    reader.groups.get().permissions.add(Permission.objects.get(codename="change_user"))
    sync_groups()
    assert not reader.has_perm("auth.change_user")
