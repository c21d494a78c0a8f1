from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command

from catalog.accounts import tokens
from catalog.accounts.roles import Role, roles_of


@pytest.fixture(autouse=True)
def _no_terminal(monkeypatch):
    monkeypatch.setattr("sys.stdin", StringIO())


def last_line(*arguments):
    call_command(*arguments, stdout=(output := StringIO()))
    return output.getvalue().splitlines()[-1]


@pytest.mark.parametrize("role", Role)
def test_add_user_prints_a_password(db, role):
    password = last_line("add_user", "new", "--role", role.value)
    user = User.objects.get()
    assert user.check_password(password)
    assert (roles_of(user), user.is_superuser) == ([role], False)


def test_add_token_with_limits(reader):
    token = tokens.authenticate(last_line("add_token", "reader", "--read-only", "--days=30"))
    assert (token.user, token.read_only) == (reader, True)
    assert round((token.expires_at - token.created_at).total_seconds() / 86400) == 30


@pytest.mark.parametrize("argument", ["{secret}", "{token.prefix}", "--user=reader"])
def test_revoke_token(reader, cataloguer, argument):
    token, secret = tokens.issue(reader)
    _token, other = tokens.issue(cataloguer)
    last_line("revoke_token", argument.format(token=token, secret=secret))
    assert tokens.authenticate(secret) is None
    assert tokens.authenticate(other)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("add_user reader --role=admin", "already exists"),
        ("add_user a/b --role=admin", "valid username"),
        ("add_token unknown", "no active account named unknown"),
        ("add_token reader --days=0", "between 1 and"),
        ("revoke_token kt_", "no such token"),
    ],
)
def test_refusals(reader, command, message):
    with pytest.raises(CommandError, match=message):
        last_line(*command.split())
