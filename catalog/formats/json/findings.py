"""A finding as JSON, the same in the API and on the command line."""

from collections.abc import Callable

from catalog.formats.pica import pica3
from catalog.record.rules import Finding


def finding_document(finding: Finding, translate: Callable[[str], str] = str) -> dict[str, object]:
    fix = finding.fix
    return {
        "rule": finding.rule,
        "level": finding.level.value,
        "field": finding.field or None,
        "occurrence": finding.occurrence or None,
        "subfield": finding.subfield or None,
        "line": finding.line,
        "message": finding.message.render(translate),
        "fix": fix and {"label": translate(fix.label), "pica3": pica3.write_field(fix.replacement)},
        "other_serial": finding.other_serial,
    }
