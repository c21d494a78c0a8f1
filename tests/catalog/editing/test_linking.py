import pytest

from catalog import store
from catalog.editing import linking
from catalog.record.links import Relation
from tests.issn.blocks import OPERATOR, fresh, lines
from tests.records import stored

pytestmark = pytest.mark.django_db


def test_editions_name_each_other_as_the_rules_allow():
    printed = stored("0100 1", "2010 1343-9006*", "4243 Auch als!...!Review", title="Review")
    online = stored("0100 2", "2010 1469-2937*", record_type="Obvz", title="Review")
    disc = stored("0100 3", "2010 2366-3510*", record_type="Sbvz", title="Disc")
    for other in (online, online, disc):
        linking.link(OPERATOR, printed, other, Relation.PARALLEL)
    assert lines(printed, "2013", "4243") == [
        "2013 |o|1469-2937*",
        "4243 Erscheint auch als$nOnline-Ausgabe!2!Review",
        "4243 Erscheint auch als!3!Disc",
    ]
    assert lines(online, "2013", "4243") == [
        "2013 |p|1343-9006*",
        "4243 Erscheint auch als$nDruck-Ausgabe!1!Review",
    ]
    assert (lines(disc, "2013"), fresh(online).version) == ([], 2)

    linking.unlink(OPERATOR, online, printed, Relation.PARALLEL)
    assert lines(online, "2013", "4243") + lines(printed, "2013") == []


def test_a_serial_is_not_linked_to_itself():
    serial = stored()
    with pytest.raises(store.ConflictError):
        linking.link(OPERATOR, serial, serial, Relation.LATER)
