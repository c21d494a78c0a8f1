"""Who publishes the serial, where, when and in which language."""

from catalog.record import codes, countries, indexes, languages, period, tags
from catalog.record.codes import IsoList
from catalog.record.definitions import Copied, FieldDefinition, Form, Marc, Member, Section, Topic
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop as _

_LANGUAGES = IsoList(languages.language_choices, languages.language_name, languages.language_code)
_COUNTRIES = IsoList(countries.country_choices, countries.country_name, countries.country_code)

_IMPRINT = (
    Sub("p", "places", _("Place"), " ; …", repeatable=True, filing=True, index=indexes.PLACE),
    Sub(
        "n",
        "publisher",
        _("Publisher"),
        " : …",
        repeatable=True,
        filing=True,
        index=indexes.PUBLISHER,
        width="wide",
    ),
    Sub("h", "when", _("When"), width="short", shown_after=", "),
)

PUBLICATION = FieldDefinition(
    "4030",
    tags.PUBLICATION,
    _("Place and publisher"),
    _IMPRINT,
    repeatable=True,
    form=Form(
        _("Place and publisher as the current issue names them."), inputs="pn", rare="h", starts_open=True
    ),
    json=(Member("place", "imprint", "p"), Member("publisher", "imprint", "n")),
    marc=Marc("264 260", converter="imprint"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)
EARLIER_PUBLICATION = FieldDefinition(
    "4035",
    tags.EARLIER_PUBLICATION,
    _("Earlier place and publisher"),
    _IMPRINT,
    repeatable=True,
    form=Form(_("Who published it before, and in which years.")),
    page_label=_("Earlier publishers"),
    json=(Member("earlier_publishers", "objects", "pnh"),),
    marc=Marc("264 260", converter="imprint"),
)
YEARS = FieldDefinition(
    "1100",
    tags.YEARS,
    _("Years of publication"),
    (
        Sub("a", "first_year", _("First year"), "…", width="short"),
        Sub("b", "last_year", _("Last year"), width="short"),
        Sub(
            "s",
            "state",
            _("State, if the years do not tell"),
            codes=period.STATES,
            choices=tuple(period.STATES),
        ),
        Sub("n", "as_printed", _("Years as printed")),
    ),
    form=Form(
        _("Four digits each, with X for an unknown one, as in 19XX. A running serial has no last year."),
        inputs="ab",
        rare="sn",
        starts_open=True,
    ),
    json=(
        Member("first_year", "year", "a"),
        Member("last_year", "year", "b"),
        Member("uncertain_first_year", "uncertain_year", "a"),
        Member("uncertain_last_year", "uncertain_year", "b"),
        Member("ceased", "ceased"),
    ),
    marc=Marc("008", converter="coded_data"),
    copied=Copied.TO_EDITION,
)
NUMBERING = FieldDefinition(
    "4025",
    tags.NUMBERING,
    _("Numbering"),
    (Sub("a", "value", _("Numbering"), "…"),),
    form=Form(_("The first and last issue, as the serial numbers them.")),
    topic=Topic.WHEN,
    page_label=_("Volumes and issues"),
    marc=Marc("362", {"a": "a"}, indicators="0 "),
    copied=Copied.TO_EDITION,
)
FREQUENCY = FieldDefinition(
    "1800",
    tags.FREQUENCY,
    _("Frequency"),
    (Sub("a", "codes", _("Frequency"), ";…", repeatable=True, codes=codes.FREQUENCIES),),
    form=Form(_("How often it appears now."), starts_open=True),
    topic=Topic.WHEN,
    marc=Marc("008", converter="coded_data"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)
LANGUAGES = FieldDefinition(
    "1500",
    tags.LANGUAGES,
    _("Languages"),
    (
        Sub("a", "languages", _("Language"), "/1…", repeatable=True, codes=_LANGUAGES),
        Sub("c", "original_languages", _("Original language"), "/3…", repeatable=True, codes=_LANGUAGES),
    ),
    repeatable=True,
    form=Form(_("The main language of the text comes first."), inputs="a", starts_open=True),
    topic=Topic.WHAT,
    json=(Member("languages", "languages", "a"),),
    marc=Marc("041", {"a": "a", "c": "h"}, converter="languages"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)
COUNTRIES = FieldDefinition(
    "1700",
    tags.COUNTRIES,
    _("Countries"),
    (Sub("a", "countries", _("Country"), "/1…", repeatable=True, codes=_COUNTRIES),),
    form=Form(_("Where the publisher is based."), starts_open=True),
    json=(Member("countries", "codes", "a"),),
    marc=Marc("044", {"a": "c"}, converter="countries"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)
URL = FieldDefinition(
    "4085",
    tags.URL,
    _("Web address"),
    (
        Sub("u", "url", _("Web address"), "=u …", width="wide"),
        Sub("x", "origin", _("Origin"), "=x …", repeatable=True, width="short", shown=False),
        Sub("z", "access", _("Access"), "=z …", repeatable=True, width="short"),
    ),
    repeatable=True,
    form=Form(_("The full address, with https://."), inputs="u", rare="xz"),
    topic=Topic.WHAT,
    json=(Member("urls", "strings", "u"),),
    marc=Marc("856", {"u": "u", "x": "x", "z": "z"}, indicators="4 "),
)

SECTION = Section(
    _("Publication"),
    (PUBLICATION, EARLIER_PUBLICATION, YEARS, NUMBERING, FREQUENCY, LANGUAGES, COUNTRIES, URL),
    Topic.WHO,
)
