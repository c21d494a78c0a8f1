"""UNIMARC has the same serialisations as MARC 21, but its tags mean other things."""

from collections.abc import Collection

from catalog.formats.base import UnreadableFileError
from catalog.record.messages import gettext_noop


def refuse(tags: Collection[str]) -> None:
    """UNIMARC has its title in 200, and coded data in 100 or 101 instead of 008."""
    if "200" in tags and "245" not in tags and "008" not in tags:
        raise UnreadableFileError(gettext_noop("This is UNIMARC. Keytitle reads only MARC 21."))
