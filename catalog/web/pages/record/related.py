"""A serial's supplements, series, editions in other languages and the like, whichever record names them."""

from typing import NamedTuple

from django.utils.translation import gettext

from catalog.models import Serial
from catalog.record.link_kinds import MEANINGS, Kind
from catalog.record.links import ASIDE, PARTNER, Link, Relation
from catalog.search.links import ResolvedLink, incoming

#: A series can have thousands of members, so only this many records that link here are read.
_MOST_INCOMING = 50


class Relative(NamedTuple):
    serial: Serial | None
    #: None where only the other record holds the link.
    link: Link | None

    @property
    def remark(self) -> str:
        """What the link says besides its kind, such as the volumes that two titles share."""
        if not self.link:
            return ""
        lead, _, rest = self.link.phrase.partition(":")
        phrase = rest.strip() if lead == MEANINGS[self.link.kind].phrase else self.link.phrase
        return " · ".join(filter(None, (phrase, self.link.note)))


def _is_shown(link: Link) -> bool:
    """Editions and the title's history have places of their own."""
    return link.relation is Relation.RELATED and link.path != PARTNER


def by_kind(serial: Serial, own: list[ResolvedLink]) -> list[tuple[str, list[Relative]]]:
    found: dict[Kind, dict[object, Relative]] = {kind: {} for kind in Kind}
    for link, target in own:
        if _is_shown(link):
            found[link.kind].setdefault(target or link.field, Relative(target, link))
    for link, source in incoming(serial, [ASIDE, Relation.RELATED.value], _MOST_INCOMING):
        if _is_shown(link):
            found[link.side.inverse.kind].setdefault(source, Relative(source, None))
    return [(gettext(MEANINGS[kind].label), list(some.values())) for kind, some in found.items() if some]
