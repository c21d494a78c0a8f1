"""Why the write path refuses a change."""

from collections.abc import Iterable

from catalog.record.messages import ExplainedError, gettext_noop
from catalog.record.rules import Finding, errors


class RefusedError(ExplainedError):
    """Nothing was changed."""

    findings: tuple[Finding, ...] = ()


class NotAllowedError(RefusedError):
    """The actor lacks a right."""


class NotFoundError(RefusedError):
    """There is no such serial or version."""


class ConflictError(RefusedError):
    """The register's present state forbids the change."""


class StaleVersionError(ConflictError):
    """Someone else saved after the version that the actor saw."""

    def __init__(self, current_version: int) -> None:
        super().__init__(
            gettext_noop(
                "Someone else has changed this serial in the meantime. It is now at version %(version)s."
            ),
            version=current_version,
        )
        self.current_version = current_version


class RulesBrokenError(RefusedError):
    """The change brings in errors. ``findings`` has its warnings and notices too."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__("%(first)s", first=errors(self.findings)[0].message)
