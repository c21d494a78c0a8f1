"""Checking a file's records as if each were new, without the register."""

from catalog.formats.base import Entry
from catalog.formats.pica import pica3
from catalog.record import rules
from catalog.record.messages import gettext_noop
from catalog.record.tidying import tidy

DAMAGED_RECORD = rules.Rule(
    "damaged-record", rules.Level.ERROR, gettext_noop("Damaged record"), "%(cause)s", reviewed=False
)


def findings_of(entry: Entry) -> list[rules.Finding]:
    """In the order of their lines, where the format has a line for each field."""
    if entry.record is None:
        return [DAMAGED_RECORD.about("", cause=entry.damage)._replace(line=entry.line)]
    if entry.deleted:
        return []
    findings = pica3.locate([*entry.findings, *rules.check(tidy(entry.record))], entry)
    return sorted(findings, key=lambda finding: finding.line or 0)
