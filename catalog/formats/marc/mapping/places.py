"""MARC's own country codes, for 008/15-17."""

from functools import lru_cache

from catalog.record import countries

# MARC has its own country codes for 008/15-17. Each pair is ISO 3166, then MARC.
_COUNTRY_PAIRS = """
AD:an AE:ts AF:af AL:aa AM:ai AO:ao AR:ag AT:au AU:at AZ:aj BA:bn BB:bb BD:bg BE:be BF:uv BG:bu BH:ba BI:bd
BJ:dm BN:bx BO:bo BR:bl BS:bf BT:bt BW:bs BY:bw BZ:bh CA:xxc CD:cg CF:cx CG:cf CH:sz CI:iv CL:cl CM:cm CN:cc
CO:ck CR:cr CU:cu CV:cv CY:cy CZ:xr DE:gw DJ:ft DK:dk DO:dr DZ:ae EC:ec EE:er EG:ua ER:ea ES:sp ET:et FI:fi
FJ:fj FO:fa FR:fr GA:go GB:xxk GE:gs GH:gh GI:gi GL:gl GM:gm GN:gv GR:gr GT:gt GY:gy HN:ho HR:ci HT:ht HU:hu
ID:io IE:ie IL:is IN:ii IQ:iq IR:ir IS:ic IT:it JM:jm JO:jo JP:ja KE:ke KG:kg KH:cb KP:kn KR:ko KW:ku KZ:kz
LA:ls LB:le LI:lh LK:ce LR:lb LS:lo LT:li LU:lu LV:lv LY:ly MA:mr MC:mc MD:mv ME:mo MG:mg MK:xn ML:ml MM:br
MN:mp MR:mu MT:mm MU:mf MW:mw MX:mx MY:my MZ:mz NA:sx NE:ng NG:nr NI:nq NL:ne NO:no NP:np NZ:nz OM:mk PA:pn
PE:pe PG:pp PH:ph PK:pk PL:pl PR:pr PT:po PY:py QA:qa QV:kv RO:rm RS:rb RU:ru RW:rw SA:su SD:sj SE:sw SG:si
SI:xv SK:xo SL:sl SM:sm SN:sg SO:so SR:sr SS:sd SV:es SY:sy SZ:sq TD:cd TG:tg TH:th TJ:ta TM:tk TN:ti TR:tu
TT:tr TW:ch TZ:tz UA:un UG:ug US:xxu UY:uy UZ:uz VA:vc VE:ve VN:vm YE:ye ZA:sa ZM:za ZW:rh
"""
_MARC_COUNTRIES = {pair[:2]: pair[3:] for pair in _COUNTRY_PAIRS.split()}
_ISO_COUNTRIES = {marc: iso for iso, marc in _MARC_COUNTRIES.items()}
# The third letter of a state's or province's code names its country.
_FEDERATIONS = {"u": "US", "c": "CA", "k": "GB", "a": "AU"}


@lru_cache(maxsize=1024)
def read_place(code: str) -> str:
    iso = _ISO_COUNTRIES.get(code.strip()) or _FEDERATIONS.get(code[2:])
    return (iso and countries.country_code(iso)) or ""


def write_place(country: str) -> str:
    """``XA-DE-BY`` gives ``gw``."""
    parts = country.split("-")
    return _MARC_COUNTRIES.get(parts[1 if len(parts) > 1 and parts[0].startswith("X") else 0], "xx").ljust(3)
