import pytest

from catalog.record import fields


@pytest.mark.django_db
def test_the_field_table_is_published(client):
    schema = client.get("/api/v1/avram").json()
    assert schema["fields"].keys() == fields.BY_TAG.keys()
    authorised = schema["fields"]["005I"]
    assert (authorised["pica3"], authorised["repeatable"]) == ("2005", True)
    assert [authorised["subfields"][code]["pica3"] for code in "0bl"] == ["...*", "_(...)", "$l"]
    assert list(schema["fields"]["005P"]["subfields"]["S"]["codes"]) == ["a", "f", "o", "p"]
