from django.contrib.auth.models import User
from rest_framework.test import APIClient

from catalog.accounts import tokens
from catalog.models import Revision
from issn.delivery import urls as delivery
from issn.models import Delivery
from issn.numbers import urls as numbers
from tests.issn.blocks import N, assigned


def routes(serial, *, public):
    for pattern in [*numbers.api, *delivery.api]:
        path = str(pattern.pattern).replace("<int:id>", str(serial.pk)).replace("<slug:name>", "ready")
        for method in ("get", "post", "delete"):
            if hasattr(pattern.callback.cls, method) and path.startswith("issn-l") == public:
                yield method, "/api/v1/" + path.replace("<path:issn>", N[0])


def test_only_the_centre_may(api, api_as, centre, reader, cataloguer, administrator):
    serial = assigned("Alpha")
    Delivery.objects.create(pk=serial.pk, records=0)
    superuser = User.objects.create_superuser("superuser")
    read_only = APIClient(HTTP_AUTHORIZATION=f"Bearer {tokens.issue(centre, read_only=True)[1]}")
    refused = [
        (api_as(None), 401),
        *((api_as(u), 403) for u in (reader, cataloguer, administrator, superuser)),
    ]
    found, revisions = list(routes(serial, public=False)), Revision.objects.count()
    assert len(found) >= 24
    for method, url in found:
        for client, status in [*refused, (read_only, 200 if method == "get" else 403)]:
            assert getattr(client, method)(url).status_code == status, (method, url)
        assert getattr(api, method)(url).status_code in (200, 409, 415, 400), (method, url)
    assert Revision.objects.count() == revisions


def test_the_issn_l_is_as_public_as_reading(api, client, settings):
    urls = [url for _, url in routes(assigned("Alpha"), public=True)]
    assert [client.get(url).status_code for url in urls] == [200, 200]
    settings.KEYTITLE_PUBLIC_READING = False
    assert [client.get(url).status_code for url in urls] == [401, 401]
