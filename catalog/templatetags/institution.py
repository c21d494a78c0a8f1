from django import template
from django.conf import settings
from django.utils.translation import gettext

register = template.Library()


@register.simple_tag
def institution_label() -> str:
    """The text of the button for the institution's log-in. Empty while that is off."""
    provider = settings.KEYTITLE_OIDC
    return (provider.label or gettext("Log in through your institution")) if provider else ""
