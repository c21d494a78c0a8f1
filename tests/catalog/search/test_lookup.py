import orjson
import pytest

from catalog.search.lookup import look_up, look_up_all, look_up_all_as_json
from tests.records import stored

pytestmark = pytest.mark.django_db


def test_a_serial_appears_once_with_all_its_roles():
    online = stored("2013 |p|1343-9006*", record_type="Obvz", title="Review")
    own = stored("2005 1343-9006*The @review (Print)$l1343-9006", "2010 1343-9006*", title="Review")
    assert look_up("urn:issn:13439006") == {
        "issn": "1343-9006",
        "valid": True,
        "issn_l": "1343-9006",
        "suggestions": [],
        "matches": [
            {
                "roles": ["authorised", "stated", "linking"],
                "serial": {
                    "id": own.pk,
                    "title": "Review",
                    "full_title": "Review",
                    "key_title": "The review (Print)",
                    "medium": "print",
                },
            },
            {
                "roles": ["parallel"],
                "serial": {
                    "id": online.pk,
                    "title": "Review",
                    "full_title": "Review",
                    "key_title": None,
                    "medium": "online",
                },
            },
        ],
    }


@pytest.mark.parametrize(
    ("line", "role"),
    [
        ("2005 1343-9006*", "unauthorised"),
        ("2005 2191-625X*Blatt$z1343-9006", "cancelled"),
        ("2010 2191-625X*$l2191-625X$m1343-9006", "cancelled_linking"),
        ("2019 1343-9006*", "incorrect"),
        ("2013 |f|1343-9006*", "parallel_incorrect"),
    ],
)
def test_roles(line, role):
    stored(line, record_type="Obvz")
    [match] = look_up("1343-9006")["matches"]
    assert match["roles"] == [role]
    assert match.get("replaced_by") == ("2191-625X" if "cancelled" in role else None)


def test_a_batch_keeps_its_order_and_takes_two_queries(django_assert_num_queries):
    stored("2010 1343-9006*")
    with django_assert_num_queries(2):
        answers = look_up_all(["1343-9007", "Unsinn\x00", "1343-9006", "2191-625X"] * 50)
    assert [
        (answer["issn"], answer["valid"], answer["suggestions"], len(answer["matches"]))
        for answer in answers[:4]
    ] == [
        ("1343-9007", False, ["1343-9006"], 0),
        (None, False, [], 0),
        ("1343-9006", True, [], 1),
        ("2191-625X", True, [], 0),
    ]


def test_joined_answers_are_the_parsed_ones(db):
    stored("2013 |p|2191-625X*", record_type="Obvz", title='"cancelled" und "serial":{')
    stored("2005 2191-625X*Das @Lohnbüro <2003 ->$l2191-625X$z1611-5961", title='"serial":{')
    stored("2010 1343-9006*")
    typed = [
        "2191-625X",
        "",
        "1611-5961",
        "1343-9007",
        "issn 13439006",
        "2366-3510",
        "0000-0000",
        "2191-625X",
    ]
    assert look_up_all_as_json(typed) == orjson.dumps(look_up_all(typed))
