import pytest
from django.utils import timezone

from catalog.accounts import tokens
from catalog.accounts.models import ApiToken


def test_only_a_hash_is_stored(reader):
    _token, secret = tokens.issue(reader)
    assert secret[tokens.PREFIX_LENGTH :] not in str(ApiToken.objects.values().get())
    assert tokens.authenticate(secret).user == reader


def test_use_is_noted_without_a_write_each_time(reader, django_assert_num_queries):
    _token, secret = tokens.issue(reader)
    tokens.authenticate(secret)
    with django_assert_num_queries(1):
        assert tokens.permits(secret, None)
    assert tokens.authenticate(secret).last_used_at


@pytest.mark.parametrize("text", ["", "\0", "\udcff"])
def test_other_text_is_refused(reader, text):
    token, _secret = tokens.issue(reader)
    assert tokens.authenticate(token.prefix + text) is None


def test_revoked(reader):
    token, secret = tokens.issue(reader)
    tokens.revoke(token)
    assert tokens.authenticate(secret) is None


def test_expired(reader):
    assert tokens.authenticate(tokens.issue(reader, expires_at=timezone.now())[1]) is None


def test_inactive_user(reader):
    reader.is_active = False
    reader.save()
    assert tokens.authenticate(tokens.issue(reader)[1]) is None
