"""Title histories for tests. Each link is held by one side only, as in imported data."""

from catalog.models import Serial
from tests.records import imported, legacy, record_of


def _lines(number, earlier=(), later=(), years=""):
    return [
        f"0100 {number:09d}",
        *([f"1100 {years}"] if years else []),
        f"4000 Title {number}",
        *(f"4244 f#Vorg.!{other:09d}!Title {other}" for other in earlier),
        *(f"4244 s#Forts.!{other:09d}!Title {other}" for other in later),
    ]


def title(number, *lines, **facts):
    return legacy(*_lines(number, **facts), *lines)


def chain(length):
    records = [
        record_of(*_lines(at, earlier=[at - 1] if at > 1 else [], years=f"{1800 + at}$b{1801 + at}"))
        for at in range(1, length + 1)
    ]
    return list(Serial.objects.filter(pk__in=[one.serial_id for one in imported(*records)]).order_by("pk"))
