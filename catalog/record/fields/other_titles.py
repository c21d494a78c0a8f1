"""The titles by which a serial is also known."""

from dataclasses import replace

from catalog.record import indexes, tags
from catalog.record.definitions import Copied, FieldDefinition, Form, Marc, Member, Page, Section
from catalog.record.definitions import SubfieldDefinition as Sub
from catalog.record.messages import gettext_noop as _

_TITLE = Sub("a", "title", _("Title"), "…", repeatable=True, filing=True, index=indexes.TITLE, width="full")


def _other_title(
    pica3: str,
    tag: str,
    label: str,
    marc: Marc,
    form: Form | None = None,
    more: tuple[Sub, ...] = (),
    copied: Copied = Copied.TO_EDITION,
    page: Page = Page.DESCRIPTION,
    page_label: str = "",
) -> FieldDefinition:
    return FieldDefinition(
        pica3,
        tag,
        label,
        (_TITLE, *more),
        repeatable=True,
        form=form and replace(form, any_occurrence=True, codec="other_title"),
        page=page,
        page_label=page_label,
        json=(Member("other_titles", "other_titles"),),
        marc=marc,
        copied=copied,
    )


_VARIANT = Marc("246", converter="variant_title")

SECTION = Section(
    _("Other titles"),
    (
        _other_title(
            "4212",
            tags.VARIANT_TITLE,
            _("Variant title"),
            _VARIANT,
            Form(_("Another title on the serial, as on its cover or spine.")),
            (Sub("b", "note", _("Where or when it appears"), repeatable=True, width="wide"),),
            page_label=_("Also known as"),
        ),
        _other_title(
            "4213",
            tags.EARLIER_TITLE,
            _("Earlier form of the title"),
            Marc("247", converter="earlier_title"),
            Form(_("The title before a minor change, which needs no new ISSN.")),
            (Sub("b", "note", _("When it was used"), repeatable=True, width="wide"),),
        ),
        _other_title(
            "3232",
            tags.ABBREVIATED_TITLE,
            _("Abbreviated title"),
            Marc("210", converter="abbreviation"),
            Form(_("The key title's own abbreviation belongs to the authorised ISSN.")),
            copied=Copied.NEVER,
        ),
        _other_title(
            "3210",
            tags.WORK_TITLE,
            _("Title of the work"),
            Marc("130 240 243 730", nonfiling=1, converter="work_title"),
            Form(
                _("The title with the additions that tell it from others of the same name."),
                inputs="ag",
                rare="fnp",
            ),
            (
                Sub("g", "additions", _("Addition"), repeatable=True),
                Sub("f", "date", _("Date of the work"), repeatable=True, width="short"),
                Sub("n", "part_numbers", _("Number of the part"), repeatable=True, index=indexes.TITLE),
                Sub("p", "parts", _("Title of the part"), repeatable=True, index=indexes.TITLE),
            ),
            page_label=_("Also known as"),
        ),
        _other_title(
            "3260",
            tags.SEARCH_TITLE,
            _("Other title for searching"),
            Marc("740 242 211 212 214", converter="variant_title"),
            Form(_("Another spelling, or a part of the title, that people may look for.")),
            page_label=_("Also known as"),
        ),
        _other_title(
            "3220",
            tags.FILING_TITLE,
            _("Filing title"),
            _VARIANT,
            Form(_("The title as older cataloguing rules filed it.")),
            page=Page.OTHER_FIELDS,
        ),
        _other_title("4202", tags.TRANSLATED_TITLE, _("Translated title"), _VARIANT),
        _other_title("", tags.NOTED_TITLE, _("Variant title"), _VARIANT),
        _other_title("", tags.PARALLEL_TITLE, _("Parallel title"), _VARIANT),
        _other_title("", tags.OLDER_PARALLEL_TITLE, _("Parallel title"), _VARIANT),
    ),
)
