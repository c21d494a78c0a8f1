"""A record in any serialisation is read as MARC 21 or as UNIMARC, whichever it is."""

from catalog.formats.base import Conventions, Entry
from catalog.formats.marc import mapping, unimarc
from catalog.formats.marc.layout import in_plain_text
from catalog.formats.marc.value import MarcRecord


@in_plain_text
def entry_of(record: MarcRecord, conventions: Conventions) -> Entry:
    read = unimarc.entry_of if unimarc.is_unimarc(record) else mapping.entry_of
    return read(record, conventions)
