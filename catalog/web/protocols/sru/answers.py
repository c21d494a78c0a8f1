"""Writing SRU's answers in the version that was asked for."""

from collections.abc import Sequence

from catalog.search.browsing import Entry
from catalog.web.metadata.markup import Xml, element, escaped
from catalog.web.protocols.sru import explain
from catalog.web.protocols.sru.diagnostics import Code, Diagnostic
from catalog.web.protocols.sru.parameters import VERSION_2, Echo, SearchRequest

_SRW = "http://www.loc.gov/zing/srw/"
_OASIS = "http://docs.oasis-open.org/ns/search-ws/"
_EXACT = element("resultCountPrecision", "info:srw/vocabulary/resultCountPrecision/1/exact")


class Writer:
    """What every search answers is written as text: building it by ``element`` costs more than the search."""

    def __init__(self, version: str) -> None:
        self._version, self._is_2 = version, version == VERSION_2

    def _answer(self, operation: str, *parts: str | None) -> Xml:
        """The parts are markup."""
        namespace = _OASIS + ("scan" if operation == "scan" else "sruResponse") if self._is_2 else _SRW
        name, content = f"{operation}Response", "".join(filter(None, parts))
        return Xml(f'<{name} xmlns="{namespace}"><version>{self._version}</version>{content}</{name}>')

    def _diagnostics(self, diagnostic: Diagnostic | None) -> Xml | None:
        namespace = f"{_OASIS}diagnostic" if self._is_2 else f"{_SRW}diagnostic/"
        return diagnostic.xml(namespace) if diagnostic else None

    def _record(self, schema: str, escaping: str, data: Xml, position: int | None = None) -> Xml:
        packing = "recordXMLEscaping" if self._is_2 else "recordPacking"
        place = f"<recordPosition>{position}</recordPosition>" if position else ""
        return Xml(
            f"<record><recordSchema>{escaped(schema)}</recordSchema><{packing}>{escaped(escaping)}</{packing}>"
            f"<recordData>{data if escaping == 'xml' else escaped(data)}</recordData>{place}</record>"
        )

    def _echo(self, echo: Echo) -> Xml:
        # Only the older versions require XCQL, and 2.0 has another schema for it.
        xcql = "" if self._is_2 else f"<xQuery>{echo.xcql}</xQuery>"
        others = "".join([f"<{name}>{escaped(value)}</{name}>" for name, value in echo.others.items()])
        return Xml(
            f"<echoedSearchRetrieveRequest><version>{self._version}</version>"
            f"<query>{escaped(echo.query)}</query>{xcql}{others}</echoedSearchRetrieveRequest>"
        )

    def hits(self, asked: SearchRequest, records: Sequence[Xml], total: int) -> Xml:
        entries = [
            self._record(asked.schema_name, asked.escaping, record, position)
            for position, record in enumerate(records, asked.start)
        ]
        following = asked.start + len(records)
        beyond = asked.wanted and asked.start > max(total, 1)
        diagnostic = Diagnostic(Code.FIRST_RECORD_POSITION_OUT_OF_RANGE, asked.start) if beyond else None
        return self._answer(
            "searchRetrieve",
            f"<numberOfRecords>{total}</numberOfRecords>",
            f"<records>{''.join(entries)}</records>" if entries else None,
            element("nextRecordPosition", following) if entries and following <= total else None,
            self._echo(asked.echo) if asked.echo else None,
            self._diagnostics(diagnostic),
            _EXACT if self._is_2 else None,
        )

    def terms(self, entries: Sequence[Entry]) -> Xml:
        terms = [
            element(
                "term",
                element("value", entry.value),
                element("numberOfRecords", entry.serials),
                element("displayTerm", entry.shown),
            )
            for entry in entries
        ]
        return self._answer("scan", element("terms", *terms) if terms else None)

    def explanation(self, address: str, escaping: str = "xml", diagnostic: Diagnostic | None = None) -> Xml:
        """The record is not optional, so it comes with a diagnostic too."""
        record = self._record(explain.NAMESPACE, escaping, explain.record(address, self._version))
        return self._answer("explain", record, self._diagnostics(diagnostic))

    def refusal(self, operation: str, diagnostic: Diagnostic) -> Xml:
        """Of a search or a scan."""
        count = None if operation == "scan" else element("numberOfRecords", 0)
        return self._answer(operation, count, self._diagnostics(diagnostic))
