"""When two names are one publisher's, and finding or making the publisher of a name."""

import re
from collections.abc import Iterable

from catalog.record import Record, bodies, description, heading, titles
from issn.models import Publisher

# "SA", "AB" and their like are also initials and words, so a legal form counts only at the end.
_LEGAL_FORMS = """
    gmbh, ggmbh, mbh, ges mbh, ges m b h, g m b h, gesmbh, ag, kg, kgaa, ohg, gbr, ug, haftungsbeschränkt, se,
    e v, ev, e k, e u, eg, e g, co, cie, ltd, limited, inc, incorporated, llc, llp, plc, corp, pty, pvt,
    sa, s a, sarl, s a r l, sas, s a s, srl, s r l, spa, s p a, sl, s l, ltda, bv, b v, nv, n v, ab, a s, aps,
    oy, sp z o o, s r o, d o o, kft, ооо
"""
_JOINING_WORDS = {"and", "und", "et", "u"}
_LONGEST_KEY = 300


def _plain(name: str) -> str:
    return " ".join(titles.words(name))


_LEGAL_FORM = re.compile(
    " (?:{})$".format("|".join([*map(_plain, _LEGAL_FORMS.split(",")), *sorted(_JOINING_WORDS)]))
)


def key(name: str) -> str:
    """The same for names that differ only in case, accents, punctuation and legal form."""
    text = _plain(name)[:_LONGEST_KEY]
    while (shorter := _LEGAL_FORM.sub("", text)) != text:
        text = shorter
    first, *rest = text.split(" ")
    return (
        " ".join([first, *(word for word in rest if word not in _JOINING_WORDS)])
        or name.strip()[:_LONGEST_KEY]
    )


def identifies(name: str) -> bool:
    """Not so a placeholder such as "s.n.", or a mere kind of publisher such as "Selbstverlag"."""
    return bool(heading.first_real_name([name]))


def in_record(record: Record) -> str:
    """The publisher of the current imprint, else the issuing body. Empty if the record names neither."""
    issuing = sorted(bodies.of(record), key=lambda body: "isb" not in body.role_codes)
    return heading.first_real_name([description.publisher(record), *(body.name for body in issuing)])


def find(keys: Iterable[str]) -> dict[str, Publisher]:
    """By key. Where namesakes share one, the oldest has it."""
    wanted = set(keys)
    found = Publisher.objects.live().filter(name_keys__overlap=list(wanted)).order_by("-pk")
    return {one: publisher for publisher in found for one in publisher.name_keys if one in wanted}


def new_publisher(name: str) -> Publisher:
    """Not yet saved."""
    return Publisher(name=name, name_keys=[key(name)], unknown=not name)


def find_or_create(names: Iterable[str]) -> dict[str, Publisher]:
    """By key. The empty name gives the unknown publisher. Call it under the write lock."""
    by_key: dict[str, str] = {}
    for name in names:
        by_key.setdefault(key(name), name)
    found = find(by_key)
    new = {one: new_publisher(name) for one, name in by_key.items() if one not in found}
    Publisher.objects.bulk_create(new.values(), 2_000)
    return found | new
