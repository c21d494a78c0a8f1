"""Serials in schema.org's vocabulary."""

from collections.abc import Sequence
from typing import Any

import orjson
from django.http import HttpRequest
from django.utils.safestring import SafeString

from catalog.models import Serial
from catalog.record import description, heading, identifiers, languages, record_type, tags, titles
from catalog.web.parameters import public_address

MEDIA_TYPE = "application/ld+json"

# With these escaped, no title can end the script element or open a comment in it.
_IN_HTML = {ord(character): f"\\u{ord(character):04x}" for character in "<>&"}


def _one_or_many(values: list[str]) -> str | list[str]:
    return values[0] if len(values) == 1 else values


def _periodical(request: HttpRequest, serial: Serial) -> dict[str, Any]:
    record = serial.record
    address = public_address(request, serial.get_absolute_url())
    numbers = description.citable_issns(record)
    first, last = description.years(record)
    publisher, place = heading.known(description.publisher(record)), heading.known(description.place(record))
    named = {"ISSN-L": description.issn_l(record), "ZDB-ID": identifiers.zdb_id(record)}
    node = {
        "@type": "Periodical",
        "@id": f"{address}#serial",
        "mainEntityOfPage": address,
        "name": heading.full_title(record),
        "alternateName": description.key_title(record),
        "alternativeHeadline": titles.shown(record.value(tags.TITLE, "d")),
        "issn": _one_or_many(numbers),
        "sameAs": [f"urn:ISSN:{number}" for number in numbers],
        "identifier": [
            {"@type": "PropertyValue", "propertyID": name, "value": value}
            for name, value in named.items()
            if value
        ],
        "material": record_type.MEDIA.get(record_type.code(record)[:1].upper()),
        "inLanguage": [languages.language_tag(code) for code in description.languages(record)],
        "startDate": first and f"{first:04d}",
        "endDate": last and description.has_ceased(record) and f"{last:04d}",
        "publisher": publisher and {"@type": "Organization", "name": publisher},
        "locationCreated": place and {"@type": "Place", "name": place},
        "url": _one_or_many(record.values(tags.URL, "u")),
    }
    return {name: value for name, value in node.items() if value}


def document(request: HttpRequest, serials: Sequence[Serial]) -> str:
    """One serial is the document itself; any other number of them is its graph."""
    nodes = [_periodical(request, serial) for serial in serials]
    body = nodes[0] if len(nodes) == 1 else {"@graph": nodes}
    return orjson.dumps({"@context": "https://schema.org", **body}).decode()


def for_script_element(request: HttpRequest, serials: Sequence[Serial]) -> SafeString:
    return SafeString(document(request, serials).translate(_IN_HTML))
