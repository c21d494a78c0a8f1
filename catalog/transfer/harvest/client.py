"""Asking an OAI-PMH repository, with patience for its faults, and reading its answers."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import sleep
from typing import NamedTuple

from lxml import etree

from catalog.record.messages import gettext_noop
from catalog.transfer import remote

#: Seconds before each further try after a fault.
PAUSES = (1, 2, 4)
#: How often one request waits because of ``Retry-After``, and for how many seconds at most.
MOST_WAITS = 10
LONGEST_WAIT = 600
_SECONDS = 300
_MOST_BYTES = 64 << 20
_METADATA = re.compile(
    rb"<((?:[\w.-]++:)?+)metadata(?:\s[^<>]*+)?(?<!/)>(.*?)(?:</\1metadata\s*>|\Z)", re.DOTALL
)


class ProtocolError(remote.RemoteError):
    """The repository answered with one of OAI-PMH's errors."""


class BusyError(remote.RemoteError):
    """The repository asks for a longer wait than a run makes."""

    def __init__(self, seconds: float) -> None:
        template = gettext_noop("The source is busy, and asks to wait for %(seconds)s seconds.")
        super().__init__(template, seconds=round(seconds))
        self.seconds = seconds


class Item(NamedTuple):
    identifier: str
    deleted: bool
    #: The record's XML as it was sent. A deleted item may have it too.
    metadata: bytes


class Page(NamedTuple):
    date: datetime
    items: list[Item]
    #: Empty on the last page.
    resumption_token: str


def _parse(content: bytes) -> tuple[etree._Element, list[bytes]]:
    """The envelope, with a number in the place of each record, so that a damaged one spares its page."""
    records: list[bytes] = []

    def set_aside(found: re.Match[bytes]) -> bytes:
        records.append(found[2])
        return b'<metadata place="%d"/>' % (len(records) - 1)

    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True)
    try:
        root = etree.fromstring(_METADATA.sub(set_aside, content).lstrip(), parser)
    except etree.XMLSyntaxError as error:
        template = gettext_noop("The answer is cut off, or is not OAI-PMH (%(cause)s).")
        raise remote.UnreachableError(template, cause=error.msg) from error
    if root.tag.rpartition("}")[2] != "OAI-PMH":
        raise remote.UnreachableError(gettext_noop("The answer is not OAI-PMH. Check the address."))
    return root, records


def _text(node: etree._Element, path: str) -> str:
    return (node.findtext(path) or "").strip()


def _in_utc(moment: datetime) -> datetime:
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _retry_after(error: remote.StatusError) -> float | None:
    """In seconds. A date is on the server's clock."""
    text = error.headers.get("Retry-After", "").strip()
    if re.fullmatch("[0-9]{1,9}", text):
        return int(text)
    try:
        stated = error.headers.get("Date")
        now = _in_utc(parsedate_to_datetime(stated)) if stated else datetime.now(UTC)
        return max(0, (_in_utc(parsedate_to_datetime(text)) - now).total_seconds())
    except (ValueError, OverflowError):
        return None


def _item(record: etree._Element, metadata: list[bytes]) -> Item:
    slot = record.find("{*}metadata[@place]")
    return Item(
        _text(record, "{*}header/{*}identifier"),
        record.find("{*}header[@status='deleted']") is not None,
        b"" if slot is None else metadata[int(slot.attrib["place"])],
    )


class Repository:
    def __init__(self, url: str, token: str = "") -> None:
        self._url, self._token = url, token

    def first_page(self, prefix: str, set_spec: str, since: datetime | None) -> Page:
        arguments = {"metadataPrefix": prefix, "set": set_spec, "from": since and self._datestamp(since)}
        return self._page({name: value for name, value in arguments.items() if value})

    def next_page(self, resumption_token: str) -> Page:
        return self._page({"resumptionToken": resumption_token})

    def _datestamp(self, moment: datetime) -> str:
        """Every repository takes days. Only one that says so takes seconds."""
        try:
            granularity = _text(self._ask({"verb": "Identify"})[0], "{*}Identify/{*}granularity")
        except remote.StatusError:
            granularity = ""
        return _in_utc(moment).strftime("%Y-%m-%dT%H:%M:%SZ" if "hh" in granularity else "%Y-%m-%d")

    def _page(self, arguments: Mapping[str, str]) -> Page:
        root, metadata = self._ask({"verb": "ListRecords", **arguments})
        errors = root.findall("{*}error")
        for error in errors:
            if (code := error.get("code", "")) != "noRecordsMatch":
                text = " ".join(f"{code} {error.text or ''}".split())[:300]
                raise ProtocolError(gettext_noop("The server answered with an error: %(error)s"), error=text)
        if not errors and root.find("{*}ListRecords") is None:
            raise ProtocolError(gettext_noop("The answer is not OAI-PMH. Check the address."))
        try:
            date = _in_utc(datetime.fromisoformat(_text(root, "{*}responseDate")))
        except (ValueError, OverflowError) as error:
            raise ProtocolError(gettext_noop("The answer has no valid responseDate.")) from error
        items = [_item(record, metadata) for record in root.iterfind("{*}ListRecords/{*}record")]
        return Page(date, items, _text(root, "{*}ListRecords/{*}resumptionToken"))

    def _ask(self, arguments: Mapping[str, str]) -> tuple[etree._Element, list[bytes]]:
        pauses, waits = list(PAUSES), 0
        while True:
            try:
                answer = remote.get(
                    self._url, arguments, seconds=_SECONDS, most_bytes=_MOST_BYTES, token=self._token
                )
                return _parse(answer.content)
            except remote.StatusError as error:
                wait = _retry_after(error) if error.status in (429, 503) else None
                if wait is not None:
                    waits += 1
                    if wait > LONGEST_WAIT or waits > MOST_WAITS:
                        raise BusyError(wait) from error
                    sleep(max(wait, 1))
                    continue
                if not pauses or (error.status < 500 and error.status != 429):
                    raise
            except remote.UnreachableError:
                if not pauses:
                    raise
            sleep(pauses.pop(0))
