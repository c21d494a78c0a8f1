"""The forms in which SRU and OAI-PMH deliver a record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from catalog.formats.base import Conventions, Item
from catalog.formats.marc import marcxml
from catalog.formats.pica import pica_xml
from catalog.search import links
from catalog.transfer.options import configured
from catalog.web.metadata import dublin_core
from catalog.web.metadata.markup import Xml, with_schema_location

_MARC = "http://www.loc.gov/MARC21/slim"
_PICA = "http://www.oclcpica.org/xmlns/ppxml-1.0"


@dataclass(frozen=True)
class Schema:
    name: str
    title: str
    namespace: str
    location: str
    write: Callable[[Item, Conventions], str]
    profile: str = "standard"
    #: What SRU clients also call it, its registered identifier first.
    aliases: tuple[str, ...] = ()

    def xml(self, items: Sequence[Item]) -> list[Xml]:
        conventions = configured(self.profile)
        if self.namespace == _MARC:
            items = links.with_linked_issns(items)
        return [Xml(self.write(item, conventions)) for item in items]


MARCXML = Schema(
    name="marcxml",
    title="MARC 21",
    namespace=_MARC,
    location="http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd",
    write=marcxml.record_xml,
    aliases=("info:srw/schema/1/marcxml-v1.1", "marc21", _MARC, "info:srw/schema/1/marcxml-1.1"),
)
_DNB_MARCXML = replace(
    MARCXML, name="MARC21-xml", title="MARC 21 as the DNB writes it", profile="dnb", aliases=()
)
_PPXML = Schema(
    name="PicaPlus-xml",
    title="PICA+ as PPXML",
    namespace=_PICA,
    location=f"{_PICA}.xsd",
    write=pica_xml.record_ppxml,
    aliases=(_PICA, "ppxml"),
)
_DUBLIN_CORE = Schema(
    name="oai_dc",
    title="Dublin Core",
    namespace=dublin_core.NAMESPACE,
    location=dublin_core.SCHEMA,
    write=lambda item, _: dublin_core.record_xml(item.record),
)


def _for_oai(schema: Schema) -> Schema:
    """OAI-PMH wants each record to say where its schema is."""

    def write(item: Item, conventions: Conventions) -> str:
        return with_schema_location(schema.write(item, conventions), schema.namespace, schema.location)

    return replace(schema, write=write)


OAI_SCHEMAS = {
    schema.name: schema
    for schema in (
        *map(_for_oai, (MARCXML, replace(MARCXML, name="marc21"), _DNB_MARCXML, _PPXML)),
        _DUBLIN_CORE,
    )
}
# The DNB's Dublin Core is not valid against the schema that OAI-PMH prescribes.
SRU_SCHEMAS = (
    MARCXML,
    _DNB_MARCXML,
    _PPXML,
    replace(
        _DUBLIN_CORE,
        title="Dublin Core as the DNB writes it",
        write=lambda item, _: dublin_core.dnb_xml(item),
    ),
    replace(_DUBLIN_CORE, name="dc", aliases=(dublin_core.NAMESPACE,)),
    Schema(
        name="srw_dc",
        title="Dublin Core in SRU's own schema",
        namespace=dublin_core.SRW_NAMESPACE,
        location="http://www.loc.gov/standards/sru/recordSchemas/dc-schema.xsd",
        write=lambda item, _: dublin_core.srw_xml(item.record),
        aliases=("info:srw/schema/1/dc-v1.1", dublin_core.SRW_NAMESPACE),
    ),
)
