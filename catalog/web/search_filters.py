"""The filters of a search: their names and values, and reading them from a request."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from django.http import QueryDict
from django.utils.translation import gettext

from catalog.record import codes, record_type, tags
from catalog.record.messages import gettext_noop
from catalog.search.results import FACETS
from catalog.web import parameters
from catalog.web.choices import CODE_LISTS, CodeList, labelled

_MOST_CHOSEN = 50
_CODE = re.compile(r"[-\w]{1,40}")

_MEDIA = {name: codes.MEDIA[code] for code, name in record_type.MEDIA.items()}
_KINDS = {
    "journal": codes.KINDS["b"],
    "series": codes.KINDS["d"],
    "integrating": gettext_noop("Integrating resource"),
    "other": gettext_noop("Other"),
}
_STATUSES = {
    "authorised": gettext_noop("Authorised ISSN"),
    "provisional": gettext_noop("Provisional ISSN"),
    "suppressed": gettext_noop("Suppressed ISSN: never published"),
    "unauthorised": gettext_noop("Not authorised: no key title"),
    "stated": gettext_noop("Stated ISSN"),
    "none": gettext_noop("No ISSN"),
}
_STATES = {
    "running": gettext_noop("Running"),
    "ceased": gettext_noop("Ceased"),
    "unknown": gettext_noop("Unknown"),
}


class _Facet(NamedTuple):
    label: str
    names: CodeList
    #: Offered even where the hits that were counted lack them.
    usual: Iterable[str] = ()
    #: It has no values but those with names. Records bring languages and countries that no list knows.
    closed: bool = True


FILTERS = {
    "medium": _Facet(gettext_noop("Medium"), labelled(_MEDIA | {"unknown": gettext_noop("Unknown")}), _MEDIA),
    "kind": _Facet(gettext_noop("Kind"), labelled(_KINDS), ("journal", "series", "integrating")),
    "status": _Facet(gettext_noop("ISSN status"), labelled(_STATUSES), _STATUSES),
    "state": _Facet(gettext_noop("Running or ceased"), labelled(_STATES), _STATES),
    "subject": _Facet(gettext_noop("Subject area"), CODE_LISTS[tags.SUBJECT_GROUPS, "e"]),
    "language": _Facet(gettext_noop("Language"), CODE_LISTS[tags.LANGUAGES, "a"], closed=False),
    "country": _Facet(gettext_noop("Country"), CODE_LISTS[tags.COUNTRIES, "a"], closed=False),
}


def chosen_values(given: QueryDict, name: str) -> list[str]:
    values = list(dict.fromkeys(filter(None, given.getlist(name))))
    if len(values) > _MOST_CHOSEN:
        message = gettext("Choose at most %(most)s values of “%(name)s”.")
        raise parameters.BadValueError(name, message, most=_MOST_CHOSEN)
    if FILTERS[name].closed:
        known = dict(FILTERS[name].names.choices())
        if not known.keys() >= set(values):
            raise parameters.not_among(name, known)
    elif not all(map(_CODE.fullmatch, values)):
        raise parameters.malformed(name)
    return values


def chosen_filters(given: QueryDict) -> dict[str, list[str]]:
    return {name: values for name in FACETS if (values := chosen_values(given, name))}
