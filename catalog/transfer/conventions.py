"""The conventions of this installation."""

from django.conf import settings

from catalog.formats.base import Conventions


def configured(profile: str = "standard") -> Conventions:
    return Conventions(profile, settings.KEYTITLE_CENTRE_CODE, settings.KEYTITLE_CENTRE_ISIL)
