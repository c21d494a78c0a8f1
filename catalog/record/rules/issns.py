"""Rules for the numbers in 2005, 2010 and 2013."""

from collections.abc import Iterator

from catalog.record import issn, record_type, tags
from catalog.record.definitions import Role
from catalog.record.description import HeldIssn, held_issns, own_issns
from catalog.record.links import Relation, links
from catalog.record.messages import gettext_noop
from catalog.record.rules.findings import Finding, Fix, Level, Rule
from catalog.record.value import Record

ISSN_FORM = Rule(
    "issn-form",
    Level.ERROR,
    gettext_noop("Not an ISSN"),
    gettext_noop("“%(value)s” is not an ISSN. An ISSN has eight characters, such as 2191-625X."),
)
CHECK_DIGIT = Rule(
    "issn-check-digit",
    Level.ERROR,
    gettext_noop("Wrong check digit"),
    gettext_noop("The check digit of %(value)s is wrong: these digits would end in %(expected)s."),
)
PLACEHOLDER = Rule(
    "issn-placeholder",
    Level.ERROR,
    gettext_noop("Placeholder instead of an ISSN"),
    gettext_noop("0000-0000 is a placeholder, not an ISSN."),
)
PARALLEL_IN_PRINT = Rule(
    "parallel-in-print",
    Level.ERROR,
    gettext_noop("2013 code that a print record may not have"),
    gettext_noop("In a print record, field 2013 takes only the ISSN of the online edition (code o)."),
)
PARALLEL_IS_OWN = Rule(
    "parallel-is-own",
    Level.WARNING,
    gettext_noop("Own ISSN given as a parallel edition's"),
    gettext_noop("%(value)s is this serial's own ISSN. A parallel edition has another one."),
)
PARALLEL_WITHOUT_LINK = Rule(
    "parallel-without-link",
    Level.NOTICE,
    gettext_noop("2013 with no link"),
    gettext_noop("No field 4243 links to the record of the parallel edition with ISSN %(value)s."),
)

_UNCHECKED = (Role.INCORRECT, Role.PARALLEL_INCORRECT)


def _fix(record: Record, held: HeldIssn) -> Fix | None:
    if held.field.tag == tags.ISSN:
        if held.code != "0":
            return None
        return Fix(gettext_noop("Move to 2019"), held.field._replace(tag=tags.INCORRECT_ISSN))
    if held.role is Role.PARALLEL and record_type.medium(record) != "print":
        return Fix(gettext_noop("Mark as faulty (code f)"), held.field.set("S", "f", order="S0"))
    return None


def check_numbers(record: Record) -> Iterator[Finding]:
    for held in held_issns(record):
        number, role, field, code = held
        if role in _UNCHECKED or issn.is_valid(number):
            continue
        if number == issn.NEXT_NUMBER and field.tag == tags.AUTHORISED_ISSN and code == "0":
            continue
        if issn.compact(number) == issn.compact(issn.PLACEHOLDER):
            yield PLACEHOLDER.at(record, field, code, number)
        elif issn.is_well_formed(number):
            expected = issn.from_ordinal(issn.ordinal(number))[-1]
            yield CHECK_DIGIT.at(record, field, code, number, fix=_fix(record, held), expected=expected)
        else:
            yield ISSN_FORM.at(record, field, code, number, fix=_fix(record, held))


def check_parallel_issns(record: Record) -> Iterator[Finding]:
    for field in record.all(tags.PARALLEL_ISSN):
        number, code = field.get("0"), field.get("S")
        if code in ("p", "a", "f") and record_type.medium(record) == "print":
            yield PARALLEL_IN_PRINT.at(record, field, "S", f"{code} {number}")
        elif code != "f" and number in own_issns(record):
            yield PARALLEL_IS_OWN.at(record, field, "0", number)


def check_parallel_links(record: Record) -> Iterator[Finding]:
    named = [field for field in record.all(tags.PARALLEL_ISSN) if issn.is_valid(field.get("0"))]
    if named and not any(link.relation is Relation.PARALLEL and link.names_target for link in links(record)):
        yield from (PARALLEL_WITHOUT_LINK.at(record, field, "0", field.get("0")) for field in named)
