"""A whole record as PICA3 text. The editor uses it in the same way as ``RecordForm``."""

import re
from collections.abc import Iterable

from django.http import QueryDict

from catalog.formats.pica import pica3
from catalog.record import Record
from catalog.record.rules import Finding, Level

_BARE_TAG = re.compile(r"\s*([0-9]{4}\s*)?")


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
        #: The gravest level of the findings in each line.
        self.marks: dict[int, Level] = {}

    def record(self) -> Record:
        return self._entry.record or Record()

    def unread_lines(self) -> list[int]:
        """The lines whose content is not part of the record."""
        read = set(self._entry.field_lines)
        numbered = enumerate(self._lines, 1)
        return [number for number, line in numbered if number not in read and not _BARE_TAG.fullmatch(line)]

    def place(self, findings: Iterable[Finding]) -> list[tuple[Finding, str]]:
        located = sorted(pica3.locate(findings, self._entry), key=lambda finding: finding.line or 0)
        self.remarks = [(one, self._lines[one.line - 1] if one.line else "") for one in located]
        mildest_first = sorted(located, key=lambda finding: -list(Level).index(finding.level))
        self.marks = {finding.line: finding.level for finding in mildest_first if finding.line}
        return [(finding, f"line-{finding.line}" if finding.line else "") for finding in located]

    def fixed(self, choice: str, findings: Iterable[Finding]) -> "Pica3Form":
        """With the corrected line of the finding named ``line:rule``."""
        for finding in pica3.locate(findings, self._entry):
            if finding.fix and finding.line and choice == f"{finding.line}:{finding.rule}":
                self._lines[finding.line - 1] = pica3.write_field(finding.fix.replacement)
                self._read("\n".join(self._lines))
                break
        return self
