"""Reading the edit that a sender probably means. Staff see it as a diff before anything is saved."""

import re
from collections.abc import Sequence
from typing import Any

from catalog.models import Serial
from catalog.record import description, record_type, tags, titles
from issn.models.change_requests import ChangeRequest

_URL = re.compile(r"(?:https?://|www\.)[^\s<>\"“”]*[^\s<>\"“”.,;:!?)]", re.IGNORECASE)
_DOMAIN = re.compile(r"(?:[\w-]{2,}\.)+[a-z]{2,}(?:/\S*)?")
# Not half of an ISSN.
_YEAR = re.compile(r"(?<![0-9])(?<![0-9]{4}-)(?:1[6-9]|20)[0-9]{2}(?![0-9]|-[0-9]{3}[0-9Xx])")
_QUOTED = re.compile(r"[\"„“»«]([^\"„“”»«\n]+)[\"“”«»]")
_AFTER_COLON = re.compile(r"[^:\n]+: +([^:\n]+?)\.?")


def _year(change_request: ChangeRequest) -> int | None:
    """From the text only if it names one year alone."""
    named = set(_YEAR.findall(_URL.sub("", change_request.text)))
    return change_request.year or (int(named.pop()) if len(named) == 1 else None)


def _name(change_request: ChangeRequest, present: str) -> str:
    """From the text only if it sets one name apart. A sentence must not end up in a public record."""
    if change_request.new_value:
        return change_request.new_value
    quoted = {name.strip() for name in _QUOTED.findall(change_request.text)} - {present}
    if len(quoted) == 1:
        return quoted.pop()
    labelled = None if quoted else _AFTER_COLON.fullmatch(change_request.text)
    return labelled[1] if labelled else ""


def _url(change_request: ChangeRequest, present: Sequence[str]) -> str:
    given = change_request.new_value
    named = {given} if _DOMAIN.fullmatch(given) else set(_URL.findall(given or change_request.text))
    new = {url if "://" in url else f"https://{url}" for url in named} - set(present)
    return new.pop() if len(new) == 1 else ""


def _address(change_request: ChangeRequest, editions: Sequence[Serial]) -> dict[str, Any]:
    """A web address belongs to the online edition, even if it was reported from the printed one's page."""
    serial = editions[0]
    online = next((one for one in editions if record_type.medium(one.record) == "online"), serial)
    present = online.record.values(tags.URL, "u")
    if url := _url(change_request, present):
        return {"url": url, "old_url": present[0] if len(present) == 1 else "", "serials": [online.pk]}
    place = _name(change_request, description.place(serial.record))
    # With digits it is a postal address, and with a slash a web address that the record has already.
    return {"place": "" if re.search("[0-9/]", place) else place, "year": _year(change_request)}


def propose(change_request: ChangeRequest, editions: Sequence[Serial]) -> dict[str, Any]:
    """Values for the form that accepts it. ``editions`` begins with the serial that was reported."""
    serial, year, kinds = editions[0], _year(change_request), ChangeRequest.Kind
    # An edition that has ceased takes no part in what happens later.
    running = [serial.pk, *(one.pk for one in editions[1:] if not description.has_ceased(one.record))]
    match change_request.kind:
        case kinds.TITLE:
            title = _name(change_request, serial.title)
            major = titles.words(title) != titles.words(serial.title)
            return {"title": title, "major": major, "year": year, "serials": running}
        case kinds.PUBLISHER:
            publisher = _name(change_request, description.publisher(serial.record))
            return {"publisher": publisher, "year": year, "serials": running}
        case kinds.ADDRESS:
            return {"serials": running} | _address(change_request, editions)
        case kinds.CEASED:
            # Print often ends while the online edition goes on.
            return {"last_year": year, "serials": [serial.pk]}
    return {}
