"""Replacing an imprint without losing the former one."""

from catalog.record import Field, Record, fields, scripts, tags


def replace_imprint(record: Record, current: Field, new: Field, former_years: str = "") -> Record:
    """``current`` becomes an earlier imprint, with its twins in other scripts."""
    former = scripts.unmarked(current).set("z")
    if former_years:
        former = former.set("h", former_years, order=fields.BY_TAG[tags.PUBLICATION].order)
    pairs = scripts.pairs(record.all(tags.PUBLICATION))
    at = [pair.romanised for pair in pairs].index(current)
    twins = [twin._replace(tag=tags.EARLIER_PUBLICATION) for twin in pairs[at].twins]
    pairs[at] = scripts.Pair(new, [])
    earlier = scripts.pairs(record.all(tags.EARLIER_PUBLICATION))
    earlier.append(scripts.Pair(former._replace(tag=tags.EARLIER_PUBLICATION), twins))
    record = scripts.with_pairs(record, tags.PUBLICATION, pairs)
    return scripts.with_pairs(record, tags.EARLIER_PUBLICATION, earlier)
