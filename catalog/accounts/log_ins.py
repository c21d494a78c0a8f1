"""How long the network addresses of log-ins are kept."""

from datetime import timedelta

from axes.models import AccessAttempt, AccessLog
from django.conf import settings
from django.utils import timezone

DAYS_KEPT = 30


def forget_old() -> None:
    """By itself, axes keeps log-ins for ever, and failed ones until someone next logs in."""
    now = timezone.now()
    AccessLog.objects.filter(attempt_time__lt=now - timedelta(days=DAYS_KEPT)).delete()
    AccessAttempt.objects.filter(attempt_time__lt=now - timedelta(hours=settings.AXES_COOLOFF_TIME)).delete()
