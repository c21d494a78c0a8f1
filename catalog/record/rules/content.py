"""Rules for the record type, years, identifiers, links and characters."""

import re
from collections.abc import Iterator

from catalog.record import identifiers, period, record_type, scripts, tags
from catalog.record.languages import is_language_code, language_code
from catalog.record.links import read_link
from catalog.record.messages import gettext_noop
from catalog.record.rules.findings import Finding, Fix, Level, Rule
from catalog.record.tidying import UNSTORABLE, has_unstorable
from catalog.record.value import Record

TYPE_FORM = Rule(
    "record-type",
    Level.ERROR,
    gettext_noop("Malformed record type"),
    gettext_noop(
        "“%(value)s” is not a record type. It starts with a medium (A, O, S, E, B, C or Z), as in Abvz."
    ),
)
NOT_A_SERIAL = Rule(
    "not-a-serial",
    Level.ERROR,
    gettext_noop("Not a serial"),
    gettext_noop(
        "A record of type %(value)s is not a serial. The register holds journals (b, p), series (d) "
        "and integrating resources (c or E, with 0600 lo or 1140 da or ws)."
    ),
)
YEAR_FORM = Rule(
    "year-form",
    Level.ERROR,
    gettext_noop("Malformed year"),
    gettext_noop("“%(value)s” is not a year. Give four digits; X stands for one that is unknown."),
)
YEAR_ORDER = Rule(
    "year-order",
    Level.ERROR,
    gettext_noop("Last year before the first"),
    gettext_noop("The last year, %(value)s, is before the first."),
)
LANGUAGE_CODE = Rule(
    "language-code",
    Level.WARNING,
    gettext_noop("Not a language code"),
    gettext_noop("“%(value)s” is not a language code of ISO 639-2/B, such as ger or eng."),
)
ZDB_ID_FORM = Rule(
    "zdb-id",
    Level.WARNING,
    gettext_noop("Doubtful ZDB-ID"),
    gettext_noop("“%(value)s” is not a ZDB-ID with a correct check digit."),
)
NUMBER_LENGTH = Rule(
    "record-number",
    Level.ERROR,
    gettext_noop("Record number is too long"),
    gettext_noop("A record number has at most %(most)s characters."),
)
LINK_ONE_SIDED = Rule(
    "link-one-sided",
    Level.WARNING,
    gettext_noop("Linked record could not be changed"),
    gettext_noop("The link was not changed on the side of “%(value)s”. %(reason)s"),
    reviewed=False,
)
LINK_WITHOUT_TARGET = Rule(
    "link-without-target",
    Level.WARNING,
    gettext_noop("Link with no target"),
    gettext_noop("The link in field %(tag)s names no record. Its text is kept."),
    reviewed=False,
)
CONTROL_CHARACTER = Rule(
    "control-character",
    Level.ERROR,
    gettext_noop("Control character"),
    gettext_noop("Field %(tag)s holds the control character %(value)s, which cannot be stored."),
)
TOO_LARGE = Rule(
    "record-too-large",
    Level.ERROR,
    gettext_noop("Record is too large"),
    gettext_noop("A record has at most %(fields)s fields and %(characters)s characters."),
)

MOST_FIELDS = 2_000
MOST_CHARACTERS = 500_000
LONGEST_RECORD_NUMBER = 200
_RECORD_TYPE = re.compile(rf"(?i:[{''.join(record_type.MEDIA)}T])[A-Za-z][A-Za-z0-9 ]{{0,4}}").fullmatch
_YEAR = re.compile(r"[0-9Xxu?]{4}").fullmatch


def check_size(record: Record) -> Iterator[Finding]:
    if len(record.fields) > MOST_FIELDS or len(record.text()) > MOST_CHARACTERS:
        yield TOO_LARGE.about("", fields=MOST_FIELDS, characters=MOST_CHARACTERS)


def check_record_type(record: Record) -> Iterator[Finding]:
    code = record_type.code(record)
    if _RECORD_TYPE(code):
        rule = None if record_type.is_serial(record) else NOT_A_SERIAL
    else:
        rule = TYPE_FORM if code.strip() else None
    if rule and (field := record.first(tags.RECORD_TYPE)):
        yield rule.at(record, field, "0", code)


def check_years(record: Record) -> Iterator[Finding]:
    if field := record.first(tags.YEARS):
        for code, value in field.subfields:
            if code in "ab" and not _YEAR(value):
                yield YEAR_FORM.at(record, field, code, value)
        first, last = period.of(record).bounds
        if first and last and last < first:
            yield YEAR_ORDER.at(record, field, "b", field.get("b"))


def check_languages(record: Record) -> Iterator[Finding]:
    for field in record.all(tags.LANGUAGES):
        for code, value in field.subfields:
            if code in "ac" and not is_language_code(value):
                fix = None
                if meant := language_code(value):
                    values = [meant if one == value else one for one in field.all(code)]
                    fix = Fix(gettext_noop("Use the language's code"), field.set(code, *values))
                yield LANGUAGE_CODE.at(record, field, code, value, fix=fix)


def check_identifiers(record: Record) -> Iterator[Finding]:
    for field in record.all(tags.ZDB_ID):
        zdb_id = identifiers.read_zdb_id(field.get("0"))
        if not zdb_id or zdb_id[-1] != identifiers.zdb_check_digit(zdb_id[:-2]):
            yield ZDB_ID_FORM.at(record, field, "0", field.get("0"))
    for field in record.all(tags.RECORD_NUMBER):
        if len(field.get("0")) > LONGEST_RECORD_NUMBER:
            yield NUMBER_LENGTH.at(record, field, "0", most=LONGEST_RECORD_NUMBER)


def check_links(record: Record) -> Iterator[Finding]:
    present = record.by_tag()
    for tag in (tags.PARALLEL_EDITION, tags.TITLE_HISTORY):
        for field in scripts.romanised(record, tag) if tag in present else ():
            if not field.get("9").strip() and not (link := read_link(field)).names_target:
                yield LINK_WITHOUT_TARGET.at(record, link.field, "9", link.title)


def check_characters(record: Record) -> Iterator[Finding]:
    if not has_unstorable(record):
        return
    for field in record:
        for code, value in field.subfields:
            if match := UNSTORABLE.search(value):
                yield CONTROL_CHARACTER.at(record, field, code, f"U+{ord(match[0]):04X}")
