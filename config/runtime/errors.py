"""Errors that stop a command before it begins."""

from django.core.management import CommandError


class StartupError(CommandError):
    """Something in the environment that the operator must put right. Shown as one line."""


class NoRegisterError(StartupError):
    def __init__(self, place: str, setting: str) -> None:
        super().__init__(
            f"There is no register in {place}. Check {setting}, or start one with: keytitle serve"
        )
