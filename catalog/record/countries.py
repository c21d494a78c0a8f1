"""Countries as field 1700 codes them: the DNB's prefix for the continent, then ISO 3166."""

import re
from functools import cache

from catalog.record.codes import LOCALES, name_key, sorted_by_name, translate

# Four letters are a former country (ISO 3166-3). XH to XM are the polar regions and the oceans.
_COUNTRIES_BY_PREFIX = {
    "XA": """AD AL AT AX BA BE BG BY CH CY CZ DE DK EE ES FI FR GB GG GI GR HR HU IE IM IS IT JE
        LI LT LU LV MC MD ME MK MT NL NO PL PT QV RO RS RU SE SI SK SM UA VA
        AAAT BYAA CSHH CSXX DDDE DXDE SUHH YUCS""",
    "XB": """AE AF AM AZ BD BH BN BT CN GE HK ID IL IN IQ IR JO JP KG KH KP KR KW KZ LA LB LK MM
        MN MO MV MY NP OM PH PK PS QA SA SG SY TH TJ TL TM TR TW UZ VN YE
        BUMM SKIN TPTL VDVN YDYE""",
    "XC": """AO BF BI BJ BW CD CF CG CI CM CV DJ DZ EG EH ER ET GA GH GM GN GQ GW KE KM LR LS LY
        MA MG ML MR MU MW MZ NA NE NG RW SC SD SL SN SO SS ST SZ TD TG TN TZ UG ZA ZM ZW
        AIDJ DYBJ HVBF RHZW ZRCD""",
    "XD": """AG AI AR AW BB BL BM BO BQ BR BS BZ CA CL CO CR CU CW DM DO EC GD GF GP GT GY HN HT
        JM KN KY LC MF MQ MS MX NI PA PE PM PR PY SR SV SX TC TT US UY VC VE VG VI ANHH PZPA""",
    "XE": "AS AU CK FJ FM GU KI MH MP NC NF NR NZ PG PW SB TO TV VU WS GEHH NHVU",
    "XH": "SJ",
    "XI": "AQ",
    "XK": "BV FK FO GL GS SH",
    "XL": "CC CX HM IO RE TF YT",
    "XM": "NU PF PN TK UM WF",
}
_PREFIXES = {
    country: prefix for prefix, countries in _COUNTRIES_BY_PREFIX.items() for country in countries.split()
}
# The DNB's additions to ISO 3166, in English and German.
_OWN_NAMES = {
    "XA-AAAT": ("Austria (to 1918)", "Österreich (bis 1918)"),
    "XA-DXDE": ("German Reich", "Deutsches Reich"),
    "XA-QV": ("Kosovo", "Kosovo"),
    "XA": ("Europe", "Europa"),
    "XB": ("Asia", "Asien"),
    "XC": ("Africa", "Afrika"),
    "XD": ("Americas", "Amerika"),
    "XE": ("Oceania", "Ozeanien"),
    "XP": ("International organisations", "Internationale Organisationen"),
    "XQ": ("World", "Welt"),
    "ZZ": ("Unknown country", "Land unbekannt"),
}
NOT_IN_ISO = frozenset(code.partition("-")[2] for code in _OWN_NAMES)
# What people type where the ISO list has a more formal name, as name keys.
_EVERYDAY_NAMES = {
    "XA-DDDE": ("ddr", "gdr"),
    "XA-GB": ("uk", "great britain", "grossbritannien"),
    "XA-RU": ("russia", "russland"),
    "XA-SUHH": ("soviet union", "sowjetunion"),
    "XB-TR": ("turkey",),
}
_CODE = re.compile(r"(?:X[A-M]-)?(?P<country>[A-Z]{2}|[A-Z]{4})(?P<subdivision>-[A-Z0-9]{1,3})?")


def country_name(code: str, locale: str) -> str:
    """The name in "en" or "de", as "Germany" or "Bavaria, Germany"; an unknown code as it is."""
    # Older records leave the prefix out.
    full_code = _full_code(code)
    if full_code is None:
        return code
    names = _names(locale)
    if full_code in names:
        return names[full_code]
    country = full_code.rpartition("-")[0]
    subdivision = _subdivisions()[full_code.partition("-")[2]]
    return f"{translate('iso3166-2', subdivision, locale)}, {names[country]}"


@cache
def country_choices(locale: str) -> tuple[tuple[str, str], ...]:
    """Every (code, name), ordered by name: present and former countries, but no subdivisions."""
    return sorted_by_name(_names(locale).items())


def country_code(text: str) -> str | None:
    """The code for a DNB or ISO 3166 code, or for a country's English or German name."""
    return _full_code(text.strip().upper()) or _codes_by_name().get(name_key(text))


def _full_code(code: str) -> str | None:
    if code in _OWN_NAMES:
        return code
    match = _CODE.fullmatch(code)
    if match is None or match["country"] not in _PREFIXES:
        return None
    iso_code = code[match.start("country") :]
    if match["subdivision"] and iso_code not in _subdivisions():
        return None
    return f"{_PREFIXES[match['country']]}-{iso_code}"


@cache
def _names(locale: str) -> dict[str, str]:
    import pycountry  # Late, because most commands never name a country.

    names = {code: de if locale == "de" else en for code, (en, de) in _OWN_NAMES.items()}
    for country in pycountry.countries:
        if code := _full_code(country.alpha_2):
            name = getattr(country, "common_name", country.name)
            names[code] = translate("iso3166-1", name, locale)
    for former in pycountry.historic_countries:
        if code := _full_code(former.alpha_4):
            names[code] = translate("iso3166-3", former.name, locale)
    return names


@cache
def _subdivisions() -> dict[str, str]:
    import pycountry

    return {subdivision.code: subdivision.name for subdivision in pycountry.subdivisions}


@cache
def _codes_by_name() -> dict[str, str]:
    import pycountry

    codes = {name: code for code, names in _EVERYDAY_NAMES.items() for name in names}
    for locale in LOCALES:
        for country in pycountry.countries:
            if full_code := _full_code(country.alpha_2):
                codes[name_key(country.alpha_3)] = full_code
                for name in (country.name, getattr(country, "official_name", country.name)):
                    codes[name_key(translate("iso3166-1", name, locale))] = full_code
        codes |= {name_key(name): code for code, name in _names(locale).items()}
    return codes
