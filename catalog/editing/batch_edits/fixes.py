"""Applying the fixes that findings offer."""

from collections.abc import Callable

from catalog.record import Field, Record, fields, rules
from catalog.record.rules import Finding


def fields_of(record: Record, finding: Finding) -> list[Field]:
    """The field that the finding is about, or none."""
    siblings = [field for field in record if fields.shown_tag(field) == finding.field]
    return siblings[finding.occurrence - 1 : finding.occurrence]


def with_fixes(record: Record, is_wanted: Callable[[Finding], bool]) -> Record:
    """A fix replaces a whole field, so the record is checked again after each."""
    findings = rules.check(record)
    for _ in range(len(findings)):
        finding = next((one for one in findings if one.fix and is_wanted(one)), None)
        if finding is None or finding.fix is None:
            break
        record = record.swap(fields_of(record, finding)[0], finding.fix.replacement)
        findings = rules.check(record)
    return record
