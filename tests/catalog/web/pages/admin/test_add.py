import pytest

from tests.catalog.web.pages.admin.pages import LIST, authorised_lines, submit
from tests.records import stored

ADD = f"{LIST}add/"


@pytest.fixture
def bare(db):
    return stored("2110 1234567-9", "2010 2191-3331*", title="Sourdough")


def test_a_prefilled_serial_gets_the_field_and_its_notices(browsing, bare):
    page = browsing.get(f"{ADD}?serial={bare.pk}")
    assert "Sourdough" in page.text
    page = submit(
        browsing,
        page,
        issn="ISSN 2191625x",
        key_title="The @Sourdough",
        cancelled_issns="23663510, 0138-404x",
    )
    assert authorised_lines(bare) == ["2191-625X*The @Sourdough$z2366-3510$z0138-404X"]
    assert "differs from the authorised ISSN" in page.text


def test_a_serial_is_named_by_its_zdb_id(browsing, bare):
    submit(browsing, browsing.get(ADD), serial="1234567-9", issn="2191-625X")
    assert authorised_lines(bare) == ["2191-625X*"]


def test_a_search_hit_has_to_be_chosen(browsing, bare):
    page = submit(browsing, browsing.get(ADD), serial="sourdough", issn="2191-625X")
    assert authorised_lines(bare) == []
    submit(browsing, page, chosen=bare.pk)
    assert authorised_lines(bare) == ["2191-625X*"]


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("issn", "2191-6251", "check digit"),
        ("issn", "1432-8313", "already stands"),
        ("key_title", "Schmuck Magazin", "is taken"),
        ("validity", "2001-1997", "ends before"),
        ("issn_l", "soon", "not an ISSN"),
        ("serial", "nothing", "No serial matches"),
    ],
)
def test_an_error_stands_beside_what_was_typed(browsing, serial, bare, name, value, cause):
    typed = {"serial": bare.pk, "issn": "2191-625X", "key_title": "Sourdough", name: value}
    form = submit(browsing, browsing.get(ADD), **typed).context["form"]
    assert cause in form.errors[name][0]
    assert form[name].value() == value
    assert authorised_lines(bare) == []


def test_an_issn_is_never_taken_for_an_id_or_zdb_id(browsing, db):
    other = stored("2110 2191625-X")
    for typed in "2191625X", f"{other.pk:08}":
        submit(browsing, browsing.get(ADD), serial=typed, issn="2191-3331")
    assert authorised_lines(other) == []
