"""API tokens, second factors, the log of role changes, and requests for password links."""

from django.contrib.auth.models import User
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from catalog.accounts.roles import Role


class ApiToken(models.Model):
    """Lets a program act as a user. Only a hash of the secret is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens", verbose_name=_("user"))
    name = models.CharField(_("name"), max_length=100, blank=True, help_text=_("What the token is used for."))
    prefix = models.CharField(_("prefix"), max_length=16, unique=True, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    read_only = models.BooleanField(_("read-only"), default=False)
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)
    expires_at = models.DateTimeField(_("expires"), null=True, blank=True)
    last_used_at = models.DateTimeField(_("last used"), null=True, editable=False)
    revoked_at = models.DateTimeField(_("revoked"), null=True, editable=False)

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")
        default_permissions = ("view", "add", "change")

    def __str__(self) -> str:
        return f"{self.prefix} ({self.name})" if self.name else self.prefix

    @property
    def is_usable(self) -> bool:
        expired = self.expires_at is not None and self.expires_at <= timezone.now()
        return self.revoked_at is None and not expired and self.user.is_active


class SecondFactor(models.Model):
    """An authenticator app and its recovery codes. A new key is a new row, since sessions name the id."""

    user = models.OneToOneField(User, models.CASCADE, related_name="second_factor")
    created_at = models.DateTimeField(default=timezone.now)
    encrypted_key = models.TextField()
    #: Of the last code that was accepted. Codes up to this time step are spent.
    last_step = models.BigIntegerField()
    #: Of the recovery codes that are unused.
    recovery_digests = ArrayField(models.TextField(), default=list)
    #: Wrong codes in a row, and the time of the last.
    failures = models.PositiveSmallIntegerField(default=0)
    failed_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.user)


class RoleChange(models.Model):
    """Who changed an account's rights, and when. The database refuses to change or delete a row."""

    class Kind(models.TextChoices):
        GIVEN = "given", _("Role given")
        TAKEN = "taken", _("Role taken away")
        DEACTIVATED = "deactivated", _("Account deactivated")
        ACTIVATED = "activated", _("Account activated")
        LINKED = "linked", _("Linked to the institution’s log-in")
        UNLINKED = "unlinked", _("Unlinked from the institution’s log-in")
        FACTOR_SET_UP = "factor-set-up", _("Second factor set up")
        FACTOR_REMOVED = "factor-removed", _("Second factor removed")

    at = models.DateTimeField(_("time"), default=timezone.now)
    user = models.ForeignKey(User, models.PROTECT, related_name="role_changes", verbose_name=_("user"))
    kind = models.CharField(_("change"), max_length=16, choices=Kind)
    role = models.CharField(_("role"), max_length=150, choices=Role, blank=True)
    #: None for the operator at the command line, and for the institution's provider.
    by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    by_provider = models.BooleanField(default=False)

    class Meta:
        verbose_name = _("role change")
        verbose_name_plural = _("role changes")
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"{self.user}: {self.get_kind_display()} {self.get_role_display()}".rstrip()


class ResetRequest(models.Model):
    """A recent request for a password link. It holds keyed hashes of the two addresses."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    client = models.CharField(max_length=64)
    mailbox = models.CharField(max_length=64)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.at.isoformat()
