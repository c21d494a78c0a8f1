"""Why the centre's operations are refused, beyond the write path's own reasons."""

from collections.abc import Sequence

from catalog import store
from catalog.models import AuthorisedIssn, Serial
from catalog.record.messages import gettext_noop
from catalog.store.uniqueness import KEY_TITLE_TAKEN


def require_centre(actor: store.Actor) -> None:
    if not actor.may_authorise:
        raise store.NotAllowedError(gettext_noop("Only the ISSN centre may do this."))


class InvalidRequestError(store.RefusedError):
    """One of the values given cannot be used. ``parameter`` names it."""

    def __init__(self, parameter: str, template: str, **params: object) -> None:
        super().__init__(template, **params)
        self.parameter = parameter


class NoNumberLeftError(store.ConflictError):
    def __init__(self) -> None:
        super().__init__(
            gettext_noop("No free ISSN is left. Register a new block from the International Centre.")
        )


class KeyTitleTakenError(store.ConflictError):
    def __init__(self, holder: AuthorisedIssn, qualifiers: Sequence[str]) -> None:
        super().__init__(
            KEY_TITLE_TAKEN.template,
            key_title=holder.shown_key_title,
            issn=holder.issn,
        )
        self.holder = holder
        #: Qualifiers that would make the key title unique.
        self.qualifiers = qualifiers


class KeyTitleTwiceError(store.ConflictError):
    def __init__(self, key_title: str, other: Serial, qualifiers: Sequence[str]) -> None:
        super().__init__(
            gettext_noop("Serial %(id)s of this selection would get the key title “%(key_title)s” too."),
            key_title=key_title,
            id=other.pk,
        )
        self.other = other
        self.qualifiers = qualifiers


class AlreadyAssignedError(store.ConflictError):
    def __init__(self, issn: str) -> None:
        super().__init__(
            gettext_noop(
                "This serial has the valid ISSN %(issn)s. For another, say in which year that one ends."
            ),
            issn=issn,
        )


class ChoiceNeededError(store.ConflictError):
    def __init__(self, issn_ls: Sequence[str]) -> None:
        super().__init__(
            gettext_noop("These editions have different ISSN-Ls. Choose one of: %(choices)s."),
            choices=", ".join(issn_ls),
        )
        self.issn_ls = issn_ls
