"""What a column's heading means, in ZDB's export, KBART, our own export and plain German or English."""

import re
import unicodedata
from collections.abc import Sequence

from catalog.formats.tables.cells import clean

_SPELLINGS = {
    "record_number": "record number, idn, ppn, satznummer, datensatznummer",
    "zdb_id": "zdb id, zdbdid, zdb, zdb nummer, zdb nr, zdb number",
    "record_type": "record type, satzart",
    "medium": "medium, datenträger, carrier, ausgabeform, medienart",
    "form": "erscheinungsform",
    "publication_type": "publication type",
    "title": """title, titel, publication title, journal title, journal, journal name, serial title,
        zeitschrift, zeitschriftentitel, haupttitel, hauptsachtitel, title proper, full title,
        source title""",
    "heading": "heading",  # It follows from other columns, so an import does not use it.
    "subtitle": "subtitle, untertitel, titelzusatz",
    "section": "section, unterreihe",
    "issn": "issn, issns, issn nr, issn nummer, issn number, issn no",
    "print_issn": """print identifier, print issn, issn print, p issn, issn p, druck issn, issn druck,
        issn druckausgabe, issn printausgabe, issn print version, journal issn print version""",
    "online_issn": """online identifier, online issn, issn online, e issn, issn e, electronic issn,
        issn electronic, issn elektronisch, issn onlineausgabe, issn online version, web issn,
        journal eissn online version""",
    "authorised_issn": "authorised issn, authorized issn, autorisierte issn",
    "key_title": "key title, schlüsseltitel",
    "qualifier": "qualifier",
    "validity": "validity, gültigkeit",
    "issn_l": "issn l, linking issn",
    "cancelled_issns": "cancelled issn",
    "parallel_issn": "parallel issn, issn der parallelen ausgabe",
    "incorrect_issn": "incorrect issn, falsche issn, fehlerhafte issn",
    "document_number": "document number, amtliche druckschriftennummer, druckschriftennummer",
    "publisher": "publisher, publisher name, verlag, verleger",
    "place": "place, place of publication, ort, verlagsort, erscheinungsort",
    "first_year": """first year, start year, start, year, jahr, erstes jahr, erscheinungsjahr,
        erscheinungsbeginn, beginn""",
    "last_year": "last year, end year, letztes jahr, erscheinungsende",
    "numbering": "numbering, erscheinungsverlauf, zählung",
    "language": "language, languages, sprache, sprachen",
    "country": "country, countries, land, erscheinungsland",
    "frequency": "frequency, erscheinungsweise, frequenz",
    "subjects": "ddc, subjects ddc, ddc sachgruppen, ddc sachgruppe, dewey",
    "codes": "codes",
    "publication_kinds": "kind of publication",
    "url": "url, title url, link, website, homepage, journal url, link zur zeitschrift",
    "parallel_editions": "parallel editions, parallelausgaben, parallelausgaben formate",
    "earlier_titles": "earlier titles, earlier title, vorgänger",
    "later_titles": "later titles, later title, nachfolger",
    "other_languages": "other languages, parallelausgaben sprachen, sprachausgaben",
    "supplements": "supplements, beilagen",
    "note": "note, anmerkung",
    "staff_remark": "staff remark",
}
ISSN_COLUMNS = ("issn", "print_issn", "online_issn", "authorised_issn")
#: A table of serials has at least one of these.
NAMING_COLUMNS = ("title", "zdb_id", "record_number")


def _folded(text: str) -> str:
    plain = re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text.casefold()))
    return re.sub(r"(?<=[aou])e", "", plain)


_COLUMNS = {_folded(name): column for column, names in _SPELLINGS.items() for name in names.split(",")}


def columns_of(row: Sequence[str]) -> list[str]:
    """The column that each cell names, or the empty string."""
    return [_COLUMNS.get(_folded(clean(cell)), "") if 0 < len(cell) < 80 else "" for cell in row]


def header_score(row: Sequence[str]) -> int:
    """How many columns a row names, if one of them tells serials apart."""
    named = set(columns_of(row)) - {""}
    return 0 if named.isdisjoint((*NAMING_COLUMNS, *ISSN_COLUMNS)) else len(named)
