"""Which HTTP status answers a refusal of the write path."""

from typing import NamedTuple

from catalog import store


class Statuses(NamedTuple):
    page: int
    api: int


# A subclass comes before its base. The API takes the version from If-Match, hence its 412.
_STATUSES = {
    store.NotAllowedError: Statuses(page=403, api=403),
    store.NotFoundError: Statuses(page=404, api=404),
    store.StaleVersionError: Statuses(page=409, api=412),
    store.ConflictError: Statuses(page=409, api=409),
    store.RulesBrokenError: Statuses(page=422, api=422),
    store.RefusedError: Statuses(page=422, api=409),
}
_BLAMES_A_PARAMETER = Statuses(page=422, api=400)


def _statuses(refusal: store.RefusedError) -> Statuses:
    if hasattr(refusal, "parameter"):
        return _BLAMES_A_PARAMETER
    return next(statuses for kind, statuses in _STATUSES.items() if isinstance(refusal, kind))


def page_status(refusal: store.RefusedError | None) -> int:
    return _statuses(refusal).page if refusal else 200


def api_status(refusal: store.RefusedError) -> int:
    return _statuses(refusal).api
