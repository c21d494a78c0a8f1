from config.demo import load_applications, load_samples, load_working_day, reset_accounts
from issn.overview import figures


def test_each_of_the_centres_jobs_has_something_to_try(api_as, centre):
    reset_accounts()
    load_samples()
    load_applications()
    load_working_day()
    idle = {name for name, count in figures.waiting().items() if not count}
    assert idle <= {"withheld", "letters_refused"}
    due = api_as(centre).get("/api/v1/work-lists/undelivered").json()["results"]
    assert {bool(entry["missing"]) for entry in due} == {True, False}
    assert len({entry["reason"] for entry in due}) > 1
