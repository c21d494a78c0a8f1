"""Finding publishers: by a search, as the sender of an application, and as duplicates of one another."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, Lower
from django.utils.translation import gettext_lazy as _
from rapidfuzz import fuzz, process

from catalog.models import AuthorisedIssn
from catalog.record import issn, titles
from catalog.record.tidying import UNSTORABLE
from issn.models import Application, Contact, PublishedSerial, Publisher
from issn.publishers import names

#: The strongest comes first.
REASONS = {
    "chosen": _("Named with the application"),
    "email": _("Same email address"),
    "name": _("Same name"),
    "issn": _("Publishes a named ISSN"),
    "domain": _("Same mail domain"),
    "similar_name": _("Similar name"),
}
MOST_MATCHES = 8
_MIN_SIMILARITY = 88
_LONGEST_QUERY = 300
#: More publishers than this share a university's or a provider's domain, which then says nothing.
_MOST_ON_A_DOMAIN = 5
#: These give addresses to anyone, under whatever ending.
_MAIL_PROVIDERS = frozenset(
    """126 163 a1 aol aon arcor bluewin btinternet comcast daum email fastmail foxmail free freenet gmail gmx
    googlemail hanmail hotmail icloud inbox laposte libero live mac magenta mail mailbox me msn naver o2 onet
    online orange outlook pm posteo proton protonmail qq rambler rediffmail seznam sfr sina t-online tuta
    tutanota ukr virgilio vodafone wanadoo web wp yahoo yandex ymail zoho""".split()  # noqa: SIM905
)
_SECOND_LEVELS = frozenset({"co", "com", "ne", "net"})
_TRADE_WORDS = frozenset(
    titles.words(
        """verlag verl verlage verlagsgesellschaft verlagshaus verlagsgruppe press publishing publishers
        publisher publ publications edition editions editorial editore uitgeverij the der die das"""
    )
)


class Match(NamedTuple):
    publisher: Publisher
    #: Keys of ``REASONS``.
    reasons: list[str]

    @property
    def labels(self) -> list[str]:
        return [str(REASONS[reason]) for reason in self.reasons]


def with_counts() -> QuerySet[Publisher]:
    """The live publishers by name, each with its ``serial_count``."""
    theirs = PublishedSerial.objects.filter(publisher=OuterRef("pk"), serial__deleted=False)
    count = Subquery(theirs.values("publisher").annotate(count=Count("*")).values("count"))
    return Publisher.objects.live().annotate(serial_count=Coalesce(count, 0)).order_by(Lower("name"), "pk")


def _publishing(numbers: Iterable[str]) -> QuerySet[PublishedSerial, int]:
    holders = AuthorisedIssn.objects.filter(issn__in=list(numbers)).values("serial")
    return PublishedSerial.objects.filter(serial__in=holders).values_list("publisher", flat=True)


def search(text: str) -> QuerySet[Publisher]:
    """By parts of its present or former names, by a contact's name or address, or by an ISSN."""
    text = UNSTORABLE.sub(" ", text[:_LONGEST_QUERY]).strip()
    if not text:
        return with_counts()
    people = Contact.objects.filter(Q(name__icontains=text) | Q(email__icontains=text))
    found = Q(name__icontains=text) | Q(pk__in=people.values("publisher"))
    if titles.words(text):
        found |= Q(*(Q(name_keys__icontains=word) for word in names.key(text).split()))
    if number := issn.read(text):
        found |= Q(pk__in=_publishing([number]))
    return with_counts().filter(found)


def own_domain(email: str) -> str:
    """Empty for a mail provider's."""
    domain = email.rpartition("@")[2].lower()
    first, *rest = domain.split(".")
    is_provider = first in _MAIL_PROVIDERS and (len(rest) == 1 or set(rest[:-1]) <= _SECOND_LEVELS)
    return "" if is_provider else domain


def _core(key: str) -> str:
    """A name's key without spaces and words such as "Verlag"."""
    return "".join(word for word in key.split() if word not in _TRADE_WORDS) or key


def _cores() -> list[tuple[str, int]]:
    rows = Publisher.objects.live().filter(unknown=False).values_list("pk", "name_keys")
    return [(_core(key), pk) for pk, keys in rows for key in keys]


def _by_name(keys: Collection[str]) -> dict[str, set[int]]:
    same = set(Publisher.objects.filter(name_keys__overlap=list(keys)).values_list("pk", flat=True))
    cores = _cores()
    texts = [core for core, _pk in cores]
    similar = {
        cores[at][1]
        for key in keys
        for _text, _score, at in process.extract(
            _core(key), texts, scorer=fuzz.ratio, score_cutoff=_MIN_SIMILARITY, limit=MOST_MATCHES
        )
    }
    return {"name": same, "similar_name": similar - same}


def _by_email(emails: Collection[str]) -> dict[str, set[int]]:
    def holders(**condition: str) -> set[int]:
        return set(Contact.objects.filter(**condition).values_list("publisher", flat=True))

    same = {pk for email in emails if email for pk in holders(email__iexact=email)}
    on_domains = (holders(email__iendswith=f"@{one}") for one in set(map(own_domain, emails)) if one)
    near = {pk for some in on_domains if len(some) <= _MOST_ON_A_DOMAIN for pk in some}
    return {"email": same, "domain": near - same}


def _ranked(by_reason: dict[str, set[int]], *, without: int | None = None) -> list[Match]:
    ids = {pk for some in by_reason.values() for pk in some if pk != without}
    matches = [
        Match(publisher, [reason for reason in REASONS if publisher.pk in by_reason.get(reason, ())])
        for publisher in with_counts().filter(pk__in=ids, unknown=False).order_by("pk")
    ]
    matches.sort(key=lambda match: [reason not in match.reasons for reason in REASONS])
    return matches[:MOST_MATCHES]


def suggestions(application: Application) -> list[Match]:
    """Who may have sent it. For the centre alone, because a match reveals a publisher's addresses."""
    publications = application.publications.all()
    numbers = [number for one in publications for number in (one.earlier_issn, one.other_edition_issn)]
    keys = [names.key(application.publisher)] if names.identifies(application.publisher) else []
    return _ranked(
        {
            "chosen": {application.known_publisher_id} if application.known_publisher_id else set(),
            "issn": set(_publishing(filter(None, numbers))),
            **_by_name(keys),
            **_by_email([application.email]),
        }
    )


def duplicates_of(publisher: Publisher) -> list[Match]:
    if publisher.unknown:
        return []
    emails = list(publisher.contacts.values_list("email", flat=True))
    return _ranked(_by_name(publisher.name_keys) | _by_email(emails), without=publisher.pk)


def with_duplicates(publishers: QuerySet[Publisher]) -> QuerySet[Publisher]:
    """Those that share an email address with another, or a name but for words such as "Verlag"."""
    groups = defaultdict(set)
    emails = Contact.objects.exclude(email="").values_list(Lower("email"), "publisher")
    for shared, pk in (*_cores(), *emails):
        groups[shared].add(pk)
    return publishers.filter(pk__in={pk for group in groups.values() if len(group) > 1 for pk in group})
