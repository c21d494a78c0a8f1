"""What the register and the queue already hold that resembles a publication."""

import operator
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple
from urllib.parse import urlsplit

from django.db.models import Q

from catalog.models import Serial
from catalog.record import description, heading, indexes, tags, titles
from catalog.record.messages import gettext_noop
from catalog.search import lookup
from catalog.search.query import Term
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


def serials_with_title(title: str) -> list[Serial]:
    keys = titles.filing_keys_of_typed(title)
    return list(Serial.objects.live().titled(keys)[:_MOST_EXAMINED])


def _with_words(words: list[str]) -> Iterator[Serial]:
    yield from Search(Term(indexes.TITLE, " ".join(words))).serials[:_MOST_EXAMINED]


def _page(url: str) -> str:
    """A web address without what does not tell pages apart."""
    try:
        parts = urlsplit(url.lower())
    except ValueError:
        return url
    return parts.netloc.removeprefix("www.") + parts.path.rstrip("/") + parts.query


def _keys(filing_title: str) -> tuple[str, str]:
    """An applicant may give the title alone, or with its section."""
    return heading.title_key(filing_title), filing_title.replace(heading.KEY_SEPARATOR, " ")


def _reasons(publication: Publication, serial: Serial, *, named: bool) -> list[str]:
    same_title = not titles.filing_keys_of_typed(publication.title).isdisjoint(_keys(serial.filing_title))
    wanted, held = set(titles.words(publication.title)), set(titles.words(serial.title))
    publisher = titles.words(publication.application.publisher)
    facts = {
        "issn": named,
        "url": publication.url and _page(publication.url) in map(_page, serial.record.values(tags.URL, "u")),
        "title": same_title,
        "title_words": not same_title and len(wanted & held) * 3 >= len(wanted | held) * 2 > 0,
        "publisher": publisher and publisher == titles.words(description.publisher(serial.record)),
    }
    return [reason for reason in REASONS if facts[reason]]


def in_register(publication: Publication) -> list[Duplicate]:
    """Web address and publisher have no index. They are compared on serials that were found otherwise."""
    named = owners_of(publication.earlier_issn) + owners_of(publication.other_edition_issn)
    words = titles.words(publication.title)
    same = [Q(publication__application__publisher__iexact=publication.application.publisher)]
    if publication.url:
        same.append(Q(publication__url__iexact=publication.url))
    granted = GrantedIssn.objects.filter(reduce(operator.or_, same)).order_by("-id").values("serial")
    with_all_words = list(_with_words(words))
    candidates = [
        *named,
        *serials_with_title(publication.title),
        *with_all_words,
        *(serial for word in sorted(words, key=len)[-2:] for serial in _with_words([word])),
        *Serial.objects.live().filter(pk__in=granted[:_MOST_EXAMINED]),
    ]
    found = []
    for serial in dict.fromkeys(candidates):
        reasons = _reasons(publication, serial, named=serial in named)
        if not reasons and serial in with_all_words:
            reasons = ["title_words"]
        if reasons:
            found.append(Duplicate(serial, reasons))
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


def titles_in_register(applications: list[Application]) -> set[int]:
    """The ids of those applications that ask for a title which the register has. One query for a page."""
    wanted = [
        (application.pk, key)
        for application in applications
        for publication in application.publications.all()
        for key in titles.filing_keys_of_typed(publication.title)
    ]
    serials = Serial.objects.live().titled({key for _, key in wanted})
    held = {key for one in serials.values_list("filing_title", flat=True).distinct() for key in _keys(one)}
    return {pk for pk, key in wanted if key in held}
