"""A whole record as a form: its rows, what was typed into them, and the findings beside them."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from django.http import QueryDict

from catalog.formats.pica import pica3
from catalog.record import Field, Record, fields, scripts, tags
from catalog.record.rules import Finding, errors, issns
from catalog.record.tidying import tidy
from catalog.web.choices import CODE_LISTS
from catalog.web.pages.editor.layout import GROUPS, SECTIONS, Group
from catalog.web.pages.editor.rows import Row


def _takes_edition(record: Record, code: str) -> bool:
    """The record rules decide, so that nothing is stated twice."""
    trial = record.replace(tags.PARALLEL_ISSN, [Field(tags.PARALLEL_ISSN, (("S", code),))])
    return not errors(issns.check_parallel_issns(trial))


_NAME = re.compile(r"(?P<tag>[0-9]{4})-(?P<row>[0-9]{1,5})-(?P<subfield>\w+)")
#: Stands for the row's number in the template that the script copies.
_NEXT_ROW = "__row__"

#: A section's further offers are folded away, so that a simple serial has a short form.
_OFFERS_IN_SIGHT = 3


class Rows(NamedTuple):
    group: Group
    rows: list[Row]
    next_number: int
    blank: Row
    allowed: bool

    @property
    def is_shown(self) -> bool:
        """Content stays in sight even where the record type does not allow it."""
        rows = [row for row in self.rows if not row.removed]
        return bool(rows) if self.allowed else any(row.field() for row in rows)


class FormSection(NamedTuple):
    title: str
    groups: list[Rows]

    @property
    def with_rows(self) -> list[Rows]:
        """Only these are drawn. Blank rows for all the others would make the page three times as large."""
        return [rows for rows in self.groups if rows.rows]

    @property
    def offers(self) -> tuple[list[Rows], list[Rows]]:
        """The fields whose buttons stay in sight, and those whose buttons are folded away."""
        absent = [at for at, rows in enumerate(self.groups) if not rows.is_shown]
        # To fold a single button would save no room.
        fold = absent[_OFFERS_IN_SIGHT] if len(absent) > _OFFERS_IN_SIGHT + 1 else len(self.groups)
        return self.groups[:fold], self.groups[fold:]


def is_input(name: str) -> bool:
    return _NAME.fullmatch(name) is not None


class RecordForm:
    #: A form has no syntax to break.
    syntax_findings: tuple[Finding, ...] = ()

    def __init__(self, base: Record, data: QueryDict | None = None) -> None:
        self.draft = data.get("draft") if data else None
        if self.draft is not None:
            base = pica3.read_text(self.draft).record or Record()
        self._base = base
        self._rows: dict[str, dict[int, Row]] = {}
        #: The id of the element in which the user goes on typing.
        self.focus = ""
        for tag, group in GROUPS.items():
            found = list(filter(group.holds, base.all(group.definition.tag[:4])))
            self._rows[tag] = {
                at: Row(group, at, first, twins) if first else Row(group, at, twins[0])
                for at, (first, twins) in enumerate(scripts.pairs(found))
            }
            if not found and group.starts_open:
                self._add_row(tag)
        if data is not None:
            self._bind(data)

    @classmethod
    def of_draft(cls, record: Record) -> "RecordForm":
        data = QueryDict(mutable=True)
        data["draft"] = pica3.write_record(record)
        return cls(record, data)

    @cached_property
    def barred(self) -> list[str]:
        """The tags of the fields that the record type does not allow."""
        record = self.record()
        return [tag for tag, group in GROUPS.items() if not group.definition.allowed_in(record)]

    @cached_property
    def choices(self) -> dict[str, list[tuple[str, str]]]:
        """The lists that depend on the record type, by ``tag-subfield``."""
        record, editions = self.record(), CODE_LISTS[tags.PARALLEL_ISSN, "S"].choices()
        taken = [(code, name) for code, name in editions if _takes_edition(record, code)]
        return {f"{fields.PARALLEL_ISSN.pica3}-S": taken}

    def other_fields(self) -> list[str]:
        """The lines of the fields that have no inputs."""
        return [
            pica3.write_field(one)
            for one in pica3.in_pica3_order(self._base)
            if not any(group.holds(one) for group in GROUPS.values())
        ]

    def go_to(self, name: str) -> None:
        """Put the cursor in an input such as ``4030-p``, in a new row if the record lacks the field."""
        tag, _, subfield = name.partition("-")
        if tag in GROUPS:
            if not self._rows[tag]:
                self._add_row(tag)
            self.focus = f"{next(iter(self._rows[tag].values())).key}-{subfield}"

    def _bind(self, data: QueryDict) -> None:
        for name, values in data.lists():
            if (match := _NAME.fullmatch(name)) and match["tag"] in GROUPS:
                tag, number, subfield = match["tag"], int(match["row"]), match["subfield"]
                row = self._rows[tag].get(number) or Row(GROUPS[tag], number)
                if (held := row.holder(subfield)) is not None:
                    held[:] = values
                    self._rows[tag][number] = row
        removed = {*data.getlist("removed"), *data.getlist("remove")}
        for row in self.all_rows():
            row.removed = row.key in removed

    def all_rows(self) -> list[Row]:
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
        for row in self.all_rows():
            if row.key == key and (held := row.holder(subfield)) is not None:
                held.append("")
                self.focus = name

    def record(self) -> Record:
        # By identity, because a record may hold equal fields.
        rows = {id(row.origin): row for row in self.all_rows() if row.origin}
        kept = [rows[id(field)].field() if id(field) in rows else field for field in self._base]
        new = [row.field() for row in self.all_rows() if not row.origin]
        record = Record(filter(None, [*kept, *new]))
        language = record.value(tags.LANGUAGES, "a")
        for tag in self._tags_with_twins():
            held = [
                row.pair(language) if (row := rows.get(id(pair.romanised or pair.twins[0]))) else pair
                for pair in scripts.pairs(self._base.all(tag))
            ]
            held += [
                row.pair(language)
                for row in self.all_rows()
                if not row.origin and row.group.definition.tag == tag
            ]
            record = scripts.with_pairs(record, tag, list(filter(None, held)))
        return record

    def _tags_with_twins(self) -> list[str]:
        typed = {row.group.definition.tag for row in self.all_rows() if row.twin and row.twin.is_filled}
        return sorted(typed | {pair.twins[0].tag for pair in scripts.pairs_in(self._base)})

    def _row_of_pair(self, rows: list[Row], finding: Finding) -> Row | None:
        """A finding counts twins as fields, and the form has no rows for them."""
        found = [field for field in self.record() if fields.shown_tag(field) == finding.field]
        found = found[finding.occurrence - 1 : finding.occurrence]
        wanted = [scripts.unmarked(field) for field in found]
        is_twin = any(field.script == scripts.UNDETERMINED for field in found)
        for row in rows:
            first, twins = row.pair("") or (None, [])
            is_first = first and scripts.unmarked(first) in wanted and not is_twin
            if is_first or any(scripts.unmarked(twin) in wanted for twin in twins):
                if row.twin and not is_first:
                    row.twin.findings.append(finding)
                return row
        return None

    def _row_of(self, finding: Finding) -> Row | None:
        rows = [row for row in self._rows.get(finding.field, {}).values() if not row.removed]
        if finding.occurrence and rows and rows[0].group.definition.tag in self._tags_with_twins():
            return self._row_of_pair(rows, finding)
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

    def fixed(self, choice: str, findings: Iterable[Finding]) -> "RecordForm":
        """The form with the suggested fix applied to the row that has this key."""
        for finding in findings:
            if finding.fix and (row := self._row_of(finding)) and row.key == choice:
                return self._with(row, finding.fix.replacement)
        return self

    def _with(self, row: Row, field: Field) -> "RecordForm":
        """The whole field is replaced, so that subfields with no input move too."""
        old = row.field()
        form = self.of_draft(tidy(self.record().swap(old, field) if old else self.record()))
        for new in form.all_rows():
            if new.origin == field:
                form.focus = f"{new.key}-{new.group.inputs[0].name}"
        return form

    def sections(self) -> Iterator[FormSection]:
        for title, groups in SECTIONS.items():
            yield FormSection(title, [self._rows_of(group) for group in groups])

    def _rows_of(self, group: Group) -> Rows:
        tag = group.definition.pica3
        rows, blank = list(self._rows[tag].values()), Row(group, _NEXT_ROW)
        for row in (*rows, blank):
            row.choices = self.choices
        return Rows(group, rows, self._next_number(tag), blank, tag not in self.barred)
