"""A whole record as PICA3 text. The editor uses it in the same way as ``RecordForm``."""

import re
from collections.abc import Iterable

from django.http import QueryDict

from catalog.formats import pica3
from catalog.record import Record
from catalog.record.rules import Finding


class Pica3Form:
    def __init__(self, base: Record, data: QueryDict | None = None) -> None:
        seen = pica3.write_record(pica3.in_pica3_order(base))
        self._read(seen if data is None else data.get("text", seen))

    def _read(self, text: str) -> None:
        self.text = text
        self._lines = re.split(r"\r\n|\r|\n", text)
        self._entry = pica3.read_text(text)
        self.syntax_findings = self._entry.findings
        #: Each finding with the line that it is about.
        self.remarks: list[tuple[Finding, str]] = []

    def record(self) -> Record:
        return self._entry.record or Record()

    def place(self, findings: Iterable[Finding]) -> list[tuple[Finding, str]]:
        located = sorted(pica3.locate(findings, self._entry), key=lambda finding: finding.line or 0)
        self.remarks = [(finding, self._lines[finding.line - 1]) for finding in located if finding.line]
        return [(finding, f"line-{finding.line}" if finding.line else "") for finding in located]

    def fix(self, choice: str, findings: Iterable[Finding]) -> None:
        """Take up the corrected line of the finding named ``line:rule``."""
        for finding in pica3.locate(findings, self._entry):
            if finding.fix and finding.line and choice == f"{finding.line}:{finding.rule}":
                self._lines[finding.line - 1] = pica3.write_field(finding.fix.replacement)
                self._read("\n".join(self._lines))
                return
