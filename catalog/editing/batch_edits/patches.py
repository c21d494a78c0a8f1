"""The difference between two records, as whole fields. It is what a preview promises and an undo reverses."""

from typing import NamedTuple

from catalog.formats.pica import normalized
from catalog.record import Record
from catalog.record.value import PICA_ORDER


def _only(record: Record, tags: set[str]) -> Record:
    return Record(sorted((field for field in record if field.tag in tags), key=PICA_ORDER))


class Patch(NamedTuple):
    """Each side has all the fields of the tags that differ, and no others."""

    before: Record
    after: Record

    @classmethod
    def between(cls, before: Record, after: Record) -> "Patch":
        tags = {tag for tag in cls(before, after).tags if list(before.all(tag)) != list(after.all(tag))}
        return cls(_only(before, tags), _only(after, tags))

    @classmethod
    def loaded(cls, stored: list[str]) -> "Patch":
        return cls(*map(normalized.deserialise, stored or ["", ""]))

    def stored(self) -> list[str]:
        return [normalized.serialise(side) for side in self] if self.tags else []

    @property
    def tags(self) -> set[str]:
        return {*self.before.by_tag(), *self.after.by_tag()}

    @property
    def inverse(self) -> "Patch":
        return Patch(self.after, self.before)

    def fits(self, record: Record) -> bool:
        """The record has these fields as the patch expects them."""
        return _only(record, self.tags) == self.before

    def apply(self, record: Record) -> Record:
        return record.without(*self.tags).add(*self.after)

    def then(self, later: "Patch") -> "Patch":
        """Both as one. Where someone else changed a field between them, only the later change counts."""
        overtaken = {
            tag for tag in self.tags & later.tags if list(self.after.all(tag)) != list(later.before.all(tag))
        }
        kept = self.tags - overtaken
        before = later.before.without(*kept).add(*_only(self.before, kept))
        return Patch.between(before, self.after.without(*later.tags).add(*later.after))
