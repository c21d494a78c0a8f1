from lxml import html

from catalog.models import Serial
from tests.records import lines_of

LIST = "/admin/catalog/authorisedissn/"


def url(serial, position, action):
    return f"{LIST}{serial.pk * 10_000 + position}/{action}/"


def submit(client, page, **typed):
    """Send a page's form as a browser would."""
    [form] = html.fromstring(page.text).xpath("//div[@id='content-main']//form")
    return client.post(
        form.action or page.request["PATH_INFO"], dict(form.form_values()) | typed, follow=True
    )


def authorised_lines(serial):
    return [line[5:] for line in lines_of(Serial.objects.get(pk=serial.pk).record) if line[:4] == "2005"]
