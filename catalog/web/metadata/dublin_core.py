"""A serial in Dublin Core: unqualified, or as the DNB's SRU server writes it."""

from collections.abc import Iterator

from catalog.formats.base import Item
from catalog.record import Record, description, heading, identifiers, issn, record_type, scripts, tags, titles
from catalog.record.definitions import Role
from catalog.record.links import links
from catalog.web.metadata.markup import XSI, Xml, element, schema_location

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
SRW_NAMESPACE = "info:srw/schema/1/dc-schema"

_ELEMENTS = {"xmlns:dc": "http://purl.org/dc/elements/1.1/"}
_DECLARATIONS = {"xmlns:oai_dc": NAMESPACE, **_ELEMENTS, **schema_location(NAMESPACE, SCHEMA)}
_DNB_DECLARATIONS = {
    "xmlns": NAMESPACE,
    **_ELEMENTS,
    "xmlns:xsi": XSI,
    "xmlns:dnb": "http://d-nb.de/standards/dnbterms",
    "xmlns:tel": "http://krait.kb.nl/coop/tel/handbook/telterms.html",
}

Statements = Iterator[tuple[str, str]]


def _description(record: Record) -> Statements:
    subtitle = titles.shown(record.value(tags.TITLE, "d"))
    yield "title", " : ".join(filter(None, (heading.full_title(record), subtitle)))
    if publisher := heading.known(description.publisher(record)):
        yield "publisher", " : ".join(filter(None, (heading.known(description.place(record)), publisher)))
    first, last = description.years(record)
    yield "date", f"{first}-{last if last and description.has_ceased(record) else ''}" if first else ""
    yield "format", record_type.MEDIA.get(record_type.code(record)[:1].upper(), "")
    yield from (("language", code) for code in description.languages(record))
    yield from (("description", note) for note in scripts.without_twins(record).values(tags.NOTE, "a"))
    for held in description.held_issns(record):
        if held.role is Role.PARALLEL and issn.is_valid(held.number):
            yield "relation", f"urn:ISSN:{held.number}"
    yield from (("relation", link.title) for link in links(record))


def _standard(record: Record) -> Statements:
    yield from _description(record)
    yield "title", description.key_title(record)
    yield "type", record_type.kind(record) or ""
    yield from (("identifier", f"urn:ISSN:{number}") for number in description.citable_issns(record))
    if zdb_id := identifiers.zdb_id(record):
        yield "identifier", f"(DE-600){zdb_id}"
    yield from (("identifier", url) for url in record.values(tags.URL, "u"))


def _elements(statements: Statements) -> list[Xml]:
    return [element(f"dc:{name}", text) for name, text in dict.fromkeys(statements) if text]


def record_xml(record: Record) -> Xml:
    return element("oai_dc:dc", *_elements(_standard(record)), **_DECLARATIONS)


def srw_xml(record: Record) -> Xml:
    """The same elements under the root that SRU's registered schema has."""
    return element("srw_dc:dc", *_elements(_standard(record)), **{"xmlns:srw_dc": SRW_NAMESPACE}, **_ELEMENTS)


def dnb_xml(item: Item) -> Xml:
    """Scripts for the DNB expect one title, and tell identifiers by their type and e-journals by theirs."""
    record = item.record
    is_dnbs = item.stored and item.stored.source == identifiers.DNB
    typed = [
        *(("tel:ISSN", number) for number in description.citable_issns(record)),
        *(("tel:URL", url) for url in record.values(tags.URL, "u")),
        ("dnb:IDN", identifiers.record_number(record) if is_dnbs else ""),
        ("dnb:ZDBID", identifiers.zdb_id(record)),
    ]
    return element(
        "dc",
        *_elements(_description(record)),
        *(element("dc:identifier", value, **{"xsi:type": kind}) for kind, value in typed if value),
        element("dc:type", "Online-Ressource") if record_type.medium(record) == "online" else None,
        **_DNB_DECLARATIONS,
    )
