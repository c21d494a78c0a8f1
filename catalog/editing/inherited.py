"""Faults that a record had before an edit. They are worth mending, and refuse no save."""

from catalog import store
from catalog.models import Serial
from catalog.record import Record, rules
from catalog.record.rules import Finding
from catalog.record.tidying import tidy


class InheritedFinding(Finding):
    __slots__ = ()
    inherited = True


def inherited_findings(serial: Serial, before: Record, edited: Record) -> list[Finding]:
    """Those that the edited record still has, apart from expected legacy content."""
    found = rules.check(tidy(edited))
    new = {id(finding) for finding in rules.introduced(found, rules.check(before))}
    own = [one for one in found if id(one) not in new and rules.RULES[one.rule].reviewed]
    clashes = store.inherited_clashes(edited, serial.pk, serial.version)
    return [InheritedFinding(*finding) for finding in (*own, *clashes)]
