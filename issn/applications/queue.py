"""Finding applications, and sharing the work on them: who has which, and notes among staff."""

import operator
import re
from functools import reduce

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.http import QueryDict

from catalog import store
from catalog.record import issn
from catalog.record.messages import gettext_noop
from catalog.web import parameters
from catalog.web.text_fields import LineField
from issn.models.applications import Application, Publication

#: Values of the assignee filter. Any other is a user name.
MINE, NOBODY = "mine", "nobody"
ALL = "all"
STATES = [*Application.State.values, ALL]
SORTS = ["oldest", "newest"]
_MOST_WORDS = 10
_LONGEST_SEARCH = 300


def with_details() -> QuerySet[Application]:
    return Application.objects.prefetch_related(
        "publications__granted__serial__merged_into", "exchanges", "files"
    )


def for_centre() -> QuerySet[Application]:
    applications = with_details().select_related("assignee").prefetch_related("notes", "corrections")
    return applications.annotate(is_taken=Exists(staff().filter(pk=OuterRef("assignee"))))


def in_state(state: str) -> QuerySet[Application]:
    return for_centre() if state == ALL else for_centre().filter(state=state)


def state_and_order(query: QueryDict) -> tuple[str, bool]:
    """The state to list, and whether the newest come first. A search covers every state by default."""
    state = parameters.choice(query, "state", STATES)
    state = state or (ALL if query.get("q", "").strip() else Application.State.OPEN)
    sort = parameters.choice(query, "sort", SORTS)
    return state, sort == "newest" if sort else state not in Application.UNDECIDED


def counts() -> dict[str, int]:
    """Of undecided applications, by state."""
    undecided = Application.objects.filter(state__in=Application.UNDECIDED)
    return dict.fromkeys(Application.UNDECIDED, 0) | by_state(undecided)


def by_state(applications: QuerySet[Application]) -> dict[str, int]:
    return dict(applications.values_list("state").annotate(Count("id")))


def staff() -> QuerySet[User]:
    """Those who can work on an application."""
    users = User.objects.filter(is_active=True, groups__permissions__codename="change_authorisedissn")
    return users.distinct().order_by("username")


def _containing(word: str, *fields: str) -> Q:
    # Both cases are spelt out, because a database with the C locale folds only ASCII letters.
    pattern = "".join(
        f"[{char}{char.swapcase()[0]}]" if char.isalpha() and len(char.swapcase()) == 1 else re.escape(char)
        for char in word
    )
    return reduce(operator.or_, (Q(**{f"{field}__regex": pattern}) for field in fields))


def _with_publication(condition: Q) -> Q:
    return Q(pk__in=Publication.objects.filter(condition).values("application"))


def _matching(text: str) -> Q:
    text = LineField().to_python(text[:_LONGEST_SEARCH])
    found = Q()
    for word in text.split()[:_MOST_WORDS]:
        in_title = _with_publication(_containing(word, "title", "earlier_title", "other_edition_title"))
        found &= _containing(word, "publisher", "contact", "email") | in_title
    if number := issn.read(text):
        found |= _with_publication(
            Q(granted__issn=number) | Q(earlier_issn=number) | Q(other_edition_issn=number)
        )
    if digits := re.fullmatch("#?([0-9]{1,18})", text):
        found |= Q(pk=int(digits[1]))
    return found


def wanted(actor: store.Actor, text: str, assignee: str) -> Q:
    """An application counts as nobody's once its assignee has lost the account or the role."""
    found = _matching(text)
    if assignee == NOBODY:
        return found & ~Q(pk__in=Application.objects.filter(assignee__in=staff()))
    name = actor.name if assignee == MINE else LineField().to_python(assignee)
    return found & Q(assignee__username=name) if name else found


@transaction.atomic
def assign(application_id: int, user: User | None, *, seen: str | None = None) -> None:
    """``seen`` names whose it was when the page was shown, so that two people cannot both take it."""
    application = Application.objects.select_for_update().get(pk=application_id)
    present = application.assignee.username if application.assignee else ""
    if seen not in (None, present) and user != application.assignee:
        raise store.ConflictError(gettext_noop("Someone has just changed who works on this application."))
    application.assignee = user
    application.save(update_fields=["assignee"])


@transaction.atomic
def add_note(actor: store.Actor, application_id: int, text: str) -> None:
    application = Application.objects.select_for_update().get(pk=application_id)
    last = application.notes.last()
    # A double click saves one note.
    if not last or (last.actor, last.text) != (actor.name, text):
        application.notes.create(text=text, actor=actor.name)
