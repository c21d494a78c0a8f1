"""Edits of many serials at once, and what each did or would do to every one of them."""

from collections import Counter
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from catalog.models.serials import Serial
from catalog.record.messages import Message


def _as_json(message: Message) -> list[Any]:
    params = {
        name: _as_json(value) if isinstance(value, Message) else value if type(value) is int else str(value)
        for name, value in (message.params or {}).items()
    }
    return [message.template, params]


def _from_json(stored: list[Any]) -> Message:
    template, params = stored
    return Message(
        template, {name: _from_json(one) if type(one) is list else one for name, one in params.items()}
    )


class HasRemark(models.Model):
    #: Untranslated, so that each reader gets their own language.
    stored_remark = models.JSONField(default=list)

    class Meta:
        abstract = True

    @property
    def remark(self) -> Message | None:
        return _from_json(self.stored_remark) if self.stored_remark else None

    @remark.setter
    def remark(self, message: Message | None) -> None:
        self.stored_remark = _as_json(message) if message else []


class BatchEdit(HasRemark):
    """Its remark says why it stopped, unless a person stopped it."""

    class Kind(models.TextChoices):
        FIELD = "field"
        FIXES = "fixes"
        UNDO = "undo"

    class State(models.TextChoices):
        PREVIEWING = "previewing", _("Making the preview")
        PREVIEWED = "previewed", _("Ready to apply")
        DISCARDED = "discarded", _("Discarded")
        APPLYING = "applying", _("Being applied")
        STOPPED = "stopped", _("Halted")
        DONE = "done", _("Applied")

    #: In these states a job is waiting or running.
    BUSY = (State.PREVIEWING, State.APPLYING)

    #: The job acts with the rights that this account has at each step.
    user = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+")
    #: Kept as text, so that it outlives accounts and their renaming.
    actor = models.TextField()
    #: Of the note in each revision.
    language = models.TextField()
    created = models.DateTimeField(auto_now_add=True)
    started = models.DateTimeField(null=True)

    kind = models.TextField(choices=Kind)
    #: The members of a ``FieldEdit``, or the ``rule`` whose fixes are applied.
    edit = models.JSONField(default=dict)
    undoes = models.ForeignKey("self", null=True, on_delete=models.PROTECT, related_name="undos")

    state = models.TextField(choices=State, default=State.PREVIEWING)
    job_id = models.BigIntegerField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Batch edit {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("batch", args=[self.pk])

    @property
    def busy(self) -> bool:
        return self.state in self.BUSY

    def halt(self, reason: Message | None = None) -> None:
        self.state, self.remark = self.State.STOPPED if self.started else self.State.DISCARDED, reason
        self.save()

    def applied_items(self) -> "models.QuerySet[BatchItem]":
        return self.items.exclude(applied=[])

    def counts(self) -> Counter[str]:
        """The items by status."""
        return Counter(dict(self.items.values_list("status").annotate(models.Count("pk"))))


class BatchItem(HasRemark):
    """One serial of a batch edit. Its remark says why it is skipped, or gives a warning about its change."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Not yet examined")
        PLANNED = "planned", _("To be changed")
        CHANGED = "changed", _("Changed")
        LINKED = "linked", _("Changed through a link")
        UNCHANGED = "unchanged", _("Unchanged")
        SKIPPED = "skipped", _("Skipped")

    batch = models.ForeignKey(BatchEdit, on_delete=models.CASCADE, related_name="items", db_index=False)
    serial = models.ForeignKey(
        Serial, on_delete=models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False
    )
    status = models.TextField(choices=Status, default=Status.WAITING)
    #: Each a stored ``Patch``: what the preview showed, and all that the batch edit has changed.
    planned = models.JSONField(default=list)
    applied = models.JSONField(default=list)
    #: The serial's version before the batch edit first changed it.
    version_before = models.PositiveIntegerField(null=True)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["batch", "serial"], name="batch_item_once")]
        indexes = [models.Index(fields=["batch", "status", "id"], name="batch_items_in_order")]

    def __str__(self) -> str:
        return f"Serial {self.serial_id} in batch edit {self.batch_id}"

    def skip(self, reason: Message) -> None:
        self.status, self.remark = self.Status.SKIPPED, reason
