"""Who makes a change (``Actor``), and whether their rights allow it."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser, Permission

from catalog.record import Field, Record, description, original_script, record_type, tags
from catalog.record.authorised import authorisations
from catalog.record.messages import gettext_noop
from catalog.store.pending import PendingChange
from catalog.store.refusals import NotAllowedError


@dataclass(frozen=True)
class Actor:
    name: str
    user_id: int | None = None
    _: KW_ONLY
    may_add: bool = False
    may_change: bool = False
    may_delete: bool = False
    #: May enter, correct and remove field 2005.
    may_authorise: bool = False

    @classmethod
    def of(cls, user: AbstractBaseUser | AnonymousUser) -> Actor:
        if not user.is_active:
            return cls(user.get_username())
        # Rights come from roles alone. Django would give a superuser every one, field 2005 included.
        granted = set(
            Permission.objects.filter(group__user=user.pk, content_type__app_label="catalog").values_list(
                "codename", flat=True
            )
        )
        return cls(
            user.get_username(),
            user.pk,
            may_add="add_serial" in granted,
            may_change="change_serial" in granted,
            may_delete="delete_serial" in granted,
            may_authorise="change_authorisedissn" in granted,
        )

    @classmethod
    def operator(cls) -> Actor:
        """The command line. The brackets keep the name apart from every account's."""
        return cls("(operator)", may_add=True, may_change=True, may_delete=True, may_authorise=True)


def cataloguing_refusal(actor: Actor, pending: PendingChange) -> NotAllowedError | None:
    if pending.change.delete or pending.change.restore:
        allowed = actor.may_delete
    else:
        allowed = actor.may_change if pending.existing else actor.may_add
    if allowed:
        return None
    return NotAllowedError(gettext_noop("Your role does not allow you to change the catalogue."))


def _statuses(record: Record) -> list[str]:
    return [description.status_of(entry, record) for entry in authorisations(record) if entry.issn]


def _centres_own(record: Record) -> list[Field]:
    """A carried 880 for 222 would go out as the original script of the centre's key title."""
    found = list(record.all(tags.AUTHORISED_ISSN))
    return found and found + original_script.carried_key_titles(record)


def changes_medium_of_issn(before: Record, after: Record) -> bool:
    """An ISSN stands for one medium. Supplying a medium that was unknown changes none."""
    if record_type.medium(before) in (record_type.medium(after), "unknown"):
        return False
    return any(entry.issn and entry.authorised for entry in authorisations(before))


def authorising_refusal(actor: Actor, pending: PendingChange) -> NotAllowedError | None:
    if actor.may_authorise:
        return None
    before, after = pending.live_before, pending.live_after
    if _centres_own(before) == _centres_own(after):
        if changes_medium_of_issn(before, after):
            return NotAllowedError(
                gettext_noop(
                    "An ISSN stands for one medium, so only the ISSN centre may change the medium in "
                    "field 0500. Another medium needs a record of its own."
                )
            )
        if _statuses(before) == _statuses(after):
            return None
        return NotAllowedError(
            gettext_noop(
                "The status in field 0500 says whether this ISSN is provisional or suppressed. "
                "Only the ISSN centre may change that."
            )
        )
    if pending.change.delete or pending.change.restore:
        return NotAllowedError(
            gettext_noop(
                "This serial has a field 2005, so only the ISSN centre may delete, merge or restore it."
            )
        )
    return NotAllowedError(gettext_noop("Only the ISSN centre may enter, change or remove field 2005."))
