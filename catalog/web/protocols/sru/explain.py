"""The server's description of itself, in ZeeRex."""

from urllib.parse import urlsplit

from catalog.models.appearance import centre_name
from catalog.web.metadata.markup import Xml, element
from catalog.web.metadata.schemas import MARCXML, SRU_SCHEMAS
from catalog.web.protocols.sru import indexes, parameters, sorting

NAMESPACE = "http://explain.z3950.org/dtd/2.0/"


def _server(address: str, version: str) -> Xml:
    url = urlsplit(address)
    return element(
        "serverInfo",
        element("host", url.hostname),
        element("port", url.port or (443 if url.scheme == "https" else 80)),
        element("database", url.path.lstrip("/")),
        protocol="SRU",
        version=version,
        transport=url.scheme,
        method="GET POST SOAP",
    )


def _index(index: indexes.SruIndex) -> Xml:
    name = element("name", index.name, set=index.context_set)
    return element(
        "index",
        element("title", index.title),
        element("map", name),
        *(
            element("map", element("attr", number, type="1"))
            for number, _, meant in indexes.USE_ATTRIBUTES
            if meant == index.qualified_name
        ),
        search="true",
        scan=str(index.scans).lower(),
        sort=str(index.name in sorting.COLUMNS).lower(),
    )


def record(address: str, version: str) -> Xml:
    sets = [element("set", name=name, identifier=uri) for name, uri in indexes.CONTEXT_SETS.items()]
    schemas = [
        element(
            "schema",
            element("title", schema.title),
            name=name,
            identifier=next(iter(schema.aliases), schema.name),
            location=schema.location,
            retrieve="true",
            sort="false",
        )
        for schema in SRU_SCHEMAS
        for name in (schema.name, *schema.aliases[1:])
    ]
    configuration = [
        element("default", parameters.PAGE_SIZE, type="numberOfRecords"),
        element("default", parameters.SCAN_SIZE, type="numberOfTerms"),
        element("default", "dnb", type="contextSet"),
        element("default", "woe", type="index"),
        element("default", MARCXML.name, type="retrieveSchema"),
        element("setting", parameters.LARGEST_PAGE, type="maximumRecords"),
        *(
            element("supports", relation, type="relation")
            for relation in (*indexes.RELATIONS, *indexes.YEAR_RELATIONS)
        ),
        element("supports", "*", type="maskingCharacter"),
    ]
    return element(
        "explain",
        _server(address, version),
        element("databaseInfo", element("title", centre_name())),
        element("indexInfo", *sets, *map(_index, indexes.INDEXES)),
        element("schemaInfo", *schemas),
        element("configInfo", *configuration),
        xmlns=NAMESPACE,
    )
