"""What the form offers for a record's type. The rules decide, so that nothing is stated twice."""

from catalog.forms.choices import CODE_LISTS
from catalog.forms.layout import GROUPS
from catalog.record import Field, Record, fields, tags
from catalog.record.rules import errors, issns


class Offer:
    def __init__(self, record: Record) -> None:
        #: The tags of the fields that the type does not allow.
        self.barred = [tag for tag, group in GROUPS.items() if not group.definition.allowed_in(record)]
        editions = CODE_LISTS[tags.PARALLEL_ISSN, "S"].choices()
        #: The lists that depend on the type, by ``tag-subfield``.
        self.choices = {
            f"{fields.PARALLEL_ISSN.pica3}-S": [one for one in editions if _takes_edition(record, one[0])]
        }


def _takes_edition(record: Record, code: str) -> bool:
    trial = record.replace(tags.PARALLEL_ISSN, [Field(tags.PARALLEL_ISSN, (("S", code),))])
    return not errors(issns.check_parallel_issns(trial))
