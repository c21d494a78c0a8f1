"""The fields that are mapped one by one."""

from catalog.formats.marc.mapping import imprint, linking, plain_fields, stated_issns, title
from catalog.formats.marc.mapping.base import Reader, Writer
from catalog.record import tags

READERS: dict[str, Reader] = {
    **{renaming.marc_tag: renaming.read for renaming in plain_fields.ALL},
    "022": stated_issns.read_issn,
    "029": stated_issns.read_parallel,
    "041": plain_fields.read_languages,
    "044": plain_fields.read_countries,
    "086": plain_fields.read_document_number,
    "210": title.read_abbreviation,
    "245": title.read_title,
    **dict.fromkeys(("260", "264"), imprint.read),
    **dict.fromkeys(("775", "776", "780", "785"), linking.read),
}
WRITERS: dict[str, Writer] = {
    **{renaming.pica_tag: renaming.write for renaming in plain_fields.ALL},
    tags.ISSN: stated_issns.write_issn,
    tags.INCORRECT_ISSN: stated_issns.write_incorrect,
    tags.PARALLEL_ISSN: stated_issns.write_parallel,
    title.ABBREVIATED_TITLE: title.write_abbreviation,
    tags.TITLE: lambda field, _context: title.write_title(field, ()),
    tags.PUBLICATION: imprint.write,
    tags.PARALLEL_EDITION: linking.write,
    tags.TITLE_HISTORY: linking.write,
}
#: PICA allows these once, so a second one is carried.
ONCE = frozenset({"044", "245", "362"})
