"""The forms in which SRU and OAI-PMH deliver a record."""

from collections.abc import Callable
from dataclasses import dataclass

from catalog.formats import ppxml
from catalog.formats.base import Conventions, Item
from catalog.formats.marc import marcxml
from catalog.models import Serial
from catalog.protocols import dublin_core
from catalog.protocols.markup import Xml
from catalog.transfer.conventions import configured

_MARC = ("http://www.loc.gov/MARC21/slim", "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd")
_PICA = ("http://www.oclcpica.org/xmlns/ppxml-1.0", "http://www.oclcpica.org/xmlns/ppxml-1.0.xsd")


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

    def xml(self, serial: Serial) -> Xml:
        return Xml(self.write(serial.item(staff=False), configured(self.profile)))


MARCXML = Schema(
    "marcxml",
    "MARC 21",
    *_MARC,
    marcxml.record_xml,
    aliases=("info:srw/schema/1/marcxml-v1.1", "marc21", _MARC[0]),
)
SCHEMAS = {
    schema.name: schema
    for schema in (
        MARCXML,
        Schema("MARC21-xml", "MARC 21 as the DNB writes it", *_MARC, marcxml.record_xml, "dnb"),
        Schema("PicaPlus-xml", "PICA+ as PPXML", *_PICA, ppxml.record_xml, aliases=(_PICA[0], "ppxml")),
        Schema(
            "oai_dc",
            "Dublin Core",
            dublin_core.NAMESPACE,
            dublin_core.SCHEMA,
            lambda item, _conventions: dublin_core.record_xml(item.record),
            aliases=(dublin_core.NAMESPACE, "dc"),
        ),
    )
}
