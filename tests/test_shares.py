from benchmarks import shares
from catalog.formats.marc.mapping import converters, reader

PICA = "002@ $0Abvz\n021A $aBlatt\n029F $aOtter Club\n045U $e570$e540\n"
MARC = "=LDR  00000nas a2200000 c 4500\n=245  00$aBlatt\n=710  2\\$aOtter Club\n=082  04$a577.69\n"


def measured(folder):
    (folder / "serial.pica").write_text(PICA)
    (folder / "serial.mrk").write_text(MARC)
    (folder / "list.csv").write_text("Title,DDC\nBlatt,570\n")
    return shares.measure(folder)


def test_statements_are_counted_in_both_directions(tmp_path):
    tally = measured(tmp_path)
    assert tally.total(shares.TO_MARC) == tally.total(shares.TO_PICA) == {True: 2}


def test_a_field_that_is_only_carried_lowers_the_share(tmp_path, monkeypatch):
    monkeypatch.delitem(converters.WRITERS, "029F")
    monkeypatch.delitem(reader._READ, "710")
    tally = measured(tmp_path)
    assert shares.share(tally.total(shares.TO_MARC)) == shares.share(tally.total(shares.TO_PICA)) == 50
    assert (tally.missed[shares.TO_MARC], tally.carried[shares.TO_PICA]) == ({"029F": 1}, {"710": 1})


def test_every_number_must_arrive_in_a_field_of_its_kind():
    given = [shares.Statement("045U", (("e", "570"), ("e", "540")))]
    made = [shares.Statement("082", (("a", "570"),)), shares.Statement("500", (("a", "540"),))]
    assert list(shares.judge(given, made, shares.TO_MARC)) == [("classes", "045U", False)]


def test_both_shares_reach_the_target_on_real_files(corpus):
    for folder, direction in (("pica", shares.TO_MARC), ("marc", shares.TO_PICA)):
        total = shares.measure(corpus / folder).total(direction)
        assert total.total() > 2_000
        assert shares.share(total) >= shares.TARGET
