"""Names for coded values, in the language of the request. Pages and the form share them."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from django.utils.translation import get_language, gettext

from catalog.record import codes, countries, languages, tags


class CodeList(NamedTuple):
    choices: Callable[[], Iterable[tuple[str, str]]]
    #: An unknown code is its own name.
    name: Callable[[str], str]


def _locale() -> str:
    return (get_language() or "en")[:2]


def labelled(labels: Mapping[str, str]) -> CodeList:
    return CodeList(
        lambda: [(code, gettext(label)) for code, label in labels.items()],
        lambda code: gettext(labels[code]) if code in labels else code,
    )


_LANGUAGES = CodeList(
    lambda: languages.language_choices(_locale()), lambda code: languages.language_name(code, _locale())
)
_COUNTRIES = CodeList(
    lambda: countries.country_choices(_locale()), lambda code: countries.country_name(code, _locale())
)

#: By PICA+ tag and subfield.
CODE_LISTS = {
    (tags.CONTENT_TYPE, "b"): labelled(codes.CONTENT_TYPES),
    (tags.MEDIA_TYPE, "b"): labelled(codes.MEDIA_TYPES),
    (tags.CARRIER_TYPE, "b"): labelled(codes.CARRIER_TYPES),
    (tags.PUBLICATION_KINDS, "0"): labelled(codes.PUBLICATION_KINDS),
    (tags.FREQUENCY, "a"): labelled(codes.FREQUENCIES),
    (tags.LANGUAGES, "a"): _LANGUAGES,
    (tags.LANGUAGES, "c"): _LANGUAGES,
    (tags.COUNTRIES, "a"): _COUNTRIES,
    (tags.PARALLEL_ISSN, "S"): labelled(codes.PARALLEL_CODES),
    (tags.TITLE_HISTORY, "b"): labelled(codes.RELATIONS),
}
