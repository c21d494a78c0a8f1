import pytest
from django.core.exceptions import ImproperlyConfigured

from config.environment import MailServer, mail_server


def test_an_address_names_the_server():
    assert mail_server("", "") is None
    server = mail_server("smtps://issn:se%2Fcret@mail.example.org", "issn@example.org")
    assert server == MailServer("smtps", "mail.example.org", 465, "issn", "se/cret")
    assert "cret" not in repr(server)


@pytest.mark.parametrize("url", ["mail.example.org", "http://example.org:25", "smtp://", "smtp://a:port"])
def test_a_bad_address_is_refused(url):
    with pytest.raises(ImproperlyConfigured, match="KEYTITLE_SMTP_URL"):
        mail_server(url, "issn@example.org")


def test_a_server_needs_a_sender():
    with pytest.raises(ImproperlyConfigured, match="KEYTITLE_MAIL_FROM"):
        mail_server("smtp://mail.example.org", "")


def test_a_host_with_sharp_s_stays_that_host():
    assert mail_server("smtp://straße.example", "issn@example.org").host == "xn--strae-oqa.example"
