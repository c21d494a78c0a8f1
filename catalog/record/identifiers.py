"""ZDB-IDs and record numbers: what makes two records the same serial."""

import hashlib
import re
import secrets
from functools import lru_cache
from itertools import count
from operator import mul

from catalog.record import tags
from catalog.record.value import Field, Record

DNB = "dnb"
K10PLUS = "k10plus"

LOCAL_NUMBER_PATTERN = r"KT[0-9A-Z]{10}"
_LOCAL_NUMBER = re.compile(LOCAL_NUMBER_PATTERN).fullmatch
_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_ZDB_ID = re.compile(
    r"(?:\(DE-600\)|(?:\(DE-599\))?ZDB(?:-ID)?:?\s*)?0*([0-9]{1,9})[-\u2010-\u2015]?([0-9X])"
)
_NUMBER_AND_TEXT = re.compile(r"([0-9]{8}[0-9X])([0-9X]?)(.+)", re.DOTALL).fullmatch
_SOURCES_BY_ISIL = {"DE-101": DNB, "DE-600": DNB, "DE-601": K10PLUS, "DE-627": K10PLUS}
#: An ISIL has 16 characters at most. Some systems give a name instead, and it must fit a database index.
_LONGEST_ISIL = 60
_K10PLUS_TAGS = ("003S", "003T", "006L")
_K10PLUS_NETWORKS = ("GBV", "BSZ", "KXP")


@lru_cache(maxsize=64)  # Mapping, rules and derivation each ask for the same few.
def read_zdb_id(text: str) -> str | None:
    """A ZDB-ID with its hyphen, from any of its spellings."""
    match = _ZDB_ID.fullmatch(text.strip().upper())
    return f"{match[1]}-{match[2]}" if match else None


def zdb_check_digit(digits: str) -> str:
    return "0123456789X"[sum(map(mul, map(int, digits[::-1]), count(2))) % 11]


def zdb_id(record: Record) -> str | None:
    return read_zdb_id(record.value(tags.ZDB_ID, "0"))


def record_number(record: Record) -> str:
    return record.value(tags.RECORD_NUMBER, "0").strip()


def _is_record_number(number: str) -> bool:
    remainder = "0123456789X".index(zdb_check_digit(number[:-1]))
    return "0123456789X"[-remainder % 11] == number[-1]


def split_link(value: str) -> tuple[str, str]:
    """A $9 as the linked record's number and its description, which WinIBW downloads run together."""
    if len(value) <= 10 or value.removesuffix("X").isdigit() or not (match := _NUMBER_AND_TEXT(value)):
        return value, ""
    short, digit, rest = match.groups()
    # A number has nine or ten places, and a title, or a class such as 83.30, may start with a digit too.
    is_long = bool(digit) and "X" not in short
    if is_long and _is_record_number(short):
        is_long = _is_record_number(short + digit) and not re.match(r"[0-9]\.", rest)
    return (short + digit, rest) if is_long else (short, digit + rest)


def new_record_number(seed: str | None = None) -> str:
    """A number for a record that has none: random, or the same for the same seed.

    Its 50 bits keep it apart from every other register's, so it needs no source.
    """
    bits = secrets.token_bytes(10) if seed is None else hashlib.blake2b(seed.encode()).digest()[:10]
    return "KT" + "".join(_ALPHABET[byte % 32] for byte in bits)


def with_record_number(record: Record, number: str) -> Record:
    return record.replace(tags.RECORD_NUMBER, [Field(tags.RECORD_NUMBER, (("0", number),))])


def source_of_isil(isil: str) -> str:
    return _SOURCES_BY_ISIL.get(isil, isil[:_LONGEST_ISIL].lower().replace(":", "-"))


def source(record: Record) -> str:
    """The catalogue whose record numbers this record uses, as far as its content tells."""
    for field in record.all(tags.CARRIED_MARC):
        if field.carried_tag == "003":
            return source_of_isil(field.get("V").strip())
    present = record.by_tag()
    # The DNB has 006G too. It names the network in 007G $a, and puts a digit or small letter in 001@ $a.
    mark = record.value("001@", "a")
    if record.value("007G", "a") or mark.islower():
        return DNB
    if (
        any(tag in present for tag in _K10PLUS_TAGS)
        or any(field.get("c") or field.get("i") in _K10PLUS_NETWORKS for field in record.all("007G"))
        or mark.isupper()
        or ("006G" in present and not mark)
        or ("001@" in present and not mark and tags.ZDB_ID not in present)
    ):
        return K10PLUS
    return DNB


def address(number: str, source: str) -> str:
    """A record number made unambiguous, such as ``dnb:010000011``: the catalogues' numbers look alike."""
    if ":" in number or _LOCAL_NUMBER(number):
        return number
    return f"{source}:{number.upper()}"


def number_for_link(target_address: str, source: str) -> str:
    """How a record from ``source`` writes a link to this address."""
    return target_address.removeprefix(f"{source}:")
