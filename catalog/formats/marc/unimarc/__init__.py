"""Reading UNIMARC. A record is translated to MARC 21, so that one mapping to PICA+ serves both.

``reader`` converts a record, ``fields`` and ``links`` its data fields, ``coded_data`` makes the leader and
008, and ``characters`` finds the character set.
"""

from catalog.formats.marc.unimarc.reader import entry_of, is_unimarc

__all__ = ["entry_of", "is_unimarc"]
