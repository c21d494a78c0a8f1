"""Template filters that turn codes and messages into words in the reader's language."""

from django import template
from django.utils.html import format_html_join
from django.utils.text import Truncator
from django.utils.translation import gettext

from catalog.formats.pica import pica3
from catalog.models import Serial
from catalog.record import (
    Field,
    codes,
    description,
    heading,
    issn,
    original_script,
    record_type,
    tags,
    titles,
)
from catalog.record.links import Link, Relation
from catalog.record.messages import Message, gettext_noop
from catalog.search.links import Neighbour
from catalog.search.query import INDEXES
from catalog.search.similarity import Difference
from catalog.web.choices import labelled
from catalog.web.pages.record import descriptions
from catalog.web.pages.record.numbers import Number, numbers

register = template.Library()
register.filter("as_pica3", pica3.write_field)
register.filter("target_name", descriptions.target_name)

_LONGEST_FACT = 120
_STATUSES = labelled(
    {
        "authorised": gettext_noop("Authorised ISSN"),
        "provisional": gettext_noop("Provisional ISSN"),
        "suppressed": gettext_noop("Suppressed ISSN: never published"),
        "unauthorised": gettext_noop("Not authorised: no key title"),
        "stated": gettext_noop("Stated ISSN"),
        "linking": gettext_noop("Linking ISSN (ISSN-L)"),
        # Translators: the handbook's German is "ISSN der parallelen Ausgabe".
        "parallel": gettext_noop("ISSN of the parallel edition"),
        "cancelled": gettext_noop("Cancelled ISSN"),
        "cancelled_linking": gettext_noop("Cancelled ISSN-L"),
        "history": gettext_noop("ISSN of the title history (ISSN-H)"),
        "cancelled_history": gettext_noop("Cancelled ISSN-H"),
        "incorrect": gettext_noop("Incorrect ISSN"),
        "parallel_incorrect": gettext_noop("Incorrect ISSN of a parallel edition"),
        Difference.SPACING: gettext_noop("Words joined or apart"),
        Difference.SPELLING: gettext_noop("Spelt differently"),
        Difference.ABBREVIATION: gettext_noop("Abbreviated"),
        Difference.WORD_ORDER: gettext_noop("Words in another order"),
        Difference.EXTRA_WORDS: gettext_noop("Without some of the typed words"),
        Difference.MISSING_WORDS: gettext_noop("With further words"),
        **{index.name: index.label for index in INDEXES},
    }
)
_RELATIONS = {
    Relation.PARALLEL: gettext_noop("Parallel edition"),
    Relation.EARLIER: codes.RELATIONS["f"],
    Relation.LATER: codes.RELATIONS["s"],
    Relation.EARLIER_AND_LATER: codes.RELATIONS["z"],
    Relation.RELATED: gettext_noop("Related title"),
}
_LEVELS = labelled(
    {"error": gettext_noop("Error:"), "warning": gettext_noop("Warning:"), "notice": gettext_noop("Notice:")}
)


@register.filter
def in_words(status: str) -> str:
    """The status of an ISSN, or the reason for a hit."""
    return _STATUSES.name(status)


@register.filter
def level_name(level: str) -> str:
    return _LEVELS.name(level)


@register.filter
def translated(text: str | Message) -> str:
    """Unlike the ``translate`` tag, this leaves a per cent sign alone."""
    return text.render(gettext) if isinstance(text, Message) else gettext(text)


@register.filter
def as_options(options: list[tuple[str, str]], chosen: str) -> str:
    """Several times faster than a template's loop, and there are hundreds of languages."""
    rows = ((code, " selected" if code == chosen else "", name) for code, name in options)
    return format_html_join("", '<option value="{}"{}>{}</option>', rows)


@register.filter
def relation_name(link: Link | Neighbour) -> str:
    return gettext(_RELATIONS[link.relation])


@register.filter
def is_issn(text: str) -> bool:
    return issn.read(text) is not None


@register.filter
def check_digit(number: str) -> str:
    return issn.from_ordinal(issn.ordinal(number))[-1]


@register.filter
def medium(serial: Serial) -> str:
    return record_type.medium(serial.record)


@register.filter
def kind_and_medium(serial: Serial) -> list[str]:
    code = record_type.code(serial.record)
    kind = codes.KINDS.get(code[1:2])
    if record_type.is_integrating(serial.record):
        kind = gettext_noop("Integrating resource")
    return [gettext(label) for label in (kind, codes.MEDIA.get(code[:1].upper())) if label]


@register.filter
def imprint(serial: Serial) -> list[str]:
    """What tells a serial from others with its heading: edition, place, publisher, years or numbering."""
    record = serial.record
    published = " : ".join(filter(heading.known, (description.place(record), description.publisher(record))))
    when = descriptions.years(record) or record.value(tags.NUMBERING, "a")
    parts = (titles.shown(record.value(tags.EDITION, "a")), published, when)
    return [Truncator(part).chars(_LONGEST_FACT) for part in parts if part]


@register.filter
def subtitle(serial: Serial) -> str:
    return titles.shown(serial.record.value(tags.TITLE, "d"))


@register.inclusion_tag("catalog/partials/original_script.html")
def in_original_script(serial: Serial, field: Field | None = None) -> dict[str, object]:
    """The serial's title, or one of its fields."""
    record = serial.record
    return {
        "originals": original_script.of_field(field, record) if field else original_script.of_title(record)
    }


@register.filter
def cited_issn(serial: Serial) -> str:
    return next(iter(description.citable_issns(serial.record)), "")


@register.filter
def issns(serial: Serial) -> list[Number]:
    return numbers(serial.record)
