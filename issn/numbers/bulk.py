"""Assigning, authorising and confirming the ISSNs of many serials: with a preview, and all or none."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from itertools import permutations
from typing import NamedTuple

from catalog import store
from catalog.models import Serial
from catalog.record import Record, description, fields, heading, record_type, titles
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.links import Relation
from catalog.record.messages import Message, counted, gettext_noop
from catalog.record.rules import Finding, Level
from catalog.store.links import with_side
from issn.letters import outbox
from issn.models import Letter
from issn.numbers import assignment, issn_l, key_titles, life_cycle
from issn.numbers.idempotency import IdempotentRequest
from issn.refusals import InvalidRequestError, NoNumberLeftError, require_centre

#: All other writing waits while these are saved.
MOST_AT_ONCE = 1_000

_STATED = gettext_noop(
    "The record already states ISSN %(issn)s in field 2010. "
    "If another centre assigned it to this title and medium, the serial needs no new one."
)
_GENERATED = gettext_noop(
    "The record has the machine-generated ISSN %(issn)s. "
    "If that is the serial's number, authorise it instead of assigning a new one."
)


class Wanted(NamedTuple):
    """One serial of a request. A key title or qualifier that is None is proposed."""

    serial_id: int
    #: The version that the user saw, if it matters.
    version: int | None = None
    key_title: str | None = None
    qualifier: str | None = None


class Addressee(NamedTuple):
    recipient: str
    language: str
    contact: str = ""


@dataclass
class Row:
    """What becomes of one serial."""

    wanted: Wanted
    #: None if there is no such serial.
    serial: Serial | None
    refusal: store.RefusedError | None = None
    #: The serial is not one for this action, whatever is typed.
    unfit: bool = False
    choice: key_titles.Choice | None = None
    #: Reasons to think that it needs no new number.
    doubts: list[Message] = field(default_factory=list)
    #: Its editions in this selection that it is not linked to yet.
    to_link: list[Serial] = field(default_factory=list)
    issn: str = ""
    #: The 2005 with that number afterwards. By the time of a retry, it may be gone.
    entry: Authorisation | None = None
    #: The write path's, such as that a key title was romanised by machine.
    findings: list[Finding] = field(default_factory=list)

    @property
    def warnings(self) -> list[Message]:
        return [*self.doubts, *(one.message for one in self.findings if one.level is Level.WARNING)]


@dataclass
class Result:
    rows: list[Row]
    #: An earlier request with the same idempotency key did the work.
    repeated: bool = False
    letter: Letter | None = None

    @property
    def refused(self) -> list[Row]:
        return [row for row in self.rows if row.refusal]

    @property
    def lacking_numbers(self) -> int:
        return sum(isinstance(row.refusal, NoNumberLeftError) for row in self.rows)


class SelectionRefusedError(store.ConflictError):
    def __init__(self, result: Result) -> None:
        refused = result.refused
        super().__init__(
            gettext_noop("Nothing was changed. Refused: %(count)s of %(total)s. Serial %(id)s: %(cause)s"),
            count=counted(len(refused)),
            total=counted(len(result.rows)),
            id=refused[0].wanted.serial_id,
            cause=refused[0].refusal and refused[0].refusal.message,
        )
        self.result = result


#: Says why a serial is unfit for an action, if it is.
_Test = Callable[[Record], store.RefusedError | None]
#: Gives the records to save for these rows, and may refuse rows.
_Edit = Callable[[dict[Serial, Row]], dict[Serial, Record]]


def _check_ids(ids: Sequence[int]) -> None:
    if not ids:
        raise InvalidRequestError("serial_ids", gettext_noop("Select at least one serial."))
    if len(ids) > MOST_AT_ONCE:
        message = gettext_noop("This action takes up to %(count)s serials at once. Select fewer.")
        raise InvalidRequestError("serial_ids", message, count=counted(MOST_AT_ONCE))
    if len(set(ids)) < len(ids):
        twice = next(pk for pk in ids if ids.count(pk) > 1)
        raise InvalidRequestError("serial_ids", gettext_noop("Serial %(id)s is named twice."), id=twice)


def _rows(wanted: Sequence[Wanted], test: _Test) -> Iterator[Row]:
    serials = Serial.objects.live().defer("words").in_bulk([one.serial_id for one in wanted])
    for one in wanted:
        if (serial := serials.get(one.serial_id)) is None:
            gone = store.NotFoundError(gettext_noop("There is no serial %(id)s."), id=one.serial_id)
            yield Row(one, None, gone, unfit=True)
        elif refusal := test(serial.record):
            yield Row(one, serial, refusal, unfit=True)
        else:
            is_stale = one.version not in (None, serial.version)
            yield Row(one, serial, store.StaleVersionError(serial.version) if is_stale else None)


def _entry(record: Record, number: str) -> Authorisation | None:
    return next((entry for entry in authorisations(record) if entry.issn == number), None)


def _carry_out(
    actor: store.Actor, wanted: Sequence[Wanted], test: _Test, edit: _Edit, *, dry_run: bool
) -> Result:
    result = Result(list(_rows(wanted, test)))
    rows = {row.serial: row for row in result.rows if row.serial and not row.unfit}
    records = {serial: record for serial, record in edit(rows).items() if not rows[serial].refusal}
    changes = [store.Change(record, serial.pk, serial.version) for serial, record in records.items()]
    # After a refusal the others are still tried, so that one answer names every cause.
    outcomes = store.write(actor, changes, dry_run=dry_run or bool(result.refused))
    for serial, outcome in zip(records, outcomes, strict=True):
        row = rows[serial]
        row.refusal, row.issn = outcome.refusal, next(iter(outcome.assigned), row.issn)
        row.findings = outcome.findings
        row.entry = _entry(outcome.after if outcome.content_after else serial.record, row.issn)
    if result.refused and not dry_run:
        raise SelectionRefusedError(result)
    return result


def _run(
    request: IdempotentRequest, wanted: Sequence[Wanted], test: _Test, edit: _Edit, *, dry_run: bool
) -> Result:
    require_centre(request.actor)
    _check_ids([one.serial_id for one in wanted])
    if dry_run:
        return _carry_out(request.actor, wanted, test, edit, dry_run=True)
    with store.writing():
        if request.earlier_result():
            rows = [
                Row(one, done.serial, issn=done.issn, entry=_entry(done.serial.record, done.issn))
                for one, done in zip(wanted, request.remembered(len(wanted)), strict=True)
            ]
            return Result(rows, repeated=True)
        result = _carry_out(request.actor, wanted, test, edit, dry_run=False)
        request.remember_all([(row.issn, row.wanted.serial_id) for row in result.rows])
        return result


def _content(wanted: Sequence[Wanted]) -> list[tuple[object, ...]]:
    """What a retry must repeat. Not the versions, which the first request has changed."""
    return [(one.serial_id, one.key_title, one.qualifier) for one in wanted]


def _edits(rows: dict[Serial, Row]) -> list[issn_l.Edit]:
    return [issn_l.Edit(serial.record, serial.source, serial.pk) for serial in rows]


def _choose_key_titles(rows: dict[Serial, Row], *, resolve: bool) -> dict[Serial, key_titles.Choice]:
    choices = {}
    for (serial, row), editions in zip(rows.items(), issn_l.editions_of(_edits(rows)), strict=True):
        choices[serial] = row.choice = key_titles.Choice(serial, row.wanted.key_title, row.wanted.qualifier)
        row.choice.editions = editions
    key_titles.choose_together(list(choices.values()), resolve=resolve)
    for serial, row in rows.items():
        row.refusal = row.refusal or choices[serial].clash
    return choices


def _unfit_for_a_number(record: Record) -> store.RefusedError | None:
    if valid := [entry.issn for entry in authorisations(record) if entry.is_open]:
        return store.ConflictError(gettext_noop("This serial has the valid ISSN %(issn)s."), issn=valid[0])
    if not fields.AUTHORISED_ISSN.allowed_in(record):
        message = gettext_noop("A record of type %(type)s cannot have an authorised ISSN.")
        return store.ConflictError(message, type=record_type.code(record))
    return None


def _generated(record: Record) -> list[Authorisation]:
    return [entry for entry in authorisations(record) if entry.issn and not entry.authorised]


def _doubts(record: Record) -> list[Message]:
    entries = {entry.issn for entry in authorisations(record)}
    stated = [number for number in description.citable_issns(record) if number not in entries]
    return [
        *(Message(_GENERATED, {"issn": entry.issn}) for entry in _generated(record)),
        *(Message(_STATED, {"issn": number}) for number in stated),
    ]


def look_like_editions(records: Sequence[Record]) -> bool:
    """Whether they agree in title and publisher, name no two places, and differ in medium."""
    named = {titles.key_title_identity(key_titles.propose(record)) for record in records}
    publishers = {tuple(titles.words(heading.known(description.publisher(one)))) for one in records}
    places = {tuple(titles.words(heading.known(description.place(one)))) for one in records} - {()}
    if publishers == {()} and heading.is_generic(heading.full_title(records[0])):
        return False
    media = set(map(record_type.medium, records))
    return len(named) == len(publishers) == 1 and len(places) < 2 and len(media) == len(records) > 1


def _unlinked_editions(choices: Sequence[key_titles.Choice]) -> list[list[Serial]]:
    """Among the serials that have no edition on record."""
    groups = defaultdict(list)
    for serial in (choice.serial for choice in choices if not choice.editions):
        title = titles.key_title_identity(key_titles.propose(serial.record))
        groups[title, *titles.words(heading.known(description.publisher(serial.record)))].append(serial)
    return [group for group in groups.values() if look_like_editions([one.record for one in group])]


def _with_numbers(
    rows: dict[Serial, Row], *, provisional: bool | None, link_editions: bool, resolve: bool
) -> dict[Serial, Record]:
    choices = _choose_key_titles(rows, resolve=resolve)
    records = {}
    for serial, choice in choices.items():
        rows[serial].doubts = _doubts(serial.record)
        records[serial] = assignment.with_request(
            serial.record, choice.key_title, choice.qualifier, provisional=provisional
        )
    for group in _unlinked_editions(list(choices.values())):
        for serial, other in permutations(group, 2):
            rows[serial].to_link.append(other)
            if link_editions:
                records[serial] = with_side(records[serial], serial.source, other, Relation.PARALLEL)
    return records


def assign(
    actor: store.Actor,
    wanted: Sequence[Wanted],
    *,
    provisional: bool | None = None,
    link_editions: bool = True,
    letter: Addressee | None = None,
    dry_run: bool = False,
    resolve_clashes: bool = False,
    idempotency_key: str | None = None,
) -> Result:
    """The next free numbers, in the order asked, and one letter with them all.

    A dry run reserves nothing and raises no ``SelectionRefusedError``: its rows have the refusals.
    """
    content = ("assign all", _content(wanted), provisional, link_editions, tuple(letter or ()))
    request = IdempotentRequest(actor, idempotency_key, content)
    edit = partial(
        _with_numbers, provisional=provisional, link_editions=link_editions, resolve=resolve_clashes
    )
    with nullcontext() if dry_run else store.writing():
        result = _run(request, wanted, _unfit_for_a_number, edit, dry_run=dry_run)
        if letter and not dry_run and not result.repeated:
            numbered = {row.issn: row.serial for row in result.rows if row.serial}
            result.letter = outbox.queue_all_assigned(numbered, **letter._asdict())
    return result


def _unfit_to_authorise(record: Record) -> store.RefusedError | None:
    if not (generated := _generated(record)):
        return store.ConflictError(gettext_noop("This serial has no machine-generated ISSN."))
    if len(generated) > 1:
        return store.ConflictError(
            gettext_noop("This serial has several machine-generated ISSNs. Choose one on its own page.")
        )
    return None


def _authorised(rows: dict[Serial, Row], *, resolve: bool) -> dict[Serial, Record]:
    issn_ls, records = issn_l.SharedIssnLs(_edits(rows)), {}
    for position, (serial, choice) in enumerate(_choose_key_titles(rows, resolve=resolve).items()):
        [entry] = _generated(serial.record)
        inherited = issn_ls.inherited(position)
        # Among editions that are all authorised only now, the first one's own number becomes the ISSN-L.
        waiting = [one for one in choice.editions if one in rows and one not in records]
        if waiting and waiting == choice.editions and not issn_l.choices(waiting):
            inherited = ""
        authorised = life_cycle.authorised_entry(
            serial.record, entry, choice.key_title, choice.qualifier, inherited
        )
        issn_ls.settle(position, authorised.issn_l)
        rows[serial].issn, records[serial] = entry.issn, serial.record.swap(entry.field, authorised.field)
    return records


def authorise(
    actor: store.Actor,
    wanted: Sequence[Wanted],
    *,
    dry_run: bool = False,
    resolve_clashes: bool = False,
    idempotency_key: str | None = None,
) -> Result:
    """Give each serial's machine-generated 2005 its key title and ISSN-L."""
    request = IdempotentRequest(actor, idempotency_key, ("authorise all", _content(wanted)))
    edit = partial(_authorised, resolve=resolve_clashes)
    return _run(request, wanted, _unfit_to_authorise, edit, dry_run=dry_run)


def _unfit_to_confirm(record: Record) -> store.RefusedError | None:
    match description.issn_status(record):
        case "provisional":
            return None
        case "authorised":
            return store.ConflictError(gettext_noop("This ISSN is confirmed already."))
        case "suppressed":
            return store.ConflictError(
                gettext_noop("This ISSN is suppressed. If the serial has appeared, confirm it on its page.")
            )
    return store.ConflictError(gettext_noop("This serial has no authorised ISSN."))


def _confirmed(rows: dict[Serial, Row]) -> dict[Serial, Record]:
    for serial, row in rows.items():
        row.issn = description.main_issn(serial.record)
    return {serial: record_type.with_status(serial.record, record_type.REGULAR) for serial in rows}


def confirm(
    actor: store.Actor, wanted: Sequence[Wanted], *, dry_run: bool = False, idempotency_key: str | None = None
) -> Result:
    """Confirm provisional ISSNs."""
    request = IdempotentRequest(actor, idempotency_key, ("confirm all", _content(wanted)))
    return _run(request, wanted, _unfit_to_confirm, _confirmed, dry_run=dry_run)
