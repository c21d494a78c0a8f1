import pytest

from catalog.editing.batch_edits import running
from catalog.models import BatchEdit, Serial
from tests.pages import main_text
from tests.records import legacy, lines_of, stored

EDIT = {"field": "publisher", "operation": "set", "value": "Süd", "keep_former": True}


def test_a_program_changes_a_result_set_and_undoes_it(api_as, cataloguer):
    api, serial = api_as(cataloguer), stored("4030 Kiel : Nord")
    stored("4030 Kiel : Nord", record_type="Obvz")
    body = {"search": {"q": "vlg=Nord", "medium": ["print"]}, "edit": EDIT}
    answer = api.post("/api/v1/batches", body, format="json")
    assert (answer.status_code, answer.json()["state"]) == (201, "previewed")
    [item] = api.get(f"{answer['Location']}/items?status=planned").json()["results"]
    assert (item["serial_id"], item["removed"]) == (serial.pk, ["4030 Kiel : Nord"])
    assert item["added"] == ["4030 Kiel : Süd", "4035 Kiel : Nord"]
    stored("4030 Kiel : Nord", title="Später")

    def apply(answer):
        assert api.post(f"{answer['Location']}/start").status_code == 202
        running.run(answer.json()["id"])
        return api.get(answer["Location"]).json()

    assert apply(answer)["counts"]["changed"] == 1
    assert api.get(f"/api/v1/serials/{serial.pk}").json()["publisher"] == "Süd"
    assert apply(api.post(f"{answer['Location']}/undo"))["undoes"] == answer.json()["id"]
    assert Serial.objects.get(pk=serial.pk).record == serial.record
    assert [one["kind"] for one in api.get("/api/v1/batches").json()["results"]] == ["undo", "field"]


@pytest.mark.parametrize(
    ("body", "status", "member"),
    [
        ({"edit": EDIT}, 400, "serial_ids"),
        ({"serial_ids": [1]}, 400, "edit"),
        ({"serial_ids": [1], "edit": EDIT | {"field": "x"}}, 422, "edit.field"),
        ({"serial_ids": [1], "edit": EDIT | {"operation": "x"}}, 400, "edit.operation"),
        ({"fixes": {"rule": "x"}}, 422, "fixes.rule"),
        ({"search": {"q": "", "medum": ["print"]}, "fixes": {}}, 400, "search.medum"),
        ({"serial_ids": [2**62], "fixes": {}}, 404, None),
        ({"serial_ids": [], "fixes": {}}, 409, None),
    ],
)
def test_a_bad_request_makes_no_batch(api_as, cataloguer, body, status, member):
    answer = api_as(cataloguer).post("/api/v1/batches", body, format="json")
    assert (answer.status_code, answer.json().get("member")) == (status, member)
    assert not BatchEdit.objects.exists()


def test_the_form_asks_whether_the_former_publisher_is_kept(client_as, cataloguer):
    client, serial = client_as(cataloguer), stored("4030 Kiel : Nord", title="=1+1 <b>")
    assert "2005$" not in client.get("/batches/change-field", {"serial": serial.pk}).text
    data = {"serial": serial.pk, "field": "4030$n", "operation": "set", "value": "Süd", "step": "preview"}
    assert client.post("/batches/change-field", data).status_code == 422
    preview = client.post("/batches/change-field", data | {"keep_former": "yes"}, follow=True)
    assert "4035 Kiel : Nord" in main_text(preview)
    assert "=1+1 <b>" in main_text(preview)
    batch = BatchEdit.objects.get()
    client.post(f"/batches/{batch.pk}/start")
    assert "0 of 1" in client.get(f"/batches/{batch.pk}/progress").text
    running.run(batch.pk)
    assert "keep the former imprint" in main_text(client.get("/batches"))
    assert "'=1+1 <b>,Changed" in client.get(f"/batches/{batch.pk}/report").getvalue().decode()


def test_the_queue_fixes_all_findings_of_one_rule(client_as, cataloguer):
    client = client_as(cataloguer)
    chosen = [legacy(f"0100 {digit}", f"2010 1343-900{digit}*") for digit in "78"]
    assert "/review/issn-check-digit/fix-selected" in client.get("/review/issn-check-digit").text
    address = client.post("/review/issn-check-digit/fix-selected", {"all": "results", "query": ""}).url
    client.post(f"{address}/start")
    running.run(BatchEdit.objects.get().pk)
    assert "2019 1343-9007*" in lines_of(Serial.objects.get(pk=chosen[0].pk).record)
    assert "Nothing to review" in main_text(client.get("/review/issn-check-digit"))
