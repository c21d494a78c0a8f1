"""The one check that forms, the text editor, the admin, the API, imports and the command line call."""

from catalog.record.rules import authorisation, content, issns, structure
from catalog.record.rules.findings import RULES, Finding, Fix, Level, Rule, errors, introduced
from catalog.record.value import Record

__all__ = ["RULES", "Finding", "Fix", "Level", "Rule", "check", "errors", "introduced"]

_CHECKS = (
    content.check_characters,
    content.check_record_type,
    structure.check_structure,
    issns.check_numbers,
    issns.check_parallel_issns,
    issns.check_parallel_links,
    authorisation.check_authorisations,
    content.check_years,
    content.check_languages,
    content.check_identifiers,
    content.check_links,
)


def check(record: Record) -> list[Finding]:
    """Every finding about a tidied record that can be made without the register."""
    return list(content.check_size(record)) or [
        finding for one_check in _CHECKS for finding in one_check(record)
    ]
