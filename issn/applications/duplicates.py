"""What the register and the queue already hold that resembles a publication."""

import operator
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple
from urllib.parse import urlsplit

from django.db.models import Q

from catalog.models import Serial
from catalog.record import description, heading, indexes, tags, titles
from catalog.record.indexing import TitleKind
from catalog.record.messages import gettext_noop
from catalog.search import lookup, matching
from catalog.search.matching import Asked, Confidence, Match
from catalog.search.query import LONGEST_QUERY, Term
from catalog.search.results import Search
from issn.models.applications import Application, GrantedIssn, Publication

#: The strongest first.
REASONS = {
    "issn": gettext_noop("ISSN named in the application"),
    "url": gettext_noop("Same web address"),
    "title": gettext_noop("Same title"),
    "title_words": gettext_noop("Same title words"),
    "publisher": gettext_noop("Same publisher"),
}
_OWN_ROLES = {"authorised", "unauthorised", "stated"}
_MOST_SHOWN = 8
_MOST_EXAMINED = 50
_MOST_UNDECIDED = 2_000


class Duplicate(NamedTuple):
    serial: Serial
    reasons: list[str]

    @property
    def labels(self) -> list[str]:
        return [REASONS[reason] for reason in self.reasons]

    @property
    def issn(self) -> str:
        return description.main_issn(self.serial.record)


def owners_of(number: str) -> list[Serial]:
    """The serials whose own ISSN this is."""
    matches = lookup.look_up(number)["matches"] if number else []
    ids = [match["serial"]["id"] for match in matches if _OWN_ROLES.intersection(match["roles"])]
    return list(Serial.objects.live().filter(pk__in=ids).order_by("pk"))


def _matches(title: str, publisher: str = "") -> list[Match]:
    return matching.match(Asked(title[:LONGEST_QUERY], publisher=publisher), _MOST_EXAMINED)


def serials_with_title(title: str) -> list[Serial]:
    return [one.serial for one in _matches(title) if one.is_same_title and one.kind <= TitleKind.HEADING]


def _heading(publication: Publication) -> str:
    """As in the register, a generic title is told from others by whose it is."""
    title = publication.title
    return f"{title} / {publication.application.publisher}" if heading.is_generic(title) else title


def _is_sibling(title: str, serial: Serial) -> bool:
    """Whether the serial is another section of this title, or has the generic title for another body."""
    typed = set(titles.words(title))
    # An applicant may give the title alone, and mean any of its sections.
    sections = [] if typed <= set(titles.words(serial.title)) else heading.sections(serial.record)
    return not typed.issuperset(titles.words(" ".join([*sections, heading.body(serial.record)])))


def _title_reasons(publication: Publication) -> dict[Serial, str]:
    title = _heading(publication)
    alike = list(_with_words(titles.words(title))) if title == publication.title else []
    matches = _matches(title, publication.application.publisher)
    alike += [one.serial for one in matches if one.confidence is not Confidence.NONE]
    reasons = {serial: "title_words" for serial in alike if not _is_sibling(title, serial)}
    whole = Search(Term(indexes.TITLE, title, whole=True)).serials[:_MOST_EXAMINED]
    return reasons | dict.fromkeys([*whole, *(one.serial for one in matches if one.is_same_title)], "title")


def _with_words(words: list[str]) -> Iterator[Serial]:
    yield from Search(Term(indexes.TITLE, " ".join(words))).serials[:_MOST_EXAMINED]


def _page(url: str) -> str:
    """A web address without what does not tell pages apart."""
    try:
        parts = urlsplit(url.lower())
    except ValueError:
        return url
    return parts.netloc.removeprefix("www.") + parts.path.rstrip("/") + parts.query


def _reasons(publication: Publication, serial: Serial, by_title: str, *, named: bool) -> list[str]:
    publisher = titles.words(publication.application.publisher)
    facts = {
        "issn": named,
        "url": publication.url and _page(publication.url) in map(_page, serial.record.values(tags.URL, "u")),
        "title": by_title == "title",
        "title_words": by_title == "title_words",
        "publisher": publisher and publisher == titles.words(description.publisher(serial.record)),
    }
    return [reason for reason in REASONS if facts[reason]]


def in_register(publication: Publication) -> list[Duplicate]:
    """Web address and publisher are compared on serials that were found otherwise."""
    named = owners_of(publication.earlier_issn) + owners_of(publication.other_edition_issn)
    words = titles.words(publication.title)
    same = [Q(publication__application__publisher__iexact=publication.application.publisher)]
    if publication.url:
        same.append(Q(publication__url__iexact=publication.url))
    granted = GrantedIssn.objects.filter(reduce(operator.or_, same)).order_by("-id").values("serial")
    by_title = _title_reasons(publication)
    candidates = [
        *named,
        *by_title,
        *(serial for word in sorted(words, key=len)[-2:] for serial in _with_words([word])),
        *Serial.objects.live().filter(pk__in=granted[:_MOST_EXAMINED]),
    ]
    found = [
        Duplicate(serial, reasons)
        for serial in dict.fromkeys(candidates)
        if (reasons := _reasons(publication, serial, by_title.get(serial, ""), named=serial in named))
    ]
    found.sort(key=lambda one: (list(REASONS).index(one.reasons[0]), -len(one.reasons), one.serial.pk))
    return found[:_MOST_SHOWN]


def in_queue(application: Application) -> list[Application]:
    """Other undecided applications with one of its titles or web addresses."""

    def keys(publication: Publication) -> set[str]:
        return (titles.filing_keys_of_typed(publication.title) | {_page(publication.url)}) - {""}

    own = {key for publication in application.publications.all() for key in keys(publication)}
    others = Publication.objects.filter(application__state__in=Application.UNDECIDED).exclude(
        application=application
    )
    newest = others.select_related("application").order_by("-id")[:_MOST_UNDECIDED]
    return list(dict.fromkeys(other.application for other in newest if own & keys(other)))[:_MOST_SHOWN]


def strongest(application: Application) -> str:
    """The label of the best reason that the application's page gives for a duplicate. Empty if none."""
    reasons = {one.reasons[0] for each in application.publications.all() for one in in_register(each)}
    return next((label for reason, label in REASONS.items() if reason in reasons), "")
