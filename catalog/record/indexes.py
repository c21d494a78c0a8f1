"""The indexes that a search can name. One that holds a single field's numbers is declared with that field."""

from dataclasses import dataclass

from catalog.record.messages import gettext_noop


@dataclass(frozen=True, eq=False)
class Index:
    #: Its name in the search box and in SRU.
    key: str
    #: The reason that is given for a hit.
    name: str
    label: str
    plural_label: str
    holds_words: bool = False
    #: A regular expression. Text with no search key is looked up as a number only if it matches.
    pattern: str = ".+"

    @property
    def stored_key(self) -> str:
        return self.key.upper()


ISSN = Index("iss", "issn", gettext_noop("ISSN"), gettext_noop("ISSNs"))
TITLE = Index("tit", "title", gettext_noop("Title"), gettext_noop("Titles and key titles"), holds_words=True)
KEY_TITLE = Index("kti", "key_title", gettext_noop("Key title"), gettext_noop("Key titles"), holds_words=True)
BODY = Index(
    "koe", "body", gettext_noop("Body or person"), gettext_noop("Bodies and persons"), holds_words=True
)
PUBLISHER = Index("vlg", "publisher", gettext_noop("Publisher"), gettext_noop("Publishers"), holds_words=True)
PLACE = Index("vlo", "place", gettext_noop("Place"), gettext_noop("Places"), holds_words=True)
SUBJECT = Index("sgt", "subject", gettext_noop("Subject area"), gettext_noop("Subject areas"))
YEAR = Index("jhr", "year", gettext_noop("Year"), gettext_noop("Years of publication"))
#: What text with no search key is looked for in. A hit names the index in which its words stand.
WORDS = Index("woe", "words", gettext_noop("Words"), gettext_noop("Words"), holds_words=True)
#: These two lead from a body or person to all its serials.
BODY_NAME = Index("ksk", "body", BODY.label, gettext_noop("Whole names of bodies and persons"))
GND = Index("gnd", "body", BODY.label, gettext_noop("GND numbers"))
ZDB_ID = Index("zdb", "zdb_id", gettext_noop("ZDB-ID"), gettext_noop("ZDB-IDs"))
RECORD_NUMBER = Index("idn", "record_number", gettext_noop("Record number"), gettext_noop("Record numbers"))


def covered(index: Index) -> tuple[Index, ...]:
    """The indexes that a search in this one reads, the most telling first."""
    return {WORDS: (TITLE, KEY_TITLE, BODY), TITLE: (TITLE, KEY_TITLE)}.get(index, (index,))
