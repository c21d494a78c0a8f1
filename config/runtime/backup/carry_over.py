"""What a restore must not undo: spent ids and ISSNs, revoked tokens, erased contact data, sent letters.

It is read from the register that is replaced, and applied to the restored one. The replaced register may
be a later or an earlier state of the backup's, or another altogether. So rows are matched by something
that no other register has (a digest, a token, the microsecond of creation), never by id alone.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from allauth.socialaccount.models import SocialAccount
from django.contrib.auth.models import User
from django.db import connection

from catalog import store
from catalog.accounts import second_factor
from catalog.accounts.models import ApiToken, SecondFactor
from catalog.editing.batch_edits.control import halt_after_restore
from catalog.models import HarvestSource
from catalog.store import recovery
from catalog.transfer.harvest.running import token_of
from config.runtime.backup.archive import Manifest, all_tables, last_ids
from issn.applications import correspondence
from issn.change_requests import handling
from issn.delivery import due
from issn.delivery import recovery as deliveries
from issn.evidence import files
from issn.letters import outbox
from issn.models import (
    Application,
    Block,
    Cancellation,
    Evidence,
    LedgerEntry,
    Letter,
    Publisher,
    Receipt,
    Reminder,
)
from issn.models.change_requests import ChangeRequest
from issn.numbers import ledger
from issn.publishers import contact_data
from issn.publishers import serials as published

#: Ids that are known outside, and how many to skip if those given since the backup are unknown.
ID_GAPS = {"catalog_serial": 10_000_000, "issn_application": 10_000, "issn_letter": 100_000}
HELD = "Held back: it was waiting when the backup was made, and may have been sent since."

_NOTE = "Spent before a backup was restored"
_BATCH = 2_000
_MAX_NAMES = 20
_DELIVERY_FIELDS = ("state", "recipient", "attempts", "next_attempt", "last_error", "sent", "sent_by")
# Their ids rise only by what people do, whereas permissions and content types are also made by migrations.
_TABLES_THAT_SHOW_AGE = (*ID_GAPS, "auth_user", "accounts_apitoken", "accounts_rolechange")


@dataclass
class Report:
    """Lines for the operator."""

    kept: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _add_count(lines: list[str], what: str, count: int) -> None:
    if count:
        lines.append(f"{what}: {count:,}.")


def _add_names(lines: list[str], what: str, items: Iterable[object]) -> None:
    if names := [str(thing) for thing in items]:
        more = f" and {len(names) - _MAX_NAMES:,} more" if len(names) > _MAX_NAMES else ""
        lines.append(f"{what}: {', '.join(names[:_MAX_NAMES])}{more}.")


def _permanence(entry: LedgerEntry) -> int:
    """A mere mention can be released, so a number that was given since must not fall back to one."""
    return 1 if ledger.is_mention(entry) else 2 if entry.origin == LedgerEntry.Origin.SEEN else 3


class ReplacedRegister:
    """The register as it is now. Make one in the transaction that then drops its tables."""

    def __init__(self) -> None:
        recovery.remember_serials()
        deliveries.remember()
        self._ids = last_ids(all_tables())
        users = User.objects.prefetch_related("groups", "user_permissions__content_type")
        self._users = {(user.pk, user.date_joined): user for user in users}
        self._links = list(SocialAccount.objects.all())
        self._factors = {factor.user_id: factor for factor in SecondFactor.objects.all()}
        self._tokens = ApiToken.objects.in_bulk(field_name="digest")
        self._applications = Application.objects.only("token", "erased", "decided").in_bulk(
            field_name="token"
        )
        self._change_requests = ChangeRequest.objects.only("key", "erased", "decided").in_bulk(
            field_name="key"
        )
        self._letters = {letter.message_id: letter for letter in Letter.objects.defer("subject", "body")}
        self._erased_publishers = dict(Publisher.objects.exclude(erased=None).values_list("uuid", "erased"))
        self._erased_files = list(Evidence.with_erased.filter(erased=True).values_list("key", flat=True))
        self._reminders = list(Reminder.objects.all())
        self._blocks = list(Block.objects.all())
        self._ledger = list(LedgerEntry.objects.all())
        self._cancelled = set(Cancellation.objects.values_list("issn", flat=True))
        self._receipts = list(Receipt.objects.all())
        self._report = Report()

    def carry_forward(self, manifest: Manifest, *, nothing_lost: bool) -> Report:
        """Call it once the backup is loaded and migrated."""
        comparison = recovery.compare_with_replaced()
        related = comparison.related or self._shares_people()
        # Only a later state of the backup's own register knows what has happened since.
        later = (
            related
            and not comparison.backup_has_later_versions
            and all(
                self._ids.get(table, 0) >= manifest["sequences"].get(table, 0)
                for table in _TABLES_THAT_SHOW_AGE
            )
        )
        self._carry_ids(leave_gaps=not (later or nothing_lost))
        self._carry_tokens()
        self._carry_letters(later=later, hold_unknown=not nothing_lost)
        self._carry_publisher_erasures()
        self._carry_erased_files()
        self._carry_erasures()
        self._carry_change_requests()
        _add_count(
            self._report.warnings, "Batch edits that were running and are halted", halt_after_restore()
        )
        if related:
            self._carry_serials(manifest["made"])
            self._carry_blocks()
            self._carry_receipts()
            self._carry_reminders()
            self._report_undone_decisions()
        elif self._ids.get("catalog_serial"):
            self._report.warnings.append(
                "The replaced register was another one. Its clients and harvesters must start afresh."
            )
        if later:
            self._carry_links()
            self._carry_second_factors()
            self._carry_accounts()
        elif not nothing_lost:
            self._report.warnings.append(
                "What happened after the backup is unknown here. Repeat any revocation of a token, "
                "change of a password or role, deactivation of an account and erasure of contact data."
            )
        self._report_unreadable_secrets()
        self._carry_ledger()
        if later:
            _add_count(self._report.kept, "Deliveries that stay in the history", deliveries.carry_over())
        if related:
            due.rebuild()
        return self._report

    def _shares_people(self) -> bool:
        users = User.objects.values_list("pk", "date_joined")
        tokens = Application.objects.values_list("token", flat=True)
        return not (self._users.keys().isdisjoint(users) and self._applications.keys().isdisjoint(tokens))

    def _carry_ids(self, *, leave_gaps: bool) -> None:
        restored = last_ids(all_tables())
        with connection.cursor() as cursor:
            for table in all_tables():
                gap = ID_GAPS.get(table, 0) if leave_gaps else 0
                if last := max(self._ids.get(table, 0), restored.get(table, 0) + gap):
                    cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [table, last])
                if gap and table == "catalog_serial":
                    self._report.kept.append(
                        f"New serials get ids from {last + 1}, clear of any given after the backup."
                    )

    def _carry_serials(self, made: str) -> None:
        undone = recovery.record_restore(store.Actor.operator(), made)
        _add_count(self._report.kept, "Serials set back to the backup, as a new version", undone.changed)
        _add_count(self._report.kept, "Serials that the backup lacks, now tombstones", undone.created)

    def _carry_tokens(self) -> None:
        revoked = 0
        for token in ApiToken.objects.all():
            if old := self._tokens.get(token.digest):
                revoked += bool(old.revoked_at and not token.revoked_at)
                token.revoked_at = token.revoked_at or old.revoked_at
                token.expires_at = min(filter(None, (token.expires_at, old.expires_at)), default=None)
                token.read_only |= old.read_only
                token.save()
        _add_count(self._report.kept, "Tokens that stay revoked", revoked)

    def _carry_links(self) -> None:
        """A link to the institution's log-in stands in for a password, so the newer state holds too."""
        known = {
            pk for pk, joined in User.objects.values_list("pk", "date_joined") if (pk, joined) in self._users
        }
        SocialAccount.objects.filter(user__in=known).delete()
        SocialAccount.objects.bulk_create(link for link in self._links if link.user_id in known)

    def _carry_second_factors(self) -> None:
        """The newer one holds, so that a lost phone stays shut out and a used code stays used."""
        changed = []
        for user in User.objects.order_by("username"):
            if (user.pk, user.date_joined) in self._users:
                newer = self._factors.get(user.pk)
                if newer != second_factor.factor_of(user):
                    changed.append(user)
                    SecondFactor.objects.filter(user=user).delete()
                if newer:
                    newer.save()
        _add_names(self._report.kept, "Accounts whose second factor stays as it was changed since", changed)

    def _report_unreadable_secrets(self) -> None:
        factors = SecondFactor.objects.select_related("user").order_by("user__username")
        _add_names(
            self._report.warnings,
            "The secret key is another one, so authenticator apps do not work. Bring back the old key, "
            "or use a recovery code or `keytitle reset_second_factor NAME` for",
            (factor for factor in factors if second_factor.key_of(factor) is None),
        )
        _add_names(
            self._report.warnings,
            "The secret key is another one, so enter the token again for these harvested sources",
            (source for source in HarvestSource.objects.order_by("pk") if token_of(source) is None),
        )

    def _carry_accounts(self) -> None:
        """Rights only shrink: one that was given since may be the very reason for the restore."""
        new_login, fewer_rights = [], []
        for user in User.objects.order_by("username"):
            if (old := self._users.pop((user.pk, user.date_joined), None)) is None:
                continue
            if (old.password, old.email) != (user.password, user.email):
                new_login.append(user)
            roles = list(user.groups.exclude(name__in=[group.name for group in old.groups.all()]))
            held = {permission.natural_key() for permission in old.user_permissions.all()}
            permissions = [one for one in user.user_permissions.all() if one.natural_key() not in held]
            flags = [
                name
                for name in ("is_active", "is_staff", "is_superuser")
                if getattr(user, name) and not getattr(old, name)
            ]
            if roles or permissions or flags:
                fewer_rights.append(user)
            for name in flags:
                setattr(user, name, False)
            # A link for a new password goes to the address, and ends with the next log-in.
            user.password, user.email, user.last_login = old.password, old.email, old.last_login
            user.save()
            if roles:
                user.groups.remove(*roles)
            user.user_permissions.remove(*permissions)
        _add_names(self._report.kept, "Accounts that keep their newer password or e-mail address", new_login)
        _add_names(self._report.kept, "Accounts that stay deactivated or without a role", fewer_rights)
        _add_names(self._report.warnings, "Accounts that the backup lacks", self._users.values())

    def _carry_letters(self, *, later: bool, hold_unknown: bool) -> None:
        closed = held = 0
        for letter in Letter.objects.filter(erased=False).defer("subject", "body"):
            old = self._letters.get(letter.message_id)
            if old and letter.unsent and (later or not old.unsent):
                closed += not old.unsent
                Letter.objects.filter(pk=letter.pk).update(
                    **{name: getattr(old, name) for name in _DELIVERY_FIELDS}
                )
            elif letter.state == Letter.State.WAITING and hold_unknown:
                held += Letter.objects.filter(pk=letter.pk).update(
                    state=Letter.State.REFUSED, last_error=HELD
                )
            if old and old.erased:
                outbox.erase_letter(letter.pk)
        _add_count(self._report.kept, "Letters that stay sent or stopped", closed)
        _add_count(
            self._report.warnings, "Letters held in the outbox, as they may have been sent since", held
        )

    def _carry_publisher_erasures(self) -> None:
        again = 0
        for publisher in Publisher.objects.live().filter(uuid__in=self._erased_publishers):
            at = self._erased_publishers[publisher.uuid]
            # Data that it was given after its erasure stays.
            if at and (publisher.erased is None or publisher.erased < at):
                contact_data.erase(publisher.pk, at)
                again += 1
        _add_count(self._report.kept, "Publishers whose contact data stays erased", again)

    def _carry_erasures(self) -> None:
        erased = [token for token, old in self._applications.items() if old.erased]
        found = list(Application.objects.filter(token__in=erased).values_list("pk", "token", "erased"))
        again = [(pk, token) for pk, token, at in found if at != self._applications[token].erased]
        for pk, token in again:
            correspondence.erase_contact(pk)
            Application.objects.filter(pk=pk).update(erased=self._applications[token].erased)
        _add_count(self._report.kept, "Applications whose contact data stays erased", len(again))

    def _carry_change_requests(self) -> None:
        erased, reopened = 0, []
        for one in ChangeRequest.objects.only("key", "erased", "decided").order_by("pk"):
            old = self._change_requests.get(one.key, one)
            if old.erased and not one.erased:
                handling.erase_sender(one.pk)
                erased += ChangeRequest.objects.filter(pk=one.pk).update(erased=old.erased)
            if old.decided and not one.decided:
                reopened.append(one.pk)
        _add_count(self._report.kept, "Change requests whose sender stays erased", erased)
        _add_names(self._report.warnings, "Change requests that were decided and are open again", reopened)

    def _carry_erased_files(self) -> None:
        again = files.erase(Evidence.objects.filter(key__in=self._erased_files))
        _add_count(self._report.kept, "Files that stay erased", again)

    def _carry_reminders(self) -> None:
        """No one is reminded twice, and the links in the letters go on working."""
        for reminder in self._reminders:
            reminder.pk = None
        Reminder.objects.bulk_create(self._reminders, _BATCH, ignore_conflicts=True)

    def _carry_blocks(self) -> None:
        added = []
        for block in self._blocks:
            if not Block.objects.filter(first__lte=block.last, last__gte=block.first).exists():
                registered = block.registered_at
                block.pk, block.searched_to = None, block.first
                block.save()
                Block.objects.filter(pk=block.pk).update(registered_at=registered)
                ledger.enter_older_uses(block)
                published.complete()
                added.append(block)
        _add_names(self._report.kept, "Blocks that stay registered", added)

    def _carry_ledger(self) -> None:
        """The entries name no serial, so that the centre can type each number into its record again."""
        restored = {
            entry.pk: _permanence(entry) for entry in LedgerEntry.objects.only("origin", "once_given")
        }
        spent = [entry for entry in self._ledger if _permanence(entry) > restored.get(entry.pk, 0)]
        for entry in spent:
            entry.serial_id, entry.note = None, entry.note or _NOTE
            if entry.origin != LedgerEntry.Origin.SEEN:
                entry.origin = LedgerEntry.Origin.ENTERED
        LedgerEntry.objects.bulk_create(
            spent,
            _BATCH,
            update_conflicts=True,
            update_fields=["origin", "serial", "key_title", "medium", "actor", "at", "note", "once_given"],
            unique_fields=["ordinal"],
        )
        _add_count(
            self._report.kept,
            "Numbers that the replaced register had spent since then stay spent",
            len(spent),
        )

    def _carry_receipts(self) -> None:
        """A retry must not get a second number for what the client believes has one."""
        lost = [
            Receipt(actor=old.actor, key=old.key, issn=old.issn, serial_id=old.serial_id, request_digest="")
            for old in self._receipts
        ]
        known = set(Receipt.objects.values_list("actor", "key"))
        Receipt.objects.bulk_create([one for one in lost if (one.actor, one.key) not in known], _BATCH)

    def _report_undone_decisions(self) -> None:
        decided = [token for token, old in self._applications.items() if old.decided]
        reopened = Application.objects.filter(token__in=decided, decided=None).order_by("pk")
        warnings = self._report.warnings
        _add_names(
            warnings, "Applications that were decided and are open again", (one.pk for one in reopened)
        )
        cancelled = self._cancelled - set(Cancellation.objects.values_list("issn", flat=True))
        _add_names(warnings, "ISSNs whose cancellation is undone", sorted(cancelled))
