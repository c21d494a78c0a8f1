import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree

from catalog import store
from catalog.editing import merging
from catalog.search import conditions, numbers, results
from catalog.web.protocols.sru import cql_query
from tests.records import imported, record_of, stored

DC = "info:srw/cql-context-set/1/dc-v1.1"
BATH = "http://zing.z3950.org/cql/bath/2.0/"
HITS = {
    "bath.issn=1469-2937": "online",
    "bath.keyTitle=survey": "review",
    "bath.keyTitle=review": "",
    'dc.identifier="urn:ISSN:1469-2937"': "online",
    "bath.standardIdentifier=2422012-7": "review",
    "rec.id=010000011": "review",
    "cql.anywhere=amtsblatt or cql.keywords=pacific or srw.serverChoice=1469-2937": "online review gazette",
    f'>x="{DC}" x.title=pacific or x.title=amtsblatt sortby x.title/descending': "gazette review",
    f'>x="{DC}" (>x="{BATH}" x.issn=1469-2937)': "online",
    f'>x="{DC}" (>x="{BATH}" x.keyTitle=survey or x.issn=1469*) or x.title=amts*': "online review gazette",
    f'>"{BATH}" keyTitle=survey': "review",
    # yaz-client sends PQF as if it were CQL.
    "@attr 1=8 1469-2937": "online",
    "@attrset Bib-1 @attr bib-1 1=ISSN @attr 3=1 @attr 4=1 @attr 5=100 @attr 6=1 14692937": "online",
    "@attr 1=8 @attr 5=1 1469": "online",
    '@attr 1=4 "review asia"': "review online",
    "@attr 1=5 @attr 4=1 {asia review}": "online",
    '@attr 1=title @attr 3=1 @attr 6=3 "asia review"': "online",
    "@attr 1=dc.title @attr 5=1 amts": "gazette",
    "@attr 1=4 @attr 5=104 amts?": "gazette",
    "@attr 1=4 amts*": "",
    '@attr 1=4 "\\"pacific?\\""': "review",
    '@attr 1=4 "@or"': "",
    "@attr 1=33 @term string survey": "review",
    "@attr 1=12 010000011": "review",
    "@attr 1=1016 @attr 2=102 münchner": "gazette",
    "@attr 1=1007 2422012-7": "review",
    "@attr 1=33 @or review @attr 1=4 amtsblatt": "gazette",
    "@and @or amtsblatt asia pacific": "review",
    "@not @not @attr 1=_ALLRECORDS @attr 2=103 {} pacific amtsblatt": "online",
    "@not asia @not review pacific": "review",
    "@attr 1=4 " + "@or " * 200 + "pacific " * 201: "review",
    "@attr 1=4 " + "@or pacific " * 200 + "amtsblatt": "review gazette",
    "iss=1343-9006": "review online",
    "DNB.ISS == 14692937": "online",
    "iss=1469*": "online",
    'iss any "1469-2937 2191-625X"': "online",
    'iss all "1469-2937 1343-9006"': "online",
    "num=2422012-7 or num=B14003 or num=1469-2937": "online review gazette",
    "zdbid=24220127": "review",
    "idn=010000011": "review",
    'ads="B 14003"': "gazette",
    "ads=B14*": "gazette",
    "kti=survey": "review",
    "kti=review": "",
    'kti exact "Pacific survey (Tokyo)"': "review",
    'kti exact "survey"': "",
    "1469-2937": "online",
    'woe="pacific 1343-9006"': "review",
    "cql.serverChoice=muenchner": "gazette",
    "dc.title=amts*": "gazette",
    'tit="review asia"': "review online",
    'tit=="Asia review"': "online",
    'tit exact "The Asia-Pacific review"': "review",
    'tit any "pacific amtsblatt"': "review gazette",
    "tit adj pacific": "review",
    'tit adj "asia review"': "online",
    'tit adj "the asia paci*"': "review",
    'tit adj "review asia"': "",
    'tit adj "asia asia"': "",
    'woe adj "Pacific survey"': "review",
    'kti adj "pacific review"': "",
    'review not tit adj "asia review"': "review",
    'iss adj "1469 2937"': "online",
    "asia sortBy tit": "review online",
    "(asia or amtsblatt) sortby dnb.tit/sort.descending": "gazette online review",
    '> dnb="http://www.d-nb.de/internal/cql/dnb-contextset" asia sortby dc.title/descending': "online review",
    r"tit=pacific\?": "review",
    r"tit=paci\*": "",
    "asia NOT pacific": "online",
    "amtsblatt or asia and pacific": "review",
    "amtsblatt or (asia and pacific)": "review gazette",
    "cql.allRecords=1 not pacific not amtsblatt": "online",
    "asia not (review not pacific)": "review",
    '> dc="info:srw/cql-context-set/1/dc-v1.1" dc.title=pacific': "review",
    "(" * 2000 + "pacific" + ")" * 2000: "review",
    " or ".join(["tit=pacific"] * 400): "review",
    " or ".join(["cql.allRecords=1"] * 400): "review online gazette",
}
REFUSED = {
    "@and a": 10,
    "@attr 1=4 two words": 10,
    "@attr 4 a": 10,
    "@attr 1=4 a\0": 10,
    "@and @or " * 500 + "a": 13,
    '@attr 1=4 "a': 14,
    "@attrset exp-1 a": 15,
    "@attr gils 1=4 a": 15,
    "@attr 1=7 a": 16,
    "@attr 2=100 a": 19,
    "@attr 1=4 @attr 2=1 a": 19,
    '@attr 1=4 ""': 27,
    "@attr 5=102 a": 28,
    "@attr 1=4 @attr 3=1 a": 32,
    "@or " * 600 + "a " * 601: 38,
    "@prox 0 1 0 2 k 2 a b": 39,
    "@attr 4=104 a": 48,
    "@attr 9=1 a": 48,
    "@attr 5=2 a": 49,
    "@set default": 50,
    "@or a @attr 7=1 @attr 1=4 0": 80,
    " ": 7,
    "tit=": 10,
    "(a": 10,
    "a\0": 10,
    "a" * 10_001: 12,
    "a or (" * 1000 + "a" + ")" * 1000: 13,
    "a and b or " * 500 + "a": 13,
    'tit="a': 14,
    "alma.issn=1": 15,
    "bath.isbn=1": 16,
    f'(>x="{DC}" x.title=a) and x.title=b': 15,
    f'>"{DC}" iss=1343-9006': 16,
    '> dc="other" dc.title=a': 15,
    "per=a": 16,
    "tit<a": 19,
    "tit =/stem a": 20,
    'tit=""': 27,
    "tit=a?": 28,
    "zdbid=24*": 28,
    "iss=13*": 29,
    "tit=*": 29,
    "tit=^a": 31,
    "a or " * 600 + "a": 38,
    "a prox b": 39,
    "a and/x b": 46,
    "tit=*blatt": 49,
    "a sortBy tit/sort.respectCase": 82,
    "a sortBy tit jhr": 84,
    "a sortBy iss": 88,
}


def diagnostics(answer):
    return [int(uri.removeprefix("info:srw/diagnostic/1/")) for uri in answer.texts("diagnostic/uri")]


def titles(answer):
    return [record[0].text for record in answer.all("dc")]


def test_what_each_query_finds(sru, serials):
    for query, names in HITS.items():
        answer = sru(query, recordSchema="oai_dc")
        wanted = [serials[name].title for name in names.split()]
        assert (titles(answer), diagnostics(answer)) == (wanted, []), query[:80]
        assert answer.texts("numberOfRecords") == [str(len(wanted))]


def test_what_is_not_supported_gets_its_diagnostic(sru, caplog):
    assert {query: diagnostics(sru(query)) for query in REFUSED} == {
        query: [code] for query, code in REFUSED.items()
    }
    assert not caplog.records


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("operation", "scan", 7),
        ("queryType", "sparql", 6),
        ("recordXMLEscaping", "xml", 8),
        ("operation", "update\0", 4),
        ("version", "3.0", 5),
        ("startRecord", "0", 6),
        ("startRecord", "9" * 5000, 6),
        ("maximumRecords", "-1", 6),
        ("recordSchema", ["oai_dc", "marcxml"], 6),
        ("colour", "red", 8),
        ("startRecord", "9" * 18, 61),
        ("recordSchema", "RDFxml", 66),
        ("recordPacking", "json", 71),
        ("recordXPath", "/", 72),
        ("sortKeys", "tit,,2", 82),
        ("sortKeys", "/record/title", 88),
        ("stylesheet", "a.xsl", 110),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_parameter_gets_its_diagnostic(sru, name, value, code):
    assert diagnostics(sru("a", **{name: value})) == [code]


_PIECES = [
    "tit",
    "iss",
    "num",
    "idn",
    "=",
    "==",
    " any ",
    " and ",
    " not ",
    " sortby ",
    "1343-9006",
    *("@attr ", "1=4 ", "5=1 ", "@or ", "{"),
    *"()\"*\\/>' a",
]


@settings(max_examples=150, suppress_health_check=list(HealthCheck))
@given(st.lists(st.sampled_from(_PIECES) | st.text(max_size=2), max_size=8).map("".join))
@pytest.mark.exhaustive
def test_any_query_gets_an_answer(sru, query):
    assert sru(query).texts("numberOfRecords") == ["0"]


@pytest.mark.parametrize("sampled", [1000, 5])
def test_paging(sru, monkeypatch, sampled):
    for module in (results, results):
        monkeypatch.setattr(module, "COUNT_LIMIT", sampled)
    imported(*(record_of(title=f"Heft {number}") for number in range(103)))
    first = sru("heft", maximumRecords=500, recordSchema="oai_dc")
    last = sru("heft", startRecord=101, recordSchema="oai_dc")
    assert titles(first) + titles(last) == [f"Heft {number}" for number in range(103)]
    assert (first.texts("nextRecordPosition"), last.texts("nextRecordPosition")) == (["101"], [])
    assert last.texts("recordPosition") == ["101", "102", "103"]
    counted = sru("heft", maximumRecords=0)
    assert (counted.texts("numberOfRecords"), counted.all("records")) == (["103"], [])


@pytest.mark.parametrize(
    ("schema", "root"),
    [
        ("marcxml", "{http://www.loc.gov/MARC21/slim}record"),
        ("MARC21-xml", "{http://www.loc.gov/MARC21/slim}record"),
        ("PicaPlus-xml", "{http://www.oclcpica.org/xmlns/ppxml-1.0}record"),
        ("oai_dc", "{http://www.openarchives.org/OAI/2.0/oai_dc/}dc"),
    ],
)
def test_each_schema_in_both_packings_hides_remarks(sru, serials, client, centre, schema, root):
    client.force_login(centre)
    [[record]] = sru("kti=survey", recordSchema=schema).all("recordData")
    [packed] = sru("kti=survey", recordSchema=schema, recordPacking="string").texts("recordData")
    assert record.tag == etree.fromstring(packed).tag == root
    assert "1343-9006" in packed
    assert "Ask the publisher" not in packed
    assert ("\x98The\x9c" in "".join(record.itertext())) == (schema == "MARC21-xml")


def test_a_phrase_does_not_run_from_one_title_into_the_next(sru):
    stored("4000 Alpha beta", "3260 Gamma delta", "3260 Beta alpha")
    found = {
        words: sru(f'tit adj "{words}"').texts("numberOfRecords")
        for words in ("beta gamma", "delta beta", "beta alpha")
    }
    assert found == {"beta gamma": ["0"], "delta beta": ["0"], "beta alpha": ["1"]}


def test_phrases_of_common_words_are_refused_rather_than_cut_short(sru, serials, monkeypatch):
    monkeypatch.setattr(conditions, "MOST_READ_FOR_PHRASES", 3)
    assert diagnostics(sru('tit adj "asia review"')) == []
    assert diagnostics(sru('tit adj "asia review" or tit adj "review asia"')) == [60]


@pytest.mark.parametrize("sampled", [1000, 1])
def test_sorted_pages(sru, monkeypatch, sampled):
    for module in (results, results):
        monkeypatch.setattr(module, "COUNT_LIMIT", sampled)
    imported(*(record_of(f"1100 {year}", title=f"Heft {year}") for year in (1990, 2010, 1970)))
    page = {"startRecord": 2, "recordSchema": "oai_dc"}
    for answer in (sru("heft sortby jhr/sort.descending", **page), sru("heft", sortKeys="jhr,,0", **page)):
        assert (titles(answer), answer.texts("numberOfRecords")) == (["Heft 1990", "Heft 1970"], ["3"])
    assert diagnostics(sru("heft sortby jhr", startRecord="9" * 18)) == [61]


def test_dublin_core_has_the_marks_that_scripts_for_the_dnb_look_for(sru, serials):
    answer = sru("iss=1343-9006", recordSchema="oai_dc")
    kind = "{http://www.w3.org/2001/XMLSchema-instance}type"
    assert [(one.get(kind), one.text) for one in answer.all("dc/identifier")][:3] == [
        ("tel:ISSN", "1343-9006"),
        ("dnb:IDN", "010000011"),
        ("dnb:ZDBID", "2422012-7"),
    ]
    assert answer.texts("dc/title") == ["The Asia-Pacific review", "Asia review"]
    assert [record.findtext("{*}type") for record in answer.all("dc")] == [None, "Online-Ressource"]
    assert "urn:ISSN:1343-9006" in sru("iss=1343-9006", recordSchema="dc").texts("dc/identifier")


def test_the_echo_has_the_elements_that_the_schema_requires_in_its_order(sru, serials):
    answer = sru("(asia) not tit any pacific", sortKeys="tit", maximumRecords=1)
    [echo] = answer.all("echoedSearchRetrieveRequest")
    names = [etree.QName(child).localname for child in echo]
    assert names == ["version", "query", "xQuery", "maximumRecords", "sortKeys"]
    [triple] = echo[2]
    assert triple.tag == "{http://www.loc.gov/zing/cql/xcql/}triple"
    assert list(triple.itertext()) == ["not", "cql.serverChoice", "=", "asia", "tit", "any", "pacific"]


@pytest.mark.parametrize("sampled", [1000, 1])
def test_an_issns_own_serial_comes_first_on_pages_of_any_size(sru, monkeypatch, sampled):
    monkeypatch.setattr(results, "COUNT_LIMIT", sampled)
    stored(title="Heft A")
    stored(title="Heft B")
    stored("2013 |p|1343-9006*", record_type="Obvz", title="Heft online")
    stored("2010 1343-9006*", title="Heft own")

    def paged(query, size=10):
        asked = {"maximumRecords": size, "recordSchema": "oai_dc"}
        pages = [titles(sru(query, startRecord=at, **asked)) for at in range(1, 5, size)]
        return [title.removeprefix("Heft ") for page in pages for title in page]

    for index in ("iss=", "num=", "", "dc.identifier=", "cql.anywhere=", "@attr 1=8 ", "@attr 1=1007 "):
        assert paged(f"{index}1343-9006") == ["own", "online"], index
    for size in (1, 2, 3):
        assert paged("heft or iss=1343*", size) == ["own", "online", "A", "B"]
    assert paged("iss=1343-9006 not own") == ["online"]
    assert paged("iss=1343-9006 sortby tit") == ["online", "own"]


def test_pqf_reaches_bodies_publishers_and_years(sru):
    stored("1100 1990", "3100 Hafenamt", "4030 Kiel$nNordverlag", title="Heft")
    found = ["1=2 hafenamt", "1=1003 hafenamt", "1=publisher nordverlag", "1=59 kiel", "1=31 @attr 2=2 1990"]
    missed = ["1=1018 hafenamt", "1=31 @attr 2=1 1990"]
    assert [one for one in found + missed if sru(f"@attr {one}").all("recordData")] == found


def test_the_number_in_a_marc_record_finds_it_again(sru, serials):
    numbers = [one.text for one in sru("cql.allRecords=1").all("controlfield") if one.get("tag") == "001"]
    found = [titles(sru(f'rec.id="{number}"', recordSchema="oai_dc")) for number in numbers]
    assert found == [[serial.title] for serial in serials.values()]


def test_scan(sru, serials):
    stored(title="Asia review")

    def scan(clause, **more):
        answer = sru(operation="scan", scanClause=clause, **more)
        return diagnostics(answer) or [(term[0].text, int(term[1].text)) for term in answer.all("term")]

    first, second, third = every = scan('dc.title=""')
    assert [(value[:6], count) for value, count in every] == [("asia p", 1), ("asia r", 2), ("munchn", 1)]
    for value, count in every:
        assert sru(f'tit=="{value}"').texts("numberOfRecords") == [str(count)]
    assert scan('tit="Asia review"') == [second, third]
    assert scan('tit="Asia review"', responsePosition=0) == [third]
    assert scan("@attr 1=4 m", responsePosition=3, maximumTerms=2) == [first, second]
    assert scan("bath.issn=1") == [("1343-9006", 2), ("1469-2937", 1)]
    assert scan("iss=1469-2937", responsePosition=2, maximumTerms=1) == [("1343-9006", 2)]
    assert (scan("koe=a"), scan("a or b"), scan("tit<a")) == ([16], [10], [19])
    assert (scan("a", responsePosition=22), scan("a", maximumTerms=101)) == ([120], [121])


def test_everything_that_explain_lists_can_be_asked_for(sru, serials):
    explained = sru()
    names = [f"{name.get('set')}.{name.text}" for name in explained.all("map/name")]
    assert {"bath.issn", "bath.keyTitle", "dc.identifier", "rec.id", "srw.serverChoice"} <= set(names)
    queries = [f"{name}=" for name in names] + [f"@attr 1={use} " for use in explained.texts("map/attr")]
    # 36 is for a term that is no year or no subject.
    assert {code for query in queries for code in diagnostics(sru(f"{query}1990"))} <= {36}
    for schema in explained.all("schemaInfo/schema"):
        for name in (schema.get("name"), schema.get("identifier")):
            assert sru("pacific", recordSchema=name).texts("record/recordSchema") == [name]


def test_a_deleted_serial_is_not_found(sru, serials):
    store.delete(store.Actor.operator(), serials["gazette"].pk, 1)
    assert sru("cql.allRecords=1").texts("numberOfRecords") == ["2"]


def test_an_issn_takes_one_query(sru, serials, django_assert_num_queries):
    with django_assert_num_queries(1):
        assert len(sru("iss=1343-9006").all("recordData")) == 2


@pytest.mark.parametrize(
    "query",
    [
        "iss=1343-9006",
        "num=1343-9006",
        "1469-2937",
        "iss=0000-0000",
        'ads="B 14003"',
        "zdbid=2422012-7",
        "zdbid=2655303-X",
        "zdbid=x",
        "idn=010000011",
    ],
)
def test_a_whole_number_is_answered_as_any_other_search(sru, serials, monkeypatch, query):
    stored("2019 1343-9006*", "2225 B 14003", "4700 Ask again")
    stored("2225 1343-9006")
    gone = stored("2013 |o|1343-9006*", "2225 B 14003")
    store.delete(store.Actor.operator(), gone.pk, gone.version)

    def answers():
        pages = [{}, {"maximumRecords": 0}, {"startRecord": 2, "maximumRecords": 2}, {"startRecord": 9}]
        asked = [*pages, {"recordSchema": "ppxml"}]
        return [etree.tostring(sru(query, **parameters).root) for parameters in asked]

    direct = answers()
    monkeypatch.setattr(numbers, "public_holders", lambda query: None)
    assert direct == answers()


def test_a_merged_serials_numbers_lead_to_its_successor(sru):
    survivor = stored("0100 010000011", "2110 2422012-7", "2010 1469-2937*")
    duplicate = stored("0100 01000002X", "2110 2655303-X")
    merging.merge(store.Actor.operator(), (survivor.pk, survivor.version), (duplicate.pk, duplicate.version))
    stored("4244 f#Vorg.:!01000002X!", "2225 B 14003")
    for query in ("zdbid=2655303-X", "idn=01000002X"):
        assert sru(query).texts("controlfield[@tag='001']") == ["010000011"]
    assert sru("ads=B14003").texts("subfield[@code='x']") == ["1469-2937"]


def test_a_number_with_many_holders_is_counted_in_full(sru):
    many = numbers.MOST_HOLDERS_READ + 2
    for _ in range(many):
        stored("2225 B 14003")
    answer = sru("ads=B14003", startRecord=many)
    assert (answer.texts("numberOfRecords"), len(answer.all("recordData"))) == ([str(many)], 1)


@pytest.mark.parametrize("index", ["iss", "dc.title", "OR", "a.b.c"])
@pytest.mark.parametrize("sign", ["=", " == ", "= ="])
def test_one_clause_is_read_as_the_grammar_reads_it(monkeypatch, index, sign):
    terms = ["1343-9006", '"a <&> b"', '""', "and", '"and"', "sortBy", "a/b", 'a"', r'"a\"b"', r"a\*", "a b"]

    def read(term):
        try:
            return cql_query.parse(index + sign + term)
        except cql_query.Diagnostic as diagnostic:
            return diagnostic.xml("")

    direct = list(map(read, terms))
    monkeypatch.setattr(cql_query, "_ONE_CLAUSE", lambda text: None)
    assert direct == list(map(read, terms))
