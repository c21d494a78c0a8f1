"""One serial's major title change: a new record with a new ISSN takes over from the old one."""

from collections.abc import Sequence

from catalog import store
from catalog.editing import new_records
from catalog.editing.batch import fetch
from catalog.models import Serial
from catalog.record import Field, Record, description, identifiers, period, tags, titles
from catalog.record.links import Relation
from catalog.record.messages import gettext_noop
from catalog.record.titles import mark_article
from catalog.search.links import editions, neighbours
from catalog.store import links
from catalog.store.drafts import draft_edit
from issn.numbers.assignment import check_year, requesting_issn, with_validity_ended
from issn.numbers.idempotency import Assignment, IdempotentRequest
from issn.refusals import InvalidRequestError, require_centre


def successor_record(old: Record, title: str, year: int) -> Record:
    language = next(iter(description.languages(old)), "")
    return new_records.for_successor(old).add(
        Field(tags.TITLE, (("a", mark_article(titles.from_typed(title.strip()), language)),)),
        Field(tags.YEARS, (("a", str(year)),)),
    )


def ended(record: Record, year: int) -> Record:
    """Close a title and the validity of its ISSN in ``year``. A last year that is on record stays."""
    if description.years(record)[1] is None:
        record = period.with_years(record, b=str(year), s="")
    return with_validity_ended(record, year)


def renamed_editions(others: Sequence[Serial], title: str) -> list[Serial]:
    """The successors of an old title's other editions, if they have made the same change already."""
    wanted = titles.words(title)
    found = neighbours(others).values()
    return [
        one
        for some in found
        for relation, one in some
        if relation is Relation.LATER and titles.words(one.title) == wanted
    ]


def change_title(
    actor: store.Actor,
    serial_id: int,
    title: str,
    year: int,
    key_title: str | None = None,
    qualifier: str | None = None,
    provisional: bool = False,
    *,
    last_year: int | None = None,
    version: int | None = None,
    idempotency_key: str | None = None,
) -> Assignment:
    """The new title starts in ``year``. The old one ends in ``last_year``, by default the year before."""
    require_centre(actor)
    request = IdempotentRequest(
        actor,
        idempotency_key,
        ("title change", serial_id, title, year, key_title, qualifier, provisional, last_year),
    )
    with store.writing():
        if earlier := request.earlier_result():
            return earlier
        if not title.strip():
            raise InvalidRequestError("title", gettext_noop("Give the new title."))
        check_year(year, "year")
        old = fetch(serial_id, version)
        first_year = description.years(old.record)[0] or 0
        end = max(year - 1, first_year) if last_year is None else last_year
        if not first_year <= end <= year:
            parameter = "year" if last_year is None else "last_year"
            raise InvalidRequestError(
                parameter,
                gettext_noop("The old title must end between its own first year and the new title's."),
            )
        check_year(end, "last_year")

        record = requesting_issn(
            successor_record(old.record, title, year),
            key_title,
            qualifier,
            provisional=provisional,
            valid_from=year,
        )
        source = identifiers.source(record)
        record = links.with_link(record, source, old, Relation.EARLIER)
        for edition in renamed_editions(editions(old)[1:], title):
            record = links.with_side(record, source, edition, Relation.PARALLEL)
        # The old title gets its link together with its last year, so that its history shows one change.
        new = draft_edit(record)
        ceased = links.with_link(
            ended(old.record, end), old.source, links.unsaved_serial(new), Relation.LATER
        )
        created, _ = store.write_all(actor, [store.Change(new), store.Change(ceased, old.pk, old.version)])
        return request.finish(created)
