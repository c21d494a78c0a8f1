"""What a new serial starts from. Each template can be saved as soon as it has a title."""

from typing import NamedTuple

from catalog.record import Field, Record, record_type, tags
from catalog.record.messages import gettext_noop
from catalog.record.record_type import new_record


class Template(NamedTuple):
    label: str
    record: Record


BLANK = record_type.with_code(Record(), "Abxz")

TEMPLATES = {
    "print-journal": Template(gettext_noop("Print journal"), new_record("print")),
    "online-journal": Template(gettext_noop("Online journal"), new_record("online")),
    "series": Template(gettext_noop("Series"), new_record("print", "d")),
    "loose-leaf": Template(
        gettext_noop("Loose-leaf work"), new_record("print", "c").add(Field(tags.CODES, (("a", "lo"),)))
    ),
}
