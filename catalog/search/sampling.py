"""The first so many hits of a search, found in the way that suits how common they are.

The word index must collect all of a word's hits before it gives the first: 60 ms for a tenth of
2.2 million. A word as common as that is found far sooner by reading the table from its start.
"""

from django.db.models import BooleanField, ExpressionWrapper, Q
from django.db.models.functions import Coalesce

from catalog.models import Serial

#: A condition is common if it holds for ``_COMMON`` of the first ``_PROBED`` serials.
_PROBED, _COMMON = 2_000, 80
_MOST_READ = 50_000


def _first(condition: Q, count: int) -> dict[int, str]:
    return dict(Serial.objects.live().filter(condition).values_list("id", "facets")[:count])


def _from_the_start(condition: Q, last_id: int, count: int) -> dict[int, str]:
    # Wrapped like this, the condition is of no use to an index.
    unindexed = Coalesce(ExpressionWrapper(condition, BooleanField()), False)
    return _first(Q(unindexed, id__lte=last_id), count)


def sample(condition: Q, count: int, *, by_words: bool) -> dict[int, str]:
    """The facets of up to ``count`` live serials, by id. With fewer, these are all the hits."""
    if by_words and len(_from_the_start(condition, _PROBED, _COMMON)) == _COMMON:
        found = _from_the_start(condition, _MOST_READ, count)
        if len(found) == count:
            return found
    return _first(condition, count)
