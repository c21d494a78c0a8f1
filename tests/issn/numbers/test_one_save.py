"""One change, sent through every way in, leaves the same register."""

import pytest
from django.db import transaction

from catalog import store
from catalog.models import Serial
from catalog.record import tags
from catalog.store import integrity
from issn.numbers import assignment
from tests.catalog.web.pages.admin import pages as admin
from tests.issn.blocks import OPERATOR, N, add_block, lines
from tests.pages import submit
from tests.records import legacy, lines_of, record_of

pytestmark = pytest.mark.django_db
HEAD = ["0100 000000002", "0500 Obvz", "4000 Alpha"]
LINK = "4243 Erscheint auch als!000000001!"


def register_after(change):
    """Both editions' fields after this change, which is then undone."""
    with transaction.atomic():
        change()
        found = [lines(serial, "2", "4") for serial in Serial.objects.order_by("pk")]
        assert list(integrity.faults()) == []
        transaction.set_rollback(True)
    return found


def ways_in(serial, record, member, client, api):
    url, text = f"/api/v1/serials/{serial.pk}", "\n".join(lines_of(record))
    change, seen = store.Change(record, serial.pk, serial.version), {"HTTP_IF_MATCH": api.get(url)["ETag"]}
    return {
        "save": lambda: store.save(OPERATOR, record, serial.pk, serial.version),
        "save_all": lambda: store.save_all(OPERATOR, [change]),
        "write": lambda: store.write(OPERATOR, [change]),
        "PICA3": lambda: submit(client, f"/serials/{serial.pk}/edit/pica3", {"text": text}),
        "PUT PICA3": lambda: api.put(url, text, content_type="text/plain", **seen),
        "PUT": lambda: api.put(url, api.get(url).json() | member, format="json", **seen),
        "PATCH": lambda: api.patch(url, member, format="json", **seen),
    }


def test_a_number_reaches_the_other_edition(client_as, api_as, centre):
    add_block()
    legacy("0100 000000001", title="Alpha")
    online, client = legacy(*HEAD, LINK), client_as(centre)
    record = online.record.add(*record_of("2005 /n/*Alpha").all(tags.AUTHORISED_ISSN))
    ways = ways_in(online, record, {"authorised_issns": [{"issn": "/n/"}]}, client, api_as(centre)) | {
        "form": lambda: submit(client, f"/serials/{online.pk}/edit", {"2005-0-0": "/n/"}),
        "admin": lambda: admin.submit(
            client, client.get(f"{admin.LIST}add/"), serial=online.pk, chosen=online.pk, issn="/n/"
        ),
    }
    expected = register_after(lambda: assignment.assign(OPERATOR, online.pk))
    assert expected[0] == [f"2013 |o|{N[0]}*", "4000 Alpha"]
    assert {name: register_after(way) for name, way in ways.items()} == dict.fromkeys(ways, expected)
    assert store.write(OPERATOR, [store.Change(record, online.pk, 1)])[0].assigned == (N[0],)


def test_a_link_goes_on_both_sides(client_as, api_as, centre):
    legacy("0100 000000001", "2010 1343-9006*", title="Alpha")
    bare = legacy(*HEAD, "2010 1469-2937*")
    online = store.save(OPERATOR, bare.record.add(*record_of(LINK).all(tags.PARALLEL_EDITION)), bare.pk, 1)
    assert "2013 |o|1469-2937*" in register_after(lambda: None)[0]
    ways = ways_in(online, bare.record, {"links": []}, client_as(centre), api_as(centre))
    ways["revert"] = lambda: store.revert(OPERATOR, online.pk, online.version, 1)
    expected = [["2010 1343-9006*", "4000 Alpha"], ["2010 1469-2937*", "4000 Alpha"]]
    assert {name: register_after(way) for name, way in ways.items()} == dict.fromkeys(ways, expected)
