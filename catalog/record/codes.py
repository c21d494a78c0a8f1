"""The code lists of the ZDB format, and what the ISO lists of languages and countries share."""

import gettext
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from catalog.record.messages import gettext_noop

# 3000 to 3110, $4: the MARC relator codes that serials commonly have.
ROLES: dict[str, str] = {
    "isb": gettext_noop("Issuing body"),
    "aut": gettext_noop("Author"),
    "cre": gettext_noop("Creator"),
    "edt": gettext_noop("Editor"),
    "pbl": gettext_noop("Publisher"),
    "ctb": gettext_noop("Contributor"),
    "orm": gettext_noop("Organiser"),
    "spn": gettext_noop("Sponsor"),
    "enj": gettext_noop("Enacting jurisdiction"),
    "oth": gettext_noop("Other role"),
}

# 0500, position 1. The same letter in lower case marks an information record.
MEDIA: dict[str, str] = {
    "A": gettext_noop("Print"),
    "O": gettext_noop("Online"),
    "S": gettext_noop("Electronic carrier"),
    "E": gettext_noop("Microform"),
    "B": gettext_noop("Audiovisual"),
    "C": gettext_noop("Braille"),
    "Z": gettext_noop("Mixed media"),
}

# 0500, position 2.
KINDS: dict[str, str] = {
    "b": gettext_noop("Journal"),
    "d": gettext_noop("Series"),
    "p": gettext_noop("Journal recorded by volume"),
    "c": gettext_noop("Multipart work"),
    "E": gettext_noop("Multipart work with titled parts"),
}

# 0500, position 3.
STATUSES: dict[str, str] = {
    "x": gettext_noop("Regular"),
    "v": gettext_noop("Regular, edited centrally"),
    "a": gettext_noop("Provisional"),
    "q": gettext_noop("Never published"),
}

# 1800, most frequent first. These are not MARC's codes: t is MARC's i, and i is MARC's t.
FREQUENCIES: dict[str, str] = {
    "d": gettext_noop("Daily"),
    "t": gettext_noop("Three to five times a week"),
    "c": gettext_noop("Twice a week"),
    "w": gettext_noop("Weekly"),
    "j": gettext_noop("Three times a month"),
    "e": gettext_noop("Every two weeks"),
    "s": gettext_noop("Twice a month"),
    "m": gettext_noop("Monthly"),
    "b": gettext_noop("Every two months"),
    "q": gettext_noop("Quarterly"),
    "i": gettext_noop("Three times a year"),
    "f": gettext_noop("Twice a year"),
    "a": gettext_noop("Yearly"),
    "g": gettext_noop("Every two years"),
    "h": gettext_noop("Every three years"),
    "z": gettext_noop("Irregular or other"),
}
#: By what cataloguers and title lists call them, in lower case.
FREQUENCY_WORDS = {label.lower(): code for code, label in FREQUENCIES.items()} | {
    word: code
    for code, words in {
        "d": "täglich",
        "c": "semiweekly",
        "w": "wöchentlich",
        "e": "biweekly fortnightly",
        "s": "semimonthly",
        "m": "monatlich",
        "b": "bimonthly zweimonatlich",
        "q": "vierteljährlich",
        "f": "semiannual halbjährlich",
        "a": "annual annually jährlich",
        "g": "biennial",
        "h": "triennial",
        "z": "irregular unregelmäßig",
    }.items()
    for word in words.split()
}

# 1140.
PUBLICATION_KINDS: dict[str, str] = {
    "aa": gettext_noop("Official gazette"),
    "ab": gettext_noop("Abstracts"),
    "ao": gettext_noop("Newspaper for the general public"),
    "az": gettext_noop("Free advertising paper"),
    "bi": gettext_noop("Bibliography"),
    "da": gettext_noop("Database"),
    "di": gettext_noop("Directory"),
    "eo": gettext_noop("Newspaper for a limited readership"),
    "es": gettext_noop("Law reports"),
    "fb": gettext_noop("Progress report"),
    "ft": gettext_noop("Trade newspaper"),
    "fz": gettext_noop("Company magazine or newspaper"),
    "ha": gettext_noop("Budget"),
    "il": gettext_noop("Illustrated magazine"),
    "in": gettext_noop("Index"),
    "ko": gettext_noop("Conference proceedings"),
    "kt": gettext_noop("Library catalogue"),
    "lp": gettext_noop("Local newspaper"),
    "me": gettext_noop("Trade fair paper"),
    "mg": gettext_noop("Magazine"),
    "re": gettext_noop("Report series"),
    "rf": gettext_noop("Reviewing journal"),
    "rp": gettext_noop("Regional newspaper"),
    "sc": gettext_noop("School publication"),
    "st": gettext_noop("Statistics"),
    "ub": gettext_noop("Translation journal"),
    "up": gettext_noop("National newspaper"),
    "ws": gettext_noop("Website"),
}

# 0501 $b: the RDA content types that serials use.
CONTENT_TYPES: dict[str, str] = {
    "txt": gettext_noop("Text"),
    "sti": gettext_noop("Still image"),
    "cri": gettext_noop("Cartographic image"),
    "ntm": gettext_noop("Notated music"),
    "prm": gettext_noop("Performed music"),
    "spw": gettext_noop("Spoken word"),
    "snd": gettext_noop("Sounds"),
    "tdi": gettext_noop("Two-dimensional moving image"),
    "tct": gettext_noop("Tactile text"),
    "cod": gettext_noop("Computer dataset"),
    "cop": gettext_noop("Computer program"),
    "xxx": gettext_noop("Other"),
    "zzz": gettext_noop("Unspecified"),
}

# 0501 $a. The German term is stored in the record, so it is never translated.
CONTENT_TERMS: dict[str, str] = {
    "txt": "Text",
    "sti": "unbewegtes Bild",
    "cri": "kartografisches Bild",
    "ntm": "Noten",
    "prm": "aufgeführte Musik",
    "spw": "gesprochenes Wort",
    "snd": "Geräusche",
    "tdi": "zweidimensionales bewegtes Bild",
    "tct": "taktiler Text",
    "cod": "Computerdaten",
    "cop": "Computerprogramm",
    "xxx": "sonstige",
    "zzz": "nicht spezifiziert",
}

# 0502 $b: the RDA media types that serials use.
MEDIA_TYPES: dict[str, str] = {
    "n": gettext_noop("Unmediated"),
    "c": gettext_noop("Computer"),
    "h": gettext_noop("Microform"),
    "s": gettext_noop("Audio"),
    "v": gettext_noop("Video"),
    "x": gettext_noop("Other"),
    "z": gettext_noop("Unspecified"),
}

# 0502 $a. The German term is stored in the record, so it is never translated.
MEDIA_TERMS: dict[str, str] = {
    "n": "ohne Hilfsmittel zu benutzen",
    "c": "Computermedien",
    "h": "Mikroform",
    "s": "audio",
    "v": "video",
    "x": "sonstige",
    "z": "nicht spezifiziert",
}

# 0503 $b: the RDA carrier types that serials use.
CARRIER_TYPES: dict[str, str] = {
    "nc": gettext_noop("Volume"),
    "nb": gettext_noop("Sheet"),
    "no": gettext_noop("Card"),
    "cr": gettext_noop("Online resource"),
    "cd": gettext_noop("Computer disc"),
    "ce": gettext_noop("Computer disc cartridge"),
    "ck": gettext_noop("Computer card"),
    "cz": gettext_noop("Other computer carrier"),
    "he": gettext_noop("Microfiche"),
    "hd": gettext_noop("Microfilm reel"),
    "hj": gettext_noop("Microfilm roll"),
    "hc": gettext_noop("Microfilm cassette"),
    "hz": gettext_noop("Other microform"),
    "sd": gettext_noop("Audio disc"),
    "ss": gettext_noop("Audio cassette"),
    "vd": gettext_noop("Video disc"),
    "vf": gettext_noop("Video cassette"),
    "zu": gettext_noop("Unspecified"),
}

# 0503 $a. The German term is stored in the record, so it is never translated.
CARRIER_TERMS: dict[str, str] = {
    "nc": "Band",
    "nb": "Blatt",
    "no": "Karte",
    "cr": "Online-Ressource",
    "cd": "Computerdisk",
    "ce": "Computerdisk-Cartridge",
    "ck": "Speicherkarte",
    "cz": "Sonstige Computermedien",
    "he": "Mikrofiche",
    "hd": "Mikrofilmspule",
    "hj": "Mikrofilmrolle",
    "hc": "Mikrofilmkassette",
    "hz": "Sonstige Mikroformen",
    "sd": "Audiodisk",
    "ss": "Audiokassette",
    "vd": "Videodisk",
    "vf": "Videokassette",
    "zu": "nicht spezifiziert",
}

# 2013 $S.
PARALLEL_CODES: dict[str, str] = {
    "o": gettext_noop("Online edition"),
    "p": gettext_noop("Print edition"),
    "a": gettext_noop("Edition on another carrier"),
    "f": gettext_noop("Incorrect ISSN of a parallel edition"),
}

# 4244 $b.
RELATIONS: dict[str, str] = {
    "f": gettext_noop("Earlier title"),
    "s": gettext_noop("Later title"),
    "z": gettext_noop("Earlier and later title"),
}


LOCALES = ("en", "de")


class IsoList(NamedTuple):
    """A list of codes whose names come with the standard, not from Keytitle's translations."""

    #: Every code with its name in a locale.
    choices: Callable[[str], Iterable[tuple[str, str]]]
    #: The name of a code in a locale.
    name: Callable[[str, str], str]
    #: The code for any spelling of it or of its name.
    code: Callable[[str], str | None]


def translate(standard: str, name: str, locale: str) -> str:
    """The English name from an ISO list, such as "iso639-3", in the locale's language."""
    return _translations(standard, locale).gettext(name)


def name_key(name: str) -> str:
    """What is left of a name without case, diacritics and surplus space."""
    letters = unicodedata.normalize("NFKD", " ".join(name.split())).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def sorted_by_name(choices: Iterable[tuple[str, str]]) -> tuple[tuple[str, str], ...]:
    names = dict(choices)
    return tuple((code, names[code]) for code in sorted(names, key=lambda code: name_key(names[code])))


@cache
def _translations(standard: str, locale: str) -> gettext.NullTranslations:
    import pycountry

    return gettext.translation(standard, pycountry.LOCALES_DIR, [locale], fallback=True)
