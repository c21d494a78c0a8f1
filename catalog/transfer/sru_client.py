"""Searching another catalogue over SRU. It needs no database, so no connection is held while it waits."""

import io
import re
import unicodedata
from dataclasses import dataclass, field

from catalog.formats.base import Entry
from catalog.formats.files import reading, streams, xml_records
from catalog.models import SruSource
from catalog.record import issn, record_type
from catalog.record.messages import Message, gettext_noop
from catalog.transfer import remote
from catalog.transfer.options import configured

MOST_HITS = 10
SECONDS = 15
#: The ZDB sends each record with the holdings of all libraries.
MOST_BYTES = 10 << 20
_MOST_WORDS = 12
_WORD = re.compile(r"[^ '’-]+(?:['’-][^ '’-]+)*")
_PREFIX = r"(?:[\w.-]++:)?+"
_TOTAL = re.compile(rf"<{_PREFIX}numberOfRecords(?:\s[^<>]*+)?>\s*+([0-9]{{1,12}})\s*+<")
_END = re.compile(rf"</{_PREFIX}searchRetrieveResponse\s*+>")


@dataclass
class Found:
    #: How many records the source has for the query, of which it sent the first.
    total: int
    serials: list[Entry] = field(default_factory=list)
    #: How many of the records sent are books, articles and the like.
    others: int = 0
    #: Records that cannot be read, and diagnostics that came beside records.
    faults: list[Message] = field(default_factory=list)

    @property
    def has_more(self) -> bool:
        return self.total > MOST_HITS


def words(text: str) -> list[str]:
    """Only letters and digits, because servers give their own meanings to signs, even inside quotes."""
    text = unicodedata.normalize("NFC", text)
    kept = (one if unicodedata.category(one)[0] in "LMN" or one in "'’-" else " " for one in text)
    return _WORD.findall("".join(kept))[:_MOST_WORDS]


def cql(source: SruSource, text: str) -> str:
    """A clause for each word: not every server knows the relation ``all``."""
    number = issn.read(text)
    index, terms = (source.issn_index, [number]) if number else (source.title_index, words(text))
    query = " and ".join(f'{index}="{term}"' for term in terms)
    return f"{query} and ({source.restriction})" if source.restriction else query


def _require_sru(text: str) -> None:
    if xml_records.has_element(text, "searchRetrieveResponse"):
        if not _END.search(text):
            raise remote.RemoteError(gettext_noop("The answer is damaged: its XML breaks off."))
    elif xml_records.has_element(text[:2_000].lower(), "html"):
        raise remote.RemoteError(gettext_noop("The address gives a web page, not an SRU answer."))
    else:
        if xml_records.has_element(text, "diagnostic"):
            next(xml_records.split(io.BytesIO(text.encode())), None)  # It raises the diagnostic.
        raise remote.RemoteError(gettext_noop("The address does not give an SRU answer."))


def read_answer(content: bytes) -> Found:
    _, stream = streams.as_text(content, io.BytesIO(content))
    text = streams.decode(stream.read())
    _require_sru(text)
    total = _TOTAL.search(text)
    found = Found(int(total[1]) if total else 0)
    for entry in reading.read_entries(io.BytesIO(content), conventions=configured()):
        if entry.damage and entry.damage not in found.faults:
            found.faults.append(entry.damage)
        elif entry.record and record_type.is_serial(entry.record) and not entry.deleted:
            found.serials.append(entry)
        elif entry.record:
            found.others += 1
        if MOST_HITS in (len(found.serials), len(found.faults)):
            break
    if found.total and not (found.serials or found.others or found.faults):
        raise remote.RemoteError(gettext_noop("The source reports hits, but sent no records."))
    return found


def search(source: SruSource, text: str) -> Found:
    """By ISSN if the text is one, else by its ``words``. Raises an ``ExplainedError`` with the cause."""
    parameters = {
        "version": source.version,
        "query": cql(source, text),
        "recordSchema": source.schema,
        "maximumRecords": str(MOST_HITS),
    }
    if source.version != "2.0":
        parameters["operation"] = "searchRetrieve"
    return read_answer(remote.get(source.address, parameters, seconds=SECONDS, most_bytes=MOST_BYTES).content)
