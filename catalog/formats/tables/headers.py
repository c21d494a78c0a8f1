"""What a column's heading means: the known spellings, and the words that hint at a meaning."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from catalog.formats.tables.cells import clean, without_markup
from catalog.record.messages import gettext_noop

# Made-up record numbers depend on these. A spelling that is added here would change them: add a hint instead.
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
#: What a user can choose, with its name.
MEANINGS = {
    "title": gettext_noop("Title"),
    "issn": gettext_noop("ISSN"),
    "print_issn": gettext_noop("Print ISSN"),
    "online_issn": gettext_noop("Online ISSN"),
    "subtitle": gettext_noop("Subtitle"),
    "section": gettext_noop("Section"),
    "publisher": gettext_noop("Publisher"),
    "place": gettext_noop("Place"),
    "country": gettext_noop("Country"),
    "language": gettext_noop("Language"),
    "url": gettext_noop("URL"),
    "medium": gettext_noop("Medium"),
    "frequency": gettext_noop("Frequency"),
    "first_year": gettext_noop("First year"),
    "last_year": gettext_noop("Last year"),
    "numbering": gettext_noop("Numbering"),
    "subjects": gettext_noop("Subject groups"),
    "note": gettext_noop("Note"),
    "staff_remark": gettext_noop("Staff remark"),
    "zdb_id": gettext_noop("ZDB-ID"),
    "record_number": gettext_noop("Record number"),
    "record_type": gettext_noop("Record type"),
    "form": gettext_noop("Form of issue (ZDB)"),
    "publication_type": gettext_noop("Publication type (KBART)"),
    "publication_kinds": gettext_noop("Kind of publication"),
    "codes": gettext_noop("Codes"),
    "document_number": gettext_noop("Document number"),
    "authorised_issn": gettext_noop("Authorised ISSN"),
    "key_title": gettext_noop("Key title"),
    "qualifier": gettext_noop("Qualifier"),
    "validity": gettext_noop("Validity"),
    "issn_l": gettext_noop("ISSN-L"),
    "cancelled_issns": gettext_noop("Cancelled ISSN"),
    "incorrect_issn": gettext_noop("Incorrect ISSN"),
    "parallel_issn": gettext_noop("Parallel ISSN"),
    "parallel_editions": gettext_noop("Parallel editions"),
    "earlier_titles": gettext_noop("Earlier titles"),
    "later_titles": gettext_noop("Later titles"),
    "other_languages": gettext_noop("Other languages"),
    "supplements": gettext_noop("Supplements"),
}
IGNORE = "ignore"
NUMBER_COLUMNS = ("issn", "print_issn", "online_issn")
ISSN_COLUMNS = (*NUMBER_COLUMNS, "authorised_issn")
#: A table of serials has at least one of these.
NAMING_COLUMNS = ("title", "zdb_id", "record_number")


def _folded(text: str) -> str:
    plain = re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text.casefold()))
    return re.sub(r"(?<=[aou])e", "", plain)


_COLUMNS = {_folded(name): column for column, names in _SPELLINGS.items() for name in names.split(",")}


def columns_of(row: Sequence[str]) -> list[str]:
    """The column that each cell names, or the empty string."""
    return [_COLUMNS.get(_folded(clean(cell)), "") if 0 < len(cell) < 80 else "" for cell in row]


def meaning_named(name: str) -> str:
    meaning = next((one for one in MEANINGS if _folded(one) == _folded(name)), "") or columns_of([name])[0]
    return meaning if meaning in MEANINGS else ""


@lru_cache(maxsize=4096)
def _split(text: str) -> tuple[str, ...]:
    """The words in lower case and without accents, also those of ``JournalTitle`` and ``eissn2``."""
    text = re.sub(r"(?i)issns?", " issn ", without_markup(text))
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())
    return tuple(re.findall(r"[^\W\d_]+", "".join(c for c in text if not unicodedata.combining(c))))


def _words(heading: str) -> set[str]:
    return set(_split(heading[:200]))


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(_split.__wrapped__(text))


_TITLE = _vocabulary(
    """title titles tit titel tittel titre título titolo títol titlu tytuł název názov naslov
    cím nimeke otsikko pavadinimas nosaukums pealkiri başlık judul τίτλος название наименование
    заглавие назва عنوان originaltitel originaltittel tidskriftstitel tidsskrifttittel
    tidsskriftstitel tijdschrifttitel zeitschriftenname
    刊名 期刊名称 期刊名稱 期刊名 誌名 雑誌名 タイトル 학술지명 저널명"""
)
_NAME = _vocabulary("name nom nombre nome navn namn naam nimi nazwa naziv nama adı denominazione bezeichnung")
_SERIAL = _vocabulary(
    """journal journals serial periodical magazine publication source series product zeitschrift revue
    périodique revista periódico publicación publicação rivista tidsskrift tidskrift tijdschrift lehti lehden
    julkaisukanava czasopismo czasopisma časopis časopisu folyóirat dergi jurnal журнал журнала издания"""
)
_MAIN = _vocabulary("original originale main full current proper propio principal official")
_TRANSLATED = _vocabulary("international internasjonal english translated")
_FILLER = _vocabulary("of the or de du la da do del della di der des en in no nr number version edition")
_MEDIA = {
    "print": _vocabulary(
        """p print printed paper hardcopy druck druckausgabe printausgabe gedruckt papier imprimé impreso
        impresa impresso imp cartaceo stampa trykt tryckt painettu druk печатный печатная basılı cetak ppub"""
    ),
    "online": _vocabulary(
        """e o online line electronic digital web internet elektronisch elektronische onlineausgabe ligne
        électronique numérique electrónico electrónica línea eletrônico elettronico elektronisk verkko
        elektroniczny elektronik электронный электронная онлайн epub"""
    ),
}
#: Such a column is about another serial, or has a number that is not this serial's own.
_OTHER = _vocabulary(
    """former formerly previous prior preceding predecessor old earlier later succeeding successor next
    continues continued related parent parallel history supplement l linking cancelled canceled invalid
    incorrect wrong früher frühere früherer alt alte alter vorgänger nachfolger falsche ungültige ancien
    précédent anterior precedente tidligere zdb"""
)
_OTHER_NUMBER = _vocabulary("id idn ppn number no nr nummer oclc nlm ean date datum phone order record")
_NO_TITLE = _OTHER | _vocabulary(
    """id url link code doi short abbreviated abbreviation abbrev abbr abreviado abrégé iso alternative
    alternate other variant sub key article chapter book job editor author contact publisher type status
    subject category collection package note notes comment comments description change count issn"""
)
_HINTS = {
    "publisher": """publishers, publisher's name, publishing house, publishing company, name of publisher,
        éditeur, editorial, editora, editore, casa editrice, uitgever, utgiver, forlag, förlag, kustantaja,
        nombre edi,
        wydawca, vydavatel, издатель, издательство, yayıncı, penerbit, 出版社""",
    "url": "journal homepage, journal website, web address, homepage url, site web, sitio web, nettside",
    "country": "country of publication, country of publisher, publisher country, pays, país, paese",
    "language": """publication language, langue, idioma, lingua, språk,
        languages in which the journal accepts manuscripts""",
}
_HINTED = {_split(name): meaning for meaning, names in _HINTS.items() for name in names.split(",")}
_ISSN_WORDS = re.compile(r"(?i)[ep]?-?issn|print|online|electronic")


def hinted(heading: str) -> str:
    return _HINTED.get(_split(heading[:200]), "")


def is_same(heading: str, typed: str) -> bool:
    first, second = (re.sub(r"[\W_]", "", text.casefold()) or text for text in (heading, clean(typed)))
    return first == second


def medium_of(heading: str) -> str:
    found = [medium for medium, words in _MEDIA.items() if words & _words(heading)]
    return found[0] if len(found) == 1 else ""


def is_medium(heading: str) -> bool:
    return bool(medium_of(heading)) and _words(heading) <= _FILLER.union(*_MEDIA.values(), ["on"])


def mentions_issn(heading: str) -> bool:
    return "issn" in _words(heading)


def is_issn_heading(heading: str) -> bool:
    """It says nothing but that the column has ISSNs, and perhaps of which medium."""
    known = _FILLER.union(*_MEDIA.values(), _SERIAL, ["issn", "on"])
    return mentions_issn(heading) and _words(heading) <= known and not re.search(r"\d{3}", heading)


def without_issn_words(cell: str) -> str:
    return _ISSN_WORDS.sub("", cell)


def is_of_other(heading: str) -> bool:
    return not _OTHER.isdisjoint(_words(heading))


def names_other_number(heading: str) -> bool:
    return not _OTHER_NUMBER.isdisjoint(_words(heading))


def is_no_title(heading: str) -> bool:
    return not _NO_TITLE.isdisjoint(_words(heading))


def title_rank(heading: str) -> int:
    """How surely the heading stands over the serials' titles. From 2 up, it says nothing else."""
    words = _words(re.sub(r"(?<=\w)\s*\([^()]{25,}\)?", "", heading[:200]))
    if words & _NO_TITLE or not words & (_TITLE | _NAME | _SERIAL):
        return 0
    if not words <= _TITLE | _NAME | _SERIAL | _MAIN | _TRANSLATED | _FILLER:
        return int(bool(words & _TITLE or (words & _NAME and words & _SERIAL)))
    if not words & (_TITLE | _NAME):
        return 2 if words <= _SERIAL else 0
    if words & _TRANSLATED or not words & (_TITLE | _SERIAL):
        return 3
    return 5 if words & _MAIN else 4


def header_score(row: Sequence[str]) -> int:
    """How many columns a row names, if one of them tells serials apart."""
    named = set(columns_of(row)) - {""}
    cells = [cell for cell in row if 0 < len(cell) < 80 and not cell.isdigit()]
    # A word that stands alone, such as "Revista", may as well be a title.
    if any(title_rank(cell) >= (2 if len(cells) > 1 else 4) for cell in cells if "title" not in named):
        named.add("title")
    if named.isdisjoint(ISSN_COLUMNS) and any(map(is_issn_heading, cells)):
        named.add("issn")
    return 0 if named.isdisjoint((*NAMING_COLUMNS, *ISSN_COLUMNS)) else len(named)
