"""What the tables of the write path have in common."""

from typing import Any, NoReturn

from django.db import models

from catalog.formats.pica import normalized
from catalog.record import Record


class WrittenByStore(models.Model):
    """A row saved on its own would bypass rights, rules and history, so that is refused."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(f"{type(self).__name__} is written only by catalog.store.")

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(f"{type(self).__name__} is written only by catalog.store.")


class HoldsRecord(WrittenByStore):
    #: Normalized PICA+: a third of the size of JSON, and several times faster to write.
    content = models.TextField()

    _parsed: tuple[str, Record] | None = None

    class Meta:
        abstract = True

    @property
    def record(self) -> Record:
        """What ``content`` says now. It is parsed again only when that has changed."""
        content = self.content
        if self._parsed is None or self._parsed[0] != content:
            self._parsed = content, normalized.deserialise(content)
        return self._parsed[1]
