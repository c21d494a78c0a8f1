"""Seeded, realistic serials. Each follows from its number alone, so any answer can be checked."""

import random
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from catalog.record import identifiers, issn

SEED = 1
#: Stands in a tenth of the titles.
COMMON_WORD = "Zeitschrift"

_SYLLABLES = "ba be bü chro da de di fa för ge gra ha in ka ko kul la le li lo ma me mi mu na ne nö or pa po ra re ri sa schu se so sta ta te tur um va ver wa wirt zei zu"  # noqa: E501
_PLACES = ("Berlin", "München", "Köln", "Wien", "Zürich", "London", "Paris", "New York", "Leipzig", "Bonn")
_ORIGINS = (
    *[("ger", "XA-DE", "gw ")] * 5,
    *[("eng", "XD-US", "xxu")] * 3,
    ("fre", "XA-FR", "fr "),
    ("ger", "XA-AT", "au "),
)
_ARTICLES = {"ger": "Der ", "eng": "The ", "fre": "Le "}


class Serial(NamedTuple):
    number: int
    online: bool
    article: str
    title: str
    subtitle: str
    body: str
    subject: str
    place: str
    publisher: str
    language: str
    country: str
    marc_country: str
    first_year: int
    last_year: int | None
    issn: str
    authorised: bool
    document_number: str
    #: The numbers of the serials that it links to.
    edition: int | None
    earlier: int | None
    later: int | None

    @property
    def qualifier(self) -> str:
        return f"{self.place}. {self.number}"


@cache
def _vocabulary() -> tuple[list[str], list[float]]:
    """Words with Zipf's frequencies."""
    rng, syllables = random.Random(SEED), _SYLLABLES.split()
    words = ("".join(rng.choices(syllables, k=rng.randint(2, 5))).capitalize() for _ in range(300_000))
    distinct = list(dict.fromkeys(words))
    return distinct, list(accumulate(1 / (rank + 8) for rank in range(len(distinct))))


def issn_of(number: int) -> str:
    """Three in five have one. They are scattered, and leave the numbers from 9000-0005 on for a block."""
    return issn.from_ordinal(number * 2_654_437 % 8_999_999 + 1) if number // 2 % 5 < 3 else ""


def document_number_of(number: int) -> str:
    return f"B {number * 7919 % 9_999_991}" if number % 50 == 7 else ""


def record_number_of(number: int) -> str:
    return f"{100_000_000 + number}0"


def zdb_id_of(number: int) -> str:
    return f"{number + 1}-{identifiers.zdb_check_digit(str(number + 1))}"


def serial(number: int) -> Serial:
    """Of each eight serials, two are print and online editions, and three are a title's history."""
    place = number % 8
    rng = random.Random(SEED * 10**9 + (number - 1 if place == 1 else number))
    words, weights = _vocabulary()
    drawn = rng.choices(words, cum_weights=weights, k=16)
    title = drawn[: rng.randint(1, 5)]
    if rng.random() < 0.1:
        title.insert(rng.randint(0, len(title)), COMMON_WORD)
    language, country, marc_country = rng.choice(_ORIGINS)
    first_year = 2025 - int(rng.expovariate(1 / 35)) % 250
    return Serial(
        number,
        online=place in (1, 7),
        article=_ARTICLES[language] if rng.random() < 0.15 else "",
        title=" ".join(title),
        subtitle=" ".join(drawn[5 : rng.randint(7, 11)]).lower(),
        body=f"Gesellschaft für {drawn[11]} und {drawn[12]}",
        subject=drawn[13],
        place=rng.choice(_PLACES),
        publisher=f"{drawn[14]}-Verlag",
        language=language,
        country=country,
        marc_country=marc_country,
        first_year=first_year,
        last_year=min(2025, first_year + rng.randint(0, 40)) if place in (2, 3, 5) else None,
        issn=issn_of(number),
        authorised=bool(issn_of(number)) and country == "XA-DE" and rng.random() < 0.5,
        document_number=document_number_of(number),
        edition=number ^ 1 if place < 2 else None,
        earlier=number - 1 if place in (3, 4) else None,
        later=number + 1 if place in (2, 3) else None,
    )


class Collection(NamedTuple):
    """The serials of one run."""

    size: int
    #: Records of seven fields, each with an ISSN. Zebra is at its best on these.
    short: bool = False

    def __str__(self) -> str:
        return f"{self.size:,}" + " short" * self.short

    @property
    def file_name(self) -> str:
        return f"{'short' if self.short else 'serials'}-{self.size}"

    def number(self, position: int) -> int:
        """Of each ten serials, the first six have an ISSN."""
        return position // 6 * 10 + position % 6 if self.short else position

    def with_issn(self, count: int) -> list[int]:
        rng = random.Random(SEED)
        drawn = (self.number(rng.randrange(self.size)) for _ in range(2 * count + 50))
        return list(filter(issn_of, drawn))[:count]


def title_of(number: int) -> str:
    one = serial(number)
    return one.article + one.title


def with_document_number(size: int, count: int) -> list[int]:
    return random.Random(SEED).choices(
        [number for number in range(size) if document_number_of(number)], k=count
    )
