"""Names for coded values, in the language of the request. Pages and the form share them."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from django.utils.translation import get_language, gettext, gettext_lazy

from catalog.record import codes, fields, record_type
from catalog.record.codes import IsoList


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


def _code_list(known: Mapping[str, str] | IsoList) -> CodeList:
    if isinstance(known, IsoList):
        return CodeList(lambda: known.choices(_locale()), lambda code: known.name(code, _locale()))
    return labelled(known)


#: By PICA+ tag and subfield.
CODE_LISTS = {
    (definition.tag, subfield.code): _code_list(subfield.codes)
    for definition in fields.DECLARED
    for subfield in definition.subfields
    if subfield.codes
}

#: By the name that the tables and the API give a medium.
MEDIA = {record_type.MEDIA[code]: gettext_lazy(label) for code, label in codes.MEDIA.items()}
