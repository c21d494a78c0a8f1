from django.core.management import CommandError


class StartupError(CommandError):
    """Something in the environment that the operator must put right. Shown as one line."""
