"""Which fields the form shows, and where. Labels and repeatability come from the field table."""

from dataclasses import dataclass
from typing import NamedTuple

from catalog.record import codes, fields, tags
from catalog.record.definitions import FieldDefinition
from catalog.record.messages import gettext_noop
from catalog.web.choices import CODE_LISTS, CodeList, labelled
from catalog.web.pages.editor.codecs import Codec, LinkCodec, RecordTypeCodec, TermCodec


class Input(NamedTuple):
    name: str
    label: str
    code_list: CodeList | None = None
    #: ``short``, ``wide`` or ``full``; empty is in between.
    width: str = ""
    repeatable: bool = False
    is_issn: bool = False
    #: Shown only where it has content.
    legacy: bool = False
    #: Folded away while it is empty.
    rare: bool = False


@dataclass(frozen=True)
class Group:
    """The rows of one field."""

    definition: FieldDefinition
    inputs: tuple[Input, ...]
    codec: Codec
    help: str = ""
    #: Shows an empty row while the record lacks the field.
    starts_open: bool = True

    @property
    def takes_more_rows(self) -> bool:
        """A field that is only a list, such as the languages, grows within its row."""
        return self.definition.repeatable and not (len(self.inputs) == 1 and self.inputs[0].repeatable)


def _group(
    tag: str, shown: str, help: str = "", *, codec: Codec | None = None, folded: bool = False
) -> Group:
    """``shown`` lists subfield codes, each with an optional width: ``a:wide b``. Rare ones follow ``|``."""
    definition, inputs = fields.BY_TAG[tag], []
    common, _, rare = (parts.split() for parts in shown.partition("|"))
    for part in (*common, *rare):
        code, width = part.partition(":")[::2]
        subfield = definition.by_code[code]
        is_issn = subfield.role is not None
        inputs.append(
            Input(
                code,
                definition.label if isinstance(codec, TermCodec) else subfield.label,
                CODE_LISTS.get((tag, code)),
                "short" if is_issn else width,
                subfield.repeatable and not definition.links,
                is_issn,
                subfield.legacy,
                part in rare,
            )
        )
    if definition.links:
        inputs.append(Input("0", fields.BY_TAG[tags.ZDB_ID].label, width="short"))
        codec = LinkCodec()
    return Group(definition, tuple(inputs), codec or Codec(), help, not folded)


_RECORD_TYPE = Group(
    fields.BY_TAG[tags.RECORD_TYPE],
    (
        Input("medium", gettext_noop("Medium"), labelled(codes.MEDIA)),
        Input("kind", gettext_noop("Kind"), labelled(codes.KINDS)),
        Input("status", gettext_noop("Status"), labelled(codes.STATUSES), "wide"),
        Input("zdb", gettext_noop("ZDB record"), labelled({"z": gettext_noop("Yes")}), "short"),
    ),
    RecordTypeCodec(),
    gettext_noop("An authorised ISSN and a document number need a ZDB record."),
)
_FILING_HELP = gettext_noop("After a leading article, put @ before the first filing word: Das @Lohnbüro.")
_LINK_HELP = gettext_noop("Name the other serial by its record number or ZDB-ID.")

SECTIONS: dict[str, tuple[Group, ...]] = {
    gettext_noop("Title and type"): (_group(tags.TITLE, "a:full | d f h", _FILING_HELP), _RECORD_TYPE),
    gettext_noop("Numbers"): (
        _group(
            tags.AUTHORISED_ISSN,
            "a:full b 0 t:short | l c:wide d p:short m z",
            gettext_noop(
                "Only the ISSN centre changes this field. Without a key title it is not authorised."
            ),
            folded=True,
        ),
        _group(
            tags.ISSN, "0 | l m c f", gettext_noop("As printed in the serial, or given by another centre.")
        ),
        _group(
            tags.PARALLEL_ISSN,
            "S 0",
            gettext_noop("The ISSN of the same serial in another medium."),
            folded=True,
        ),
        _group(
            tags.INCORRECT_ISSN,
            "0 | l m c f",
            gettext_noop("A number that fails its check or belongs to an unrelated title."),
            folded=True,
        ),
        _group(tags.DOCUMENT_NUMBER, "0", gettext_noop("As printed in the serial, such as B 14003.")),
        _group(
            tags.ZDB_ID,
            "0:short",
            gettext_noop("The number in the German union catalogue, such as 2573422-1."),
            folded=True,
        ),
    ),
    gettext_noop("Publication"): (
        _group(
            tags.PUBLICATION, "p n:wide", gettext_noop("Place and publisher as the current issue names them.")
        ),
        _group(
            tags.YEARS,
            "a:short b:short | n",
            gettext_noop("Four digits each. Leave the last year empty while the serial runs."),
        ),
        _group(
            tags.NUMBERING,
            "a",
            gettext_noop("The first and last issue, as the serial numbers them."),
            folded=True,
        ),
        _group(tags.FREQUENCY, "a", gettext_noop("How often it appears now.")),
        _group(tags.LANGUAGES, "a", gettext_noop("The main language of the text comes first.")),
        _group(tags.COUNTRIES, "a", gettext_noop("Where the publisher is based.")),
        _group(
            tags.URL,
            "u:wide | x:short z:short",
            gettext_noop("The full address, with https://."),
            folded=True,
        ),
    ),
    gettext_noop("Related serials"): (
        _group(tags.PARALLEL_EDITION, "t:full a n 9", _LINK_HELP, folded=True),
        _group(tags.TITLE_HISTORY, "t:full b a 9", _LINK_HELP, folded=True),
    ),
    gettext_noop("Form and codes"): (
        _group(
            tags.CONTENT_TYPE,
            "b",
            gettext_noop("What the serial mainly consists of, usually text."),
            codec=TermCodec(codes.CONTENT_TERMS),
            folded=True,
        ),
        _group(
            tags.MEDIA_TYPE,
            "b",
            gettext_noop("The device that is needed to read it, if any."),
            codec=TermCodec(codes.MEDIA_TERMS),
            folded=True,
        ),
        _group(
            tags.CARRIER_TYPE,
            "b",
            gettext_noop("What it is issued on, such as a volume."),
            codec=TermCodec(codes.CARRIER_TERMS),
            folded=True,
        ),
        _group(
            tags.PUBLICATION_KINDS,
            "0",
            gettext_noop("Marks a newspaper, a database or a website, for example."),
            folded=True,
        ),
        _group(tags.CODES, "a:short", gettext_noop("The code lo marks a loose-leaf work."), folded=True),
    ),
    gettext_noop("Notes"): (
        _group(tags.NOTE, "a", gettext_noop("Readers see this."), folded=True),
        _group(tags.STAFF_REMARK, "a", gettext_noop("Only staff see this."), folded=True),
    ),
}
GROUPS = {group.definition.pica3: group for groups in SECTIONS.values() for group in groups}
