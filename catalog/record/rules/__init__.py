"""The one check that forms, the text editor, the admin, the API, imports and the command line call."""

from collections.abc import Callable, Iterable

from catalog.record import tags
from catalog.record.rules import authorisation, content, issns, structure
from catalog.record.rules.findings import RULES, Finding, Fix, Level, Rule, errors, introduced
from catalog.record.value import Record

__all__ = ["RULES", "Finding", "Fix", "Level", "Rule", "check", "errors", "introduced"]

#: Each check, with the field without which it has nothing to find, if there is one.
_CHECKS: tuple[tuple[Callable[[Record], Iterable[Finding]], str | None], ...] = (
    (content.check_characters, None),
    (content.check_record_type, tags.RECORD_TYPE),
    (structure.check_structure, None),
    (issns.check_numbers, None),
    (issns.check_parallel_issns, tags.PARALLEL_ISSN),
    (issns.check_parallel_links, tags.PARALLEL_ISSN),
    (authorisation.check_authorisations, tags.AUTHORISED_ISSN),
    (content.check_years, tags.YEARS),
    (content.check_languages, tags.LANGUAGES),
    (content.check_identifiers, None),
    (content.check_links, None),
)


def check(record: Record) -> list[Finding]:
    """Every finding about a tidied record that can be made without the register."""
    findings = list(content.check_size(record))
    if not findings:
        present = record.by_tag()
        for one_check, tag in _CHECKS:
            if tag is None or tag in present:
                findings += one_check(record)
    return findings
