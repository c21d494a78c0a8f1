"""A serial in unqualified Dublin Core."""

from collections.abc import Iterator

from catalog.protocols.markup import Xml, element, schema_location
from catalog.record import Record, description, identifiers, issn, record_type, tags, titles
from catalog.record.definitions import Role
from catalog.record.links import links

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"

_DECLARATIONS = {
    "xmlns:oai_dc": NAMESPACE,
    "xmlns:dc": "http://purl.org/dc/elements/1.1/",
    **schema_location(NAMESPACE, SCHEMA),
}


def _statements(record: Record) -> Iterator[tuple[str, str]]:
    subtitle = titles.shown(record.value(tags.TITLE, "d"))
    yield "title", " : ".join(filter(None, (description.title(record), subtitle)))
    yield "title", description.key_title(record)
    if publisher := description.publisher(record):
        yield "publisher", " : ".join(filter(None, (description.place(record), publisher)))
    first, last = description.years(record)
    yield "date", f"{first}-{last if last and description.has_ceased(record) else ''}" if first else ""
    yield "type", record_type.kind(record) or ""
    yield "format", record_type.MEDIA.get(record_type.code(record)[:1].upper(), "")
    yield from (("language", code) for code in description.languages(record))
    yield from (("identifier", f"urn:ISSN:{number}") for number in description.citable_issns(record))
    if zdb_id := identifiers.zdb_id(record):
        yield "identifier", f"(DE-600){zdb_id}"
    yield from (("identifier", url) for url in record.values(tags.URL, "u"))
    yield from (("description", note) for note in record.values(tags.NOTE, "a"))
    for held in description.held_issns(record):
        if held.role is Role.PARALLEL and issn.is_valid(held.number):
            yield "relation", f"urn:ISSN:{held.number}"
    yield from (("relation", link.title) for link in links(record))


def record_xml(record: Record) -> Xml:
    parts = [element(f"dc:{name}", text) for name, text in dict.fromkeys(_statements(record)) if text]
    return element("oai_dc:dc", *parts, **_DECLARATIONS)
