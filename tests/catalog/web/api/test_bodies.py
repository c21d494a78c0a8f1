import pytest
from rest_framework.request import Request

from catalog.web.api import bodies
from catalog.web.api.serializers import Body, Choice, Flag, Id, ListOf, Text, TextOrNull
from catalog.web.problems import Problem


class Part(Body):
    id = Id()
    kind = Choice(["a", "b"], required=False)


class Whole(Body):
    parts = ListOf(Part(), max_length=2, required=False)
    names = ListOf(TextOrNull(), required=False)
    note = Text(required=False)
    done = Flag(required=False)


@pytest.fixture
def read(rf):
    return lambda text: bodies.read(Request(rf.post("/", text, "application/json")), Whole)


def test_values_come_as_they_were_sent(read):
    body = read(r'{"parts": [{"id": 1}], "names": ["", null], "note": " a\u0000 ", "done": false}')
    assert body == {"parts": [{"id": 1}], "names": ["", None], "note": " a\0 ", "done": False}


@pytest.mark.parametrize(
    ("text", "member", "cause"),
    [
        ("null", "$", "must be of type object."),
        ("[]", "$", "must be of type object."),
        ('{"done": 1}', "done", "must be of type boolean."),
        ('{"note": 1}', "note", "must be of type string."),
        ('{"note": null}', "note", "must be of type string."),
        ('{"names": ["a", 1]}', "names[1]", "must be of type string | null."),
        ('{"parts": [{"id": "1"}]}', "parts[0].id", "must be of type integer."),
        ('{"parts": [{"id": true}]}', "parts[0].id", "must be of type integer."),
        ('{"parts": [{"id": 1.0}]}', "parts[0].id", "must be of type integer."),
        ('{"parts": [{"id": 0}]}', "parts[0].id", f"must be a whole number from 1 to {2**63 - 1}."),
        ('{"parts": [{"id": 1}, {}]}', "parts[1].id", "is missing."),
        ('{"parts": [{"kind": "c"}]}', "parts[0].kind", "must be one of: a, b."),
        ('{"parts": [{"%s": 1}]}', "parts[0].%s", "is unknown. The members are: id, kind."),
        ('{"parts": [1, 2, 3]}', "parts", "takes at most 2 entries."),
        ('{"done": 1, "note": 1, "other": 1}', "done", "must be of type boolean."),
    ],
)
def test_the_first_fault_is_named_by_its_path(read, text, member, cause):
    with pytest.raises(Problem) as raised:
        read(text)
    problem = raised.value
    assert (problem.status, problem.members) == (400, {"member": member})
    assert problem.detail == f"“{member}” {cause}"


@pytest.mark.parametrize(
    ("route", "body", "member"),
    [
        ("letters", {}, "issn"),
        ("applications", {"publications": []}, "publisher"),
        ("applications", {"publisher": "", "contact": "", "email": "", "publications": []}, "publications"),
    ],
)
def test_a_missing_member_is_named_before_an_empty_one(api_as, centre, route, body, member):
    answer = api_as(centre).post(f"/api/v1/{route}", body)
    assert (answer.status_code, answer.json()["member"]) == (400, member)
