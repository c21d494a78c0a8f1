import pytest

from catalog.formats.base import Conventions
from catalog.formats.marc import mapping
from catalog.formats.marc.value import DataField
from catalog.record import description, scripts
from catalog.record.authorised import authorisations
from tests.catalog.formats.marc.samples import exported, imported, marc
from tests.records import record_of

RUSSIAN = (
    "245 00 $6880-01$aRechnoĭ vestnik.$nSerii︠a︡ 2,$pFlot.",
    "260 ## $6880-02$aMoskva :$bTransport,$c1990-",
    "300 ## $6880-06$at. :$bil. ;$c28 cm",
    "500 ## $aA note.",
    "500 ## $6880-04$aIzdaetsi︠a︡ s 1990.",
    "583 ## $6880-03$aSokhraneno",
    "650 #7 $6880-07$aReki$2local",
    "880 00 $6245-01/(N$aРечной вестник.$nСерия 2,$pФлот.",
    "880 ## $6260-02/(N$aМосква :$bТранспорт,$c1990-",
    "880 ## $6300-06/(N$aт. :$bил. ;$c28 см",
    "880 ## $6500-04/(N$aИздается с 1990.",
    "880 ## $6500-00/(N$aБез пары.",
    "880 ## $6583-03/(N$aСохранено",
    "880 #7 $6650-07/(N$aРеки$2local",
)
REVERSED = ("245 00 $6880-01$aעלי נהר", "880 00 $6245-01/(B$aʻAle nahar")
THREE_SCRIPTS = (
    "245 00 $6880-01$aKawa no tayori",
    "880 00 $6245-01/Jpan$a川の便り",
    "880 00 $6245-01/Kana$aカワ ノ タヨリ",
)
FOREIGN_KEY_TITLE = ("222 #0 $6880-01$aVestnik", "880 #0 $6222-01/(N$aВестник")
OWN_KEY_TITLE = (
    "022 0# $a0375-5231$26",
    "222 #0 $6880-01$aVestnik$b(Moskva)",
    "880 #0 $6222-01/(N$aВестник$b(Москва)",
)


def out(record, lines, **conventions):
    return exported(record, *{line[:3] for line in lines}, "880", **conventions)


def marks(record, tag):
    return [(field.get("T"), field.get("U")) for field in record.all(tag)]


@pytest.mark.parametrize("lines", [RUSSIAN, REVERSED, THREE_SCRIPTS, FOREIGN_KEY_TITLE, OWN_KEY_TITLE])
def test_what_came_in_comes_out(lines):
    assert out(imported(*lines), lines) == list(lines)


def test_an_880_is_the_twin_of_its_field():
    record = imported(*RUSSIAN)
    assert marks(record, "021A") == [("01", "Latn"), ("01", "Cyrl")]
    assert marks(record, "021C") == [("05", "Latn"), ("05", "Cyrl")]
    assert marks(record, "037A") == [("", ""), ("04", "Latn"), ("04", "Cyrl"), ("00", "Cyrl")]
    assert len(scripts.romanised(record, "037A")) == 2
    carried = [field.get("6") for field in record.all("098M") if not field.occurrence and field.get("6")]
    assert {"880-03", "583-03/(N", "650-07/(N"} <= set(carried)
    assert marks(record, "034D") == [("06", "Latn"), ("06", "Cyrl")]
    assert description.title(imported(*REVERSED)) == "ʻAle nahar"


@pytest.mark.parametrize(
    ("code", "title", "language", "script"),
    [
        ("/(N", "Вестник", "rus", "Cyrl"),
        ("/Cyrl", "Вестник", "rus", "Cyrl"),
        ("/(2/r", "עלי נהר", "heb", "Hebr"),
        ("/(3/r", "مجلة", "ara", "Arab"),
        ("/r", "مجلة", "ara", "Arab"),
        ("/(S", "Δελτίο", "gre", "Grek"),
        ("/$1", "河流", "chi", "Hani"),
        ("/$1", "河川", "jpn", "Jpan"),
        ("/$1", "川の便り", "eng", "Jpan"),
        ("/$1", "韓國 하천", "eng", "Kore"),
        ("/Hant", "河流", "chi", "Hant"),
        ("", "วารสาร ABC", "tha", "Thai"),
        ("", "नदी", "hin", "Deva"),
    ],
)
def test_the_script_is_told_by_its_code_or_its_text(code, title, language, script):
    given = marc(f"041 ## $a{language}", "245 00 $6880-01$aTitle")
    given.fields.append(DataField("880", "00", (("6", f"245-01{code}"), ("a", title))))
    record = mapping.entry_of(given, Conventions()).record
    assert marks(record, "021A") == [("01", "Latn"), ("01", script)]
    assert exported(record, "880") == [f"880 00 $6245-01{code}$a{title}"]


def test_pairs_are_numbered_through_the_record_whichever_comes_first():
    record = record_of(
        "4000 $T01$UArab$aال @مجلة",
        "4000 $T01$ULatn$aal- @Maǧalla",
        "4201 $T01$ULatn$aPrimečanie",
        "4201 $T01$UCyrl$aПримечание",
        "098M $T583$I##$6880-01$aKept",
        "098M $T880$I##$6583-01/(N$aСохранено",
    )
    assert exported(record, "245", "246", "500", "583", "880") == [
        "245 03 $6880-02$aal-Maǧalla",
        "500 ## $6880-03$aPrimečanie",
        "583 ## $6880-01$aKept",
        "880 03 $6245-02/(3/r$aال مجلة",
        "880 ## $6500-03/(N$aПримечание",
        "880 ## $6583-01/(N$aСохранено",
    ]
    assert "$6245-02/Arab/r" in exported(record, "880", profile="dnb")[0]


def test_an_edited_field_keeps_its_880_and_no_link_goes_stale():
    record = imported(*RUSSIAN)
    romanised, twin = record.all("033A")
    edited = exported(record.swap(romanised, romanised.set("n", "Nauka")), "260", "264", "880")
    tag = edited[0][:3]
    assert "$6880-02" in edited[0]
    assert [line for line in edited if f"$6{tag}-02/(N$aМосква" in line]
    assert "$6" not in exported(record.swap(twin, None), "260", "264")[0]
    [carried] = [field for field in record.all("098M") if field.get("T") == "583"]
    assert "880 ## $6583-00/(N$aСохранено" in exported(record.swap(carried, None), "880")
    assert exported(imported("245 00 $6880-01$aAlone"), "245") == ["245 00 $aAlone"]


def test_a_key_title_holds_its_original_script():
    [entry] = authorisations(imported(*OWN_KEY_TITLE))
    assert (entry.original_key_title, entry.original_qualifier) == ("Вестник", "Москва")
    typed = record_of("2005 0375-5231*Vestnik (Moskva)$oВестник$qМосква")
    assert out(typed, OWN_KEY_TITLE) == list(OWN_KEY_TITLE)
