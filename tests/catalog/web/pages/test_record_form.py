import pytest
from django.http import QueryDict

from catalog.web.pages.editor.record_form import RecordForm
from tests.records import lines_of, record_of

LINK = "4243 Auch als$nOnline!123456789!$7Obvz$tTarget$02573422-1$7Tb1$aBody"


@pytest.mark.parametrize(
    ("before", "posted", "after"),
    [
        ("0500 obkm1", "0500-0-kind=d", "0500 odkm1"),
        ("0500 Ab", "0500-0-zdb=z", "0500 Abvz"),
        ("0500 Abvz", "0500-0-zdb=&0500-0-status=", "0500 Ab"),
        ("0503 Band$bnc$2rda", "0503-0-b=cr", "0503 Online-Ressource$bcr$2rda"),
        ("4000 A : b = C : d$eBody", "4000-0-d=b&4000-0-d=e", "4000 A : b = C : e$eBody"),
        ("4030 Bonn : X$h1990", "4030-0-p=Bonn&4030-0-p=Ulm", "4030 Bonn ; Ulm : X$h1990"),
        (LINK, "4243-0-n=Druck", LINK.replace("Online", "Druck")),
        (LINK, "4243-0-9=987654321&4243-0-0=&4243-0-t=Other", "4243 Auch als$nOnline!987654321!Other"),
    ],
)
def test_a_changed_input_changes_only_its_own_part(before, posted, after):
    assert RecordForm(record_of(before), QueryDict(posted)).record() == record_of(after)


def test_of_two_equal_fields_only_the_edited_one_changes():
    record = RecordForm(record_of("4201 Same", "4201 Same"), QueryDict("4201-1-a=Other")).record()
    assert lines_of(record)[-2:] == ["4201 Same", "4201 Other"]
