"""Which print and online edition belong on one row of a title list.

Two editions are a pair if each is the other's best candidate. That depends on neither their order nor the
batch that they come in, so nothing has to be remembered from one batch to the next.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain
from typing import NamedTuple

import orjson

from catalog.formats.base import Item
from catalog.formats.tables.cells import spaced
from catalog.formats.tables.compound_columns import portable_number
from catalog.record import description, heading, identifiers, issn, period, record_type, tags
from catalog.record.links import Link, Relation, links
from catalog.record.tidying import tidy

BATCH = 500
OTHER_MEDIUM = {"print": "online", "online": "print"}
_PARALLEL_MEDIA = {"p": "print", "o": "online"}
_FREE_OF_CHARGE = ("lf", "kostenfrei")


class Edition(NamedTuple):
    """What a title list needs of a record."""

    id: int
    is_serial: bool
    medium: str
    title: str
    number: str
    zdb_id: str
    #: Valid and not cancelled, the current one first.
    issns: list[str]
    issn_l: str
    #: From 2013, by medium.
    parallel_issns: dict[str, str]
    publisher: str
    url: str
    is_free: bool
    first_year: str
    last_year: str
    #: The ZDB-IDs and addresses by which links may name it, and those that its 4243 name.
    names: list[str]
    linked: list[str]
    #: The ISSNs of other editions, from 2013 and 4243.
    mentioned: list[str]
    #: What its links to earlier titles name them by, the surest first.
    earlier: list[str]

    @property
    def keys(self) -> set[str]:
        """Editions that may be a pair share one of these."""
        return {*self.names, *self.linked, *self.issns, *self.mentioned, self.issn_l} - {""}


class Title(NamedTuple):
    #: One edition, or the print and the online one. The last describes the row.
    editions: Sequence[Edition]
    #: The ISSN that 2013 gives for the other medium, unless an edition on another row has it.
    parallel_issn: str
    #: The edition that describes the earlier title's row.
    preceding: Edition | None


#: Gives at least the editions that have one of these keys.
Finder = Callable[[Collection[str]], Iterable[Edition]]


def edition_of(position: int, item: Item) -> Edition:
    record = item.record if item.stored else tidy(item.record, scrub=True)
    source = item.stored.source if item.stored else identifiers.source(record)

    def names(zdb_id: str, number: str) -> list[str]:
        return list(filter(None, (zdb_id, number and identifiers.address(number, source))))

    def targets(found: list[Link]) -> list[str]:
        return [name for link in found for name in names(link.zdb_id, link.record_number)]

    every = links(record)
    parallel, earlier = (
        [link for link in every if link.path == path] for path in (Relation.PARALLEL, Relation.EARLIER)
    )
    stated = [
        (field.get("S"), field.get("0"))
        for field in record.all(tags.PARALLEL_ISSN)
        if field.get("S") != "f" and issn.is_valid(field.get("0"))
    ]
    address = next((field for field in record.all(tags.URL) if field.get("u")), None)
    years, issn_l = period.of(record), description.issn_l(record)
    first, last = years.years
    number, zdb_id = identifiers.record_number(record), identifiers.zdb_id(record) or ""
    return Edition(
        id=position,
        is_serial=record_type.is_serial(record),
        medium=record_type.medium(record),
        title=spaced(heading.full_title(record)),
        number=portable_number(number, source),
        zdb_id=zdb_id,
        issns=description.citable_issns(record),
        issn_l=issn_l if issn.is_valid(issn_l) else "",
        parallel_issns={_PARALLEL_MEDIA[code]: one for code, one in stated[::-1] if code in _PARALLEL_MEDIA},
        publisher=heading.known(description.publisher(record)),
        url=address.get("u") if address else "",
        is_free=address is not None and address.get("z").lower() in _FREE_OF_CHARGE,
        first_year=str(first or ""),
        # An empty last year would say that the serial still runs.
        last_year=str(last or (years.ceased and years.last_seen) or ""),
        names=names(zdb_id, number),
        linked=targets(parallel),
        mentioned=[*(one for _, one in stated), *filter(None, (link.valid_issn for link in parallel))],
        earlier=[*targets(earlier), *filter(None, (link.valid_issn for link in earlier))],
    )


def _ties(one: Edition, other: Edition) -> tuple[int, int, int]:
    """How many of the two name the other by a link, by an ISSN, and by the ISSN-L."""
    ways = ((one, other), (other, one))
    return (
        sum(not set(a.linked).isdisjoint(b.names) for a, b in ways),
        sum(not set(a.mentioned).isdisjoint(b.issns) for a, b in ways),
        sum(bool(a.issn_l) and a.issn_l in (b.issn_l, *b.issns) for a, b in ways),
    )


class _Surroundings:
    """The editions around one batch, fetched as they are needed."""

    def __init__(self, find: Finder) -> None:
        self._find = find
        self._by_key: dict[str, list[Edition]] = {}

    def fetch(self, keys: Iterable[str]) -> None:
        if wanted := set(keys) - self._by_key.keys():
            found = defaultdict(list)
            for edition in self._find(wanted):
                for key in edition.keys & wanted:
                    found[key].append(edition)
            self._by_key |= {key: found[key] for key in wanted}

    def _best(self, one: Edition) -> Edition | None:
        def rank(other: Edition) -> tuple[int, ...]:
            by_link, by_issn, by_issn_l = _ties(one, other)
            same_title = one.title.casefold() == other.title.casefold()
            same_end = one.last_year == other.last_year
            return by_link, same_title, by_issn, by_issn_l, bool(other.issns), same_end, -other.id

        candidates = (
            other
            for key in one.keys
            for other in self._by_key[key]
            if other.medium == OTHER_MEDIUM.get(one.medium) and one.is_serial and other.is_serial
            if any(_ties(one, other))
        )
        return max(candidates, key=rank, default=None)

    def rows(self, editions: Sequence[Edition]) -> list[list[Edition]]:
        """Each edition with its partner, if it has one. Print comes first."""
        self.fetch(key for one in editions for key in one.keys)
        chosen = [self._best(one) for one in editions]
        self.fetch(key for other in chosen if other for key in other.keys)
        return [
            sorted((one, other), key=lambda edition: edition.medium == "online")
            if other and (back := self._best(other)) and back.id == one.id
            else [one]
            for one, other in zip(editions, chosen, strict=True)
        ]

    def predecessor(self, row: Sequence[Edition]) -> Edition | None:
        """A run of titles often keeps one ISSN, so an ISSN counts only if a single other serial has it."""
        own = [one.id for one in row]
        for key in chain.from_iterable(one.earlier for one in reversed(row)):
            found = [
                one for one in self._by_key[key] if key in (*one.names, *one.issns) and one.id not in own
            ]
            if len(found) == 1:
                return found[0]
        return None

    def unheld_parallel_issn(self, row: Sequence[Edition]) -> str:
        for one in row:
            number = one.parallel_issns.get(OTHER_MEDIUM.get(one.medium, ""))
            lacking = not any(other.issns for other in row if other is not one)
            if number and lacking and not any(number in held.issns for held in self._by_key[number]):
                return number
        return ""


def titles_of(
    batch: Sequence[Edition], find: Finder, exported: Callable[[list[int]], Iterable[int]]
) -> Iterator[Title]:
    """A pair comes with the first of its editions that is exported. ``exported`` picks those from ids."""
    around = _Surroundings(find)
    rows = around.rows(batch)
    before = [min(other.id for other in row) for row in rows]
    written = set(exported([first for one, first in zip(batch, before, strict=True) if first < one.id]))
    rows = [
        row
        for one, first, row in zip(batch, before, rows, strict=True)
        if first == one.id or first not in written
    ]
    around.fetch(key for row in rows for one in row for key in one.earlier)
    earlier = [around.predecessor(row) for row in rows]
    earlier_rows = iter(around.rows([one for one in earlier if one]))
    for row, predecessor in zip(rows, earlier, strict=True):
        yield Title(row, around.unheld_parallel_issn(row), next(earlier_rows)[-1] if predecessor else None)


def titles_in_file(items: Iterable[Item]) -> Iterator[Title]:
    """Editions may lie far apart in a file, so they wait in a temporary index on disk."""
    with closing(sqlite3.connect("", check_same_thread=False)) as index:
        index.execute("CREATE TABLE edition (id INTEGER PRIMARY KEY, identity TEXT UNIQUE, facts BLOB)")
        index.execute("CREATE TABLE keyed (key TEXT, id INTEGER, PRIMARY KEY (key, id)) WITHOUT ROWID")
        for position, item in enumerate(items):
            one = edition_of(position, item)
            # A list repeats a serial for each span of its coverage.
            identity = " ".join([one.number, *one.issns]) if one.number else None
            values = (position, identity, orjson.dumps(list(one)))
            if index.execute("INSERT OR IGNORE INTO edition VALUES (?, ?, ?)", values).rowcount:
                index.executemany("INSERT INTO keyed VALUES (?, ?)", [(key, position) for key in one.keys])

        def find(keys: Collection[str]) -> Iterable[Edition]:
            query = "SELECT id, facts FROM keyed JOIN edition USING (id) WHERE key = ?"
            found = dict(chain.from_iterable(index.execute(query, [key]) for key in keys))
            return [Edition(*orjson.loads(facts)) for facts in found.values()]

        every = index.execute("SELECT facts FROM edition ORDER BY id")
        while batch := every.fetchmany(BATCH):
            yield from titles_of([Edition(*orjson.loads(facts)) for [facts] in batch], find, lambda ids: ids)
