"""Codes for what the serial is: its content, carrier and kind."""

from catalog.record import codes, tags
from catalog.record.definitions import Copied, FieldDefinition, Form, Marc, Page, Section
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop as _

_TERM = Sub("a", "term", _("Term"), "…")

CONTENT_TYPE = FieldDefinition(
    "0501",
    tags.CONTENT_TYPE,
    _("Content type"),
    (_TERM, Sub("b", "code", _("Code"), codes=codes.CONTENT_TYPES)),
    repeatable=True,
    form=Form(_("What the serial mainly consists of, usually text."), inputs="b", terms=codes.CONTENT_TERMS),
    page=Page.OTHER_FIELDS,
    marc=Marc("336", {"a": "a", "b": "b"}, vocabulary="rdacontent"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)
MEDIA_TYPE = FieldDefinition(
    "0502",
    tags.MEDIA_TYPE,
    _("Media type"),
    (_TERM, Sub("b", "code", _("Code"), codes=codes.MEDIA_TYPES)),
    repeatable=True,
    form=Form(_("The device that is needed to read it, if any."), inputs="b", terms=codes.MEDIA_TERMS),
    page=Page.OTHER_FIELDS,
    marc=Marc("337", {"a": "a", "b": "b"}, vocabulary="rdamedia"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)
CARRIER_TYPE = FieldDefinition(
    "0503",
    tags.CARRIER_TYPE,
    _("Carrier type"),
    (_TERM, Sub("b", "code", _("Code"), codes=codes.CARRIER_TYPES)),
    repeatable=True,
    form=Form(_("What it is issued on, such as a volume."), inputs="b", terms=codes.CARRIER_TERMS),
    page=Page.OTHER_FIELDS,
    marc=Marc("338", {"a": "a", "b": "b"}, vocabulary="rdacarrier"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)
PUBLICATION_KINDS = FieldDefinition(
    "1140",
    tags.PUBLICATION_KINDS,
    _("Kind of publication"),
    (Sub("0", "codes", _("Kind of publication"), ";…", repeatable=True, codes=codes.PUBLICATION_KINDS),),
    form=Form(_("Marks a newspaper, a database or a website, for example.")),
    marc=Marc("008", converter="coded_data"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)
CODES = FieldDefinition(
    "0600",
    tags.CODES,
    _("Codes"),
    (Sub("a", "codes", _("Codes"), ";…", repeatable=True, width="short"),),
    form=Form(_("The code lo marks a loose-leaf work.")),
    page=Page.OTHER_FIELDS,
    marc=Marc("008", converter="coded_data"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)
ELECTRONIC_RESOURCE = FieldDefinition(
    "1101",
    tags.ELECTRONIC_RESOURCE,
    _("Electronic resource code"),
    (Sub("a", "value", _("Electronic resource code"), "…"),),
    repeatable=True,
    page=Page.OTHER_FIELDS,
    marc=Marc("007", converter="coded_data"),
    copied=Copied.TO_EDITION_AND_SUCCESSOR,
)

SECTION = Section(
    _("Form and codes"),
    (
        CONTENT_TYPE,
        MEDIA_TYPE,
        CARRIER_TYPE,
        PUBLICATION_KINDS,
        CODES,
        ELECTRONIC_RESOURCE,
    ),
)
