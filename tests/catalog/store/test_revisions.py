import pytest

from catalog import store
from catalog.models import Revision, sql
from catalog.store import integrity
from tests.records import record_of, stored

pytestmark = pytest.mark.django_db


@pytest.fixture
def versions():
    first = stored()
    return first, store.save(store.Actor.operator(), record_of(title="Neu"), first.pk, 1)


def test_the_present_record_is_stored_once_and_every_revision_is_read_whole(versions):
    first, second = versions
    assert sql.column("SELECT content FROM catalog_revision ORDER BY version") == [first.content, None]
    history = Revision.objects.order_by("version")
    contents = [first.content, second.content]
    assert [one.content for one in history] == [one.content for one in history.defer("content")] == contents
    assert list(history.values_list("content", flat=True)) == contents
    assert history.get(content__contains="Neu").version == 2
    assert history.get(version__in=history.filter(content=second.content).values("version")).version == 2


def test_a_record_changed_by_hand_leaves_its_history_whole_and_is_reported(versions):
    sql.execute("UPDATE catalog_serial SET content = replace(content, 'Neu', 'Falsch')")
    assert Revision.objects.get(version=2).content == versions[1].content
    assert any("its history" in fault for fault in integrity.faults())


def test_an_earlier_revision_without_content_is_reported(versions):
    assert not list(integrity.faults())
    sql.execute("UPDATE catalog_revision SET content = NULL")
    assert any("its history" in fault for fault in integrity.faults())
