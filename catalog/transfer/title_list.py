"""A search's hits as the rows of a title list, each with its other edition, even if that is no hit."""

from collections.abc import Collection, Iterable, Iterator
from itertools import islice

from django.db.models import Q

from catalog.formats.tables.editions import BATCH, Edition, Title, edition_of, titles_of
from catalog.models import Link, SearchKey, Serial
from catalog.record import indexes, indexing, issn
from catalog.record.links import Relation
from catalog.search.results import Search


class _Register:
    """Finds editions for one batch, and reads each record only once."""

    def __init__(self) -> None:
        self._known: dict[int, Edition] = {}

    def editions(self, serials: Iterable[Serial]) -> list[Edition]:
        new = {serial.pk: edition_of(serial.pk, serial.item(staff=False)) for serial in serials}
        # A link may still name a serial that was merged into one of these.
        merged = Serial.objects.filter(merged_into__in=list(new))
        for survivor, *names in merged.values_list("merged_into", "zdb_id", "address"):
            new[survivor].names.extend(filter(None, names))
        self._known |= new
        return list(new.values())

    def find(self, keys: Collection[str]) -> list[Edition]:
        names = list(keys)
        numbers = [indexing.number_key(key) for key in keys if issn.is_valid(key)]
        named = Serial.objects.filter(Q(zdb_id__any_of=names) | Q(address__any_of=names))
        holding = SearchKey.objects.filter(index=indexes.ISSN.stored_key, value__any_of=numbers)
        linking = Link.objects.filter(
            Q(target_zdb_id__any_of=names) | Q(target_address__any_of=names) | Q(target_issn__any_of=numbers),
            relation=Relation.PARALLEL.value,
        )
        ids = {survivor or pk for pk, survivor in named.values_list("id", "merged_into")}
        ids.update(holding.values_list("serial", flat=True), linking.values_list("serial", flat=True))
        if missing := ids - self._known.keys():
            self.editions(Serial.objects.live().filter(id__any_of=list(missing)))
        return [self._known[pk] for pk in ids if pk in self._known]


def titles(search: Search) -> Iterator[Title]:
    def hits_among(ids: list[int]) -> Iterable[int]:
        return search.serials.filter(id__any_of=ids).order_by().values_list("id", flat=True)

    hits = search.every_serial()
    while batch := (register := _Register()).editions(islice(hits, BATCH)):
        yield from titles_of(batch, register.find, hits_among)
