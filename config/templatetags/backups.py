from django import template
from django.db import Error

from config.runtime.backup import runs

register = template.Library()


@register.simple_tag
def backup_trouble() -> runs.Trouble | None:
    try:
        return runs.trouble()
    except Error:
        return None  # The page may be the one that reports the outage.
