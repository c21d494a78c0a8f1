"""Records for tests, written as PICA3."""

from catalog import store
from catalog.formats.pica import pica3
from catalog.models import Serial
from catalog.record import rules
from catalog.record.tidying import tidy


def record_of(*lines, record_type="Abvz", title="Testzeitschrift"):
    """A record of these lines, with a record type and a title unless the lines bring their own."""
    given = {line[:4] for text in lines for line in text.split("\n")}
    head = [f"0500 {record_type}"] if "0500" not in given and record_type else []
    tail = [f"4000 {title}"] if "4000" not in given and title else []
    entry = pica3.read_text("\n".join([*head, *lines, *tail]))
    assert not entry.findings, entry.findings
    return entry.record


def lines_of(record):
    return pica3.write_record(pica3.in_pica3_order(record)).splitlines()


def rules_broken(*lines, **options):
    return [finding.rule for finding in rules.check(tidy(record_of(*lines, **options)))]


def stored(*lines, **options):
    """A serial saved by the operator."""
    return store.save(store.Actor.operator(), record_of(*lines, **options))


def imported(*records, actor=None, **options):
    """The outcomes of importing these records, which may break rules."""
    run = store.ImportRun(**options)
    return store.write(actor or store.Actor.operator(), [store.Change(record, run=run) for record in records])


def legacy(*lines, **options):
    """A serial that an import let in."""
    [outcome] = imported(record_of(*lines, **options))
    return Serial.objects.get(pk=outcome.serial_id)
