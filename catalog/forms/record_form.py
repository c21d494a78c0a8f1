"""The form for a whole record.

It is based on a record, and a post says only how that changes: a row that is not posted stays as it is.
Inputs are named ``tag-row-subfield``. The rules are not checked here but in the write path.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.http import QueryDict

from catalog.forms.layout import GROUPS, SECTIONS, Group
from catalog.forms.rows import Row
from catalog.record import Field, Record, fields
from catalog.record.rules import Finding

_NAME = re.compile(r"([0-9]{4})-([0-9]{1,5})-\w+")
#: Stands for the row's number in the template that the script copies.
_NEXT_ROW = "__row__"


class Rows(NamedTuple):
    group: Group
    rows: list[Row]
    next_number: int
    blank: Row


class RecordForm:
    #: A form has no syntax to break.
    syntax_findings: tuple[Finding, ...] = ()

    def __init__(self, base: Record, data: QueryDict | None = None) -> None:
        self._base = base
        self._rows: dict[str, dict[int, Row]] = {}
        #: The id of the element in which the user goes on typing.
        self.focus = ""
        for tag, group in GROUPS.items():
            found = [field for field in base if field.full_tag == group.definition.tag]
            self._rows[tag] = {at: Row(group, at, field) for at, field in enumerate(found)}
            if not found and group.starts_open:
                self._add_row(tag)
        if data is not None:
            self._bind(data)

    def _bind(self, data: QueryDict) -> None:
        for name, values in data.lists():
            if (match := _NAME.fullmatch(name)) and match[1] in GROUPS:
                tag, number, subfield = match[1], int(match[2]), name.rpartition("-")[2]
                row = self._rows[tag].get(number) or Row(GROUPS[tag], number)
                if subfield in row.values:
                    row.values[subfield] = list(values)
                    self._rows[tag][number] = row
        removed = {*data.getlist("removed"), *data.getlist("remove")}
        for row in self._all_rows():
            row.removed = row.key in removed

    def _all_rows(self) -> list[Row]:
        return [row for rows in self._rows.values() for row in rows.values()]

    def _next_number(self, tag: str) -> int:
        return max(self._rows[tag], default=-1) + 1

    def _add_row(self, tag: str) -> Row:
        number = self._next_number(tag)
        self._rows[tag][number] = Row(GROUPS[tag], number)
        return self._rows[tag][number]

    def add(self, name: str) -> None:
        """Add a row to the field with this tag, or a value to the input with this name."""
        if name in GROUPS:
            self.focus = f"{self._add_row(name).key}-{GROUPS[name].inputs[0].name}"
        key, _, subfield = name.rpartition("-")
        for row in self._all_rows():
            if row.key == key and subfield in row.values:
                row.values[subfield].append("")
                self.focus = name

    def record(self) -> Record:
        # By identity, because a record may hold equal fields.
        rows = {id(row.origin): row for row in self._all_rows() if row.origin}
        kept = [rows[id(field)].field() if id(field) in rows else field for field in self._base]
        new = [row.field() for row in self._all_rows() if not row.origin]
        return Record(filter(None, [*kept, *new]))

    def _row_of(self, finding: Finding) -> Row | None:
        rows = [row for row in self._rows.get(finding.field, {}).values() if not row.removed]
        candidates = [row for row in rows if row.field()] if finding.occurrence else rows
        at = max(finding.occurrence - 1, 0)
        return candidates[at] if at < len(candidates) else None

    def place(self, findings: Iterable[Finding]) -> list[tuple[Finding, str]]:
        """Put each finding beside its row. Returns them with the ids of their rows."""
        placed = [(finding, self._row_of(finding)) for finding in findings]
        for finding, row in placed:
            if row:
                row.findings.append(finding)
        return [(finding, f"row-{row.key}" if row else "") for finding, row in placed]

    def fix(self, choice: str, findings: Iterable[Finding]) -> None:
        """Take up the offer of a finding in the row with this key."""
        for finding in findings:
            if finding.fix and (row := self._row_of(finding)) and row.key == choice:
                self._replace(row, finding.fix.replacement)
                return

    def _replace(self, row: Row, field: Field) -> None:
        if field.tag != row.group.definition.tag:
            row.removed = True
            row = self._add_row(fields.shown_tag(field))
        row.values = row.values_of(field)

    def sections(self) -> Iterator[tuple[str, list[Rows]]]:
        for title, groups in SECTIONS.items():
            yield title, [self._rows_of(group) for group in groups]

    def _rows_of(self, group: Group) -> Rows:
        tag = group.definition.pica3
        return Rows(group, list(self._rows[tag].values()), self._next_number(tag), Row(group, _NEXT_ROW))
