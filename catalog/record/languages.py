"""Languages as field 1500 codes them: ISO 639-2/B, so "ger" and not "deu"."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from catalog.record.codes import LOCALES, name_key, sorted_by_name, translate

# pycountry lists the 8,000 codes of ISO 639-3 and 639-5 without saying which are in 639-2:
# those with a two-letter code, and these.
_WITHOUT_TWO_LETTER_CODE = """
    ace ach ada ady afa afh ain akk ale alg alt ang anp apa arc arn arp art arw ast ath
    aus awa bad bai bal ban bas bat bej bem ber bho bih bik bin bla bnt bra btk bua bug
    byn cad cai car cau ceb cel chb chg chk chm chn cho chp chr chy cmc cnr cop cpe cpf
    cpp crh crp csb cus dak dar day del den dgr din doi dra dsb dua dum dyu efi egy eka
    elx enm ewo fan fat fil fiu fon frm fro frr frs fur gaa gay gba gem gez gil gmh goh
    gon gor got grb grc gsw gwi hai haw hil hit hmn hsb hup iba ijo ilo inc ine inh ira
    iro jbo jpr jrb kaa kab kac kam kar kaw kbd kha khi kho kmb kok kos kpe krc krl kro
    kru kum kut lad lah lam lez lol loz lua lui lun luo lus mad mag mai mak man map mas
    mdf mdr men mga mic min mis mkh mnc mni mno moh mos mul mun mus mwl mwr myn myv nah
    nai nap nds new nia nic niu nog non nqo nso nub nwc nym nyn nyo nzi osa ota oto paa
    pag pal pam pap pau peo phi phn pon pra pro raj rap rar roa rom rup sad sah sai sal
    sam sas sat scn sco sel sem sga sgn shn sid sio sit sla sma smi smj smn sms snk sog
    son srn srr ssa suk sus sux syc syr tai tem ter tet tig tiv tkl tlh tli tmh tog tpi
    tsi tum tup tut tvl tyv udm uga umb und vai vot wak wal war was wen xal yao yap ypk
    zap zbl zen zgh znd zun zxx zza
"""
_NOT_IN_PART_2 = "hbs"  # Serbo-Croatian, although it has a two-letter code
# Withdrawn from MARC's list, but still in older records.
_OBSOLETE = """
    ajm cam esk esp eth far fri gae gag gal gua int iri kus lan lap max mla mol sao scc scr
    sho snh sso swz tag taj tar tru tsw
"""
_LOCAL_CODE = re.compile("q[a-t][a-z]").fullmatch
_WORD = re.compile(r"[^\s,;/.|]+")
_WITH_REGION = re.compile("([a-z]{2})[-_](?:[A-Z]{2}|[A-Z][a-z]{3})").fullmatch
_REMARK = re.compile(r" \(.*\)")
_MACROLANGUAGE = re.compile(r" \((macrolanguage|Makrosprache)\)")


class _Language(NamedTuple):
    standard: str
    name: str
    other_codes: tuple[str, ...]


def language_name(code: str, locale: str) -> str:
    """The language's name in "en" or "de". An unknown code is returned as it is."""
    language = _languages().get(code)
    if language is None:
        return code
    return _MACROLANGUAGE.sub("", translate(language.standard, language.name, locale))


@cache
def language_choices(locale: str) -> tuple[tuple[str, str], ...]:
    """Every (code, name), ordered by name."""
    return sorted_by_name((code, language_name(code, locale)) for code in _languages())


@lru_cache(maxsize=2048)
def is_language_code(code: str) -> bool:
    return code in _languages() or code in _OBSOLETE.split() or bool(_LOCAL_CODE(code))


def language_code(text: str) -> str | None:
    """The code for any ISO 639 code of a language, or for its English or German name."""
    return _codes_by_spelling().get(name_key(text))


def meant_codes(text: str) -> list[str]:
    """The codes in text such as "GER", "en-GB", "ger; eng" or "gereng". Other text is returned whole."""
    if known := _one_code(text):
        return [known]
    found: list[str | None] = []
    for word in _WORD.findall(text):
        parts = [word] if _one_code(word) or len(word) % 3 else re.findall("...", word)
        found += map(_one_code, parts)
    return list(filter(None, found)) if found and all(found) else [text]


def _one_code(text: str) -> str | None:
    code = text.strip().lower()
    if is_language_code(code):
        return code
    return language_code(tagged[1] if (tagged := _WITH_REGION(text)) else text)


@cache
def _languages() -> dict[str, _Language]:
    import pycountry  # Late, because most commands never name a language.

    listed = set(_WITHOUT_TWO_LETTER_CODE.split())
    languages = {
        family.alpha_3: _Language("iso639-5", family.name, ())
        for family in pycountry.language_families
        if family.alpha_3 in listed
    }
    for entry in pycountry.languages:
        short = getattr(entry, "alpha_2", None)
        if entry.alpha_3 in listed or (short and entry.alpha_3 != _NOT_IN_PART_2):
            code = getattr(entry, "bibliographic", entry.alpha_3)
            other_codes = (entry.alpha_3, short) if short else ()
            languages[code] = _Language("iso639-3", entry.name, other_codes)
    return languages


@cache
def _codes_by_spelling() -> dict[str, str]:
    names = [choice for locale in LOCALES for choice in language_choices(locale)]
    # Later entries win: a code beats a name, and a whole name beats a shortened one.
    spellings = {"greek": "gre", "griechisch": "gre"}
    spellings |= {name_key(_REMARK.sub("", name)): code for code, name in names}
    spellings |= {name_key(name): code for code, name in names}
    for code, language in _languages().items():
        spellings |= dict.fromkeys((code, *language.other_codes), code)
    return spellings


def language_tag(code: str) -> str:
    """The code as BCP 47 has it, which is the two-letter one where there is one."""
    import pycountry  # Late, as in _languages.

    language = pycountry.languages.get(bibliographic=code) or pycountry.languages.get(alpha_3=code)
    return getattr(language, "alpha_2", code)
