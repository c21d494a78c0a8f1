import runpy

import pytest
from django.core.exceptions import ImproperlyConfigured


@pytest.fixture
def settings_with(monkeypatch):
    def load(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        return runpy.run_module("config.settings", run_name="copy")

    return load


pytestmark = pytest.mark.filterwarnings("ignore:'config.settings' found in sys.modules")


@pytest.mark.parametrize(
    "setting",
    [
        "KEYTITLE_PUBLIC_READING=flase",
        "KEYTITLE_LOW_STOCK=many",
        "KEYTITLE_UPLOAD_MEGABYTES=-1",
        "KEYTITLE_PROVISIONAL_DAYS=999999",
        "KEYTITLE_TIME_ZONE=Berlin",
        "KEYTITLE_TIME_ZONE=Europe",
        "KEYTITLE_LOG_LEVEL=loud",
        "KEYTITLE_URL=issn.example.org",
        "KEYTITLE_URL=https://[example",
        "KEYTITLE_URL=https://example.org:99999",
        "KEYTITLE_URL=https://example.org/issn",
        "KEYTITLE_SECRET_KEY=hidden",
        "KEYTITLE_BACKUP_SCHEDULE=nightly",
        "KEYTITLE_BACKUP_SCHEDULE=0 0 30 2 *",
        "KEYTITLE_BACKUP_SCHEDULE=* * * * * *",
        "KEYTITLE_BACKUP_FOLDER=backups",
        "KEYTITLE_BACKUP_KEEP=0",
        "DATABASE_URL=postgresql://keytitle:hidden/x@localhost/keytitle",
        "DATABASE_URL=postgresql://keytitle:hidden@localhost",
    ],
)
def test_a_bad_value_is_named_and_not_quoted(settings_with, setting):
    name, _, value = setting.partition("=")
    with pytest.raises(ImproperlyConfigured, match=f"^{name} must") as error:
        settings_with(**{name: value})
    assert "hidden" not in str(error.value)


def test_backups_are_nightly_unless_off_or_in_the_demo(settings_with):
    found = settings_with(KEYTITLE_BACKUP_SCHEDULE="")
    assert found["KEYTITLE_BACKUP_SCHEDULE"] == "30 2 * * *"
    assert found["KEYTITLE_BACKUP_FOLDER"] == found["KEYTITLE_DATA"] / "backups"
    assert not settings_with(KEYTITLE_BACKUP_SCHEDULE="Off")["KEYTITLE_BACKUP_SCHEDULE"]
    assert settings_with(KEYTITLE_BACKUP_SCHEDULE="0 3 * * sun")["KEYTITLE_BACKUP_SCHEDULE"] == "0 3 * * sun"
    demo = settings_with(KEYTITLE_DEMO="true", KEYTITLE_BACKUP_FOLDER="/var/backups/keytitle")
    assert not demo["KEYTITLE_BACKUP_SCHEDULE"]
    assert demo["KEYTITLE_BACKUP_FOLDER"].is_relative_to(demo["KEYTITLE_DATA"])


def test_an_empty_value_is_the_default(settings_with):
    found = settings_with(KEYTITLE_PUBLIC_READING="", KEYTITLE_LOW_STOCK="", KEYTITLE_TIME_ZONE="")
    assert (found["KEYTITLE_PUBLIC_READING"], found["KEYTITLE_LOW_STOCK"]) == (True, 200)
    assert found["TIME_ZONE"] == "UTC"


@pytest.mark.parametrize(
    ("url", "host"),
    [("HTTPS://ISSN.example.org/", "issn.example.org"), ("https://[fd00::1]:8443", "[fd00::1]")],
)
def test_hosts_as_an_operator_types_them(settings_with, url, host):
    found = settings_with(KEYTITLE_URL=url, KEYTITLE_ALLOWED_HOSTS="one, two")
    assert found["ALLOWED_HOSTS"][-3:] == ["one", "two", host]
    assert found["SESSION_COOKIE_SECURE"]
