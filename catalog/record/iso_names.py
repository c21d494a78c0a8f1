"""Translating, comparing and ordering the names of languages and countries."""

import gettext
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

LOCALES = ("en", "de")


class IsoList(NamedTuple):
    """A list of codes whose names come with the standard, not from Keytitle's translations."""

    #: Every code with its name in a locale.
    choices: Callable[[str], Iterable[tuple[str, str]]]
    #: The name of a code in a locale.
    name: Callable[[str, str], str]
    #: The code for any spelling of it or of its name.
    code: Callable[[str], str | None]


def translate(standard: str, name: str, locale: str) -> str:
    """The English name from an ISO list, such as "iso639-3", in the locale's language."""
    return _translations(standard, locale).gettext(name)


def name_key(name: str) -> str:
    """What is left of a name without case, diacritics and surplus space."""
    letters = unicodedata.normalize("NFKD", " ".join(name.split())).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def sorted_by_name(choices: Iterable[tuple[str, str]]) -> tuple[tuple[str, str], ...]:
    return tuple(sorted(choices, key=lambda choice: name_key(choice[1])))


@cache
def _translations(standard: str, locale: str) -> gettext.NullTranslations:
    import pycountry

    return gettext.translation(standard, pycountry.LOCALES_DIR, [locale], fallback=True)
