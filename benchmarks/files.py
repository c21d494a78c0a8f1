"""The serials as files. They are written here, so that Keytitle's readers do not depend on its writers."""

import os
from collections.abc import Iterable, Iterator
from multiprocessing import Pool
from pathlib import Path

from benchmarks.serials import Collection, Serial, issn_of, record_number_of, serial, zdb_id_of

_BATCH = 10_000
_CARRIERS = {
    False: ("$aohne Hilfsmittel zu benutzen$bn", "$aBand$bnc"),
    True: ("$aComputermedien$bc", "$aOnline-Ressource$bcr"),
}


def _marc_fields(one: Serial) -> Iterator[tuple[str, str]]:
    number, zdb_id = record_number_of(one.number), zdb_id_of(one.number)
    dates = f"d{one.first_year}{one.last_year}" if one.last_year else f"c{one.first_year}9999"
    yield from (("001", number), ("003", "DE-101"), ("005", "20250101120000.0"))
    yield "007", "cr||||||||||||" if one.online else "tu"
    yield (
        "008",
        f"080410{dates}{one.marc_country}q||p|{'o' if one.online else ' '} ||| 0||||1{one.language} c",
    )
    yield from (("016", f"7 $2DE-101$a{number}"), ("016", f"7 $2DE-600$a{zdb_id}"))
    if one.issn:
        yield (
            "022",
            f"  $a{one.issn}$l{issn_of(one.number & ~1 if one.edition is not None else one.number)}"
            + "$26" * one.authorised,
        )
        if one.edition is not None:
            yield "029", f"a{'d' if one.online else 'c'}$a{issn_of(one.edition)}"
    yield from (("035", f"  $a(DE-599)ZDB{zdb_id}"), ("035", f"  $a(OCoLC){700_000_000 + one.number}"))
    yield from (
        ("040", "  $a9001$bger$cDE-101$d9999"),
        ("041", f"  $a{one.language}"),
        ("044", f"  $c{one.country}"),
    )
    yield "082", f"74$a{one.number % 100 * 10:03d}$qDE-600$222sdnb"
    if one.document_number:
        yield "086", f"  $a{one.document_number}$2z"
    if one.authorised:
        yield "222", f" {len(one.article)}$a{one.article}{one.title}$b({one.qualifier})"
    yield "245", f"0{len(one.article)}$a{one.article}{one.title}$b{one.subtitle}$c{one.body}"
    yield from (
        ("264", f"31$a{one.place}$b{one.publisher}$c{one.first_year}-{one.last_year or ''}"),
        ("300", "  $aBände$c30 cm"),
    )
    yield "336", "  $aText$btxt$2rdacontent"
    yield from (
        ("337", f"  {_CARRIERS[one.online][0]}$2rdamedia"),
        ("338", f"  {_CARRIERS[one.online][1]}$2rdacarrier"),
    )
    yield from (
        ("362", f"0 $a1.{one.first_year} - {one.last_year or ''}".rstrip()),
        ("500", "  $aErscheint vierteljährlich"),
    )
    yield "650", f" 7$0(DE-588)4{one.number % 99_991:06d}-5$a{one.subject}$2gnd"
    yield from (("655", " 7$0(DE-588)4067488-5$aPeriodikum$2gnd-content"), ("710", f"2 $a{one.body}$4isb"))
    for tag, start, target in (
        ("776", "08$iErscheint auch als", one.edition),
        ("780", "00$iVorg.", one.earlier),
        ("785", "00$iForts.", one.later),
    ):
        if target is not None:
            yield (
                tag,
                f"{start}$t{one.title}$w(DE-600){zdb_id_of(target)}$w(DE-101){record_number_of(target)}",
            )
    if one.online:
        yield "856", f"40$uhttps://example.org/{one.number}$xVerlag"


def _short_marc_fields(one: Serial) -> list[tuple[str, str]]:
    kept = ("001", "003", "008", "041", "245", "264")
    return sorted([("022", f"  $a{one.issn}"), *(field for field in _marc_fields(one) if field[0] in kept)])


def _as_marc(fields: Iterable[tuple[str, str]]) -> bytes:
    directory, contents, at = [], [], 0
    for tag, text in fields:
        content = (text.replace("$", "\x1f") + "\x1e").encode()
        directory.append(f"{tag}{len(content):04d}{at:05d}")
        contents.append(content)
        at += len(content)
    base = 25 + 12 * len(directory)
    return (
        f"{base + at + 1:05d}nas a22{base:05d} c 4500{''.join(directory)}\x1e".encode()
        + b"".join(contents)
        + b"\x1d"
    )


def _pica_fields(one: Serial) -> Iterator[str]:
    title = f"{one.article}{'@' * bool(one.article)}{one.title}"
    yield from (
        "001A $09001:10-04-08",
        "001B $09999:01-01-25$t12:00:00.000",
        "001D $09001:10-04-08",
        "001U $0utf8",
        "001X $00",
    )
    yield from (f"002@ $0{'O' if one.online else 'A'}bvz", "002C $aText$btxt")
    yield from (
        f"002D {_CARRIERS[one.online][0]}",
        f"002E {_CARRIERS[one.online][1]}",
        f"003@ $0{record_number_of(one.number)}",
    )
    if one.issn:
        issn_l = issn_of(one.number & ~1 if one.edition is not None else one.number)
        yield (
            f"005I $0{one.issn}$a{title}$b{one.qualifier}$l{issn_l}"
            if one.authorised
            else f"005A $0{one.issn}$l{issn_l}"
        )
        if one.edition is not None:
            yield f"005P $S{'p' if one.online else 'o'}$0{issn_of(one.edition)}"
    yield f"006Z $0{zdb_id_of(one.number)}"
    if one.document_number:
        yield f"007B $0{one.document_number}"
    yield f"007I $So$0{700_000_000 + one.number}"
    if one.online:
        yield f"009Q $uhttps://example.org/{one.number}$xH"
    yield from (
        f"010@ $a{one.language}",
        f"011@ $a{one.first_year}" + (f"$b{one.last_year}" if one.last_year else ""),
    )
    yield from (
        "013D $9040674886$aPeriodikum",
        "018@ $aq",
        f"019@ $a{one.country}",
        f"021A $a{title}$d{one.subtitle}$h{one.body}",
    )
    yield from (f"029F $a{one.body}$4isb", f"031@ $a1.{one.first_year} - {one.last_year or ''}".rstrip())
    yield from (
        f"033A $p{one.place}$n{one.publisher}",
        "034D $aBände",
        "034I $a30 cm",
        "037A $aErscheint vierteljährlich",
    )
    for start, target in (
        ("039D $aErscheint auch als", one.edition),
        ("039E $bf", one.earlier),
        ("039E $bs", one.later),
    ):
        if target is not None:
            yield f"{start}$9{record_number_of(target)}$gAbvz$0{zdb_id_of(target)}$Y{one.title}"
    yield from (f"041A $904{one.number % 99_991:07d}$a{one.subject}", f"045U $e{one.number % 100 * 10:03d}")


def as_pica(one: Serial) -> bytes:
    return ("\x1e".join(_pica_fields(one)).replace("$", "\x1f") + "\x1e\n").encode()


_KBART_HEADER = b"publication_title\tprint_identifier\tonline_identifier\tpublisher_name\ttitle_id\n"


def _as_row(one: Serial) -> bytes:
    """The title has the serial's number, because a list's rows with one title and no ISSN are one serial."""
    issns = ("", one.issn) if one.online else (one.issn, "")
    return "\t".join([f"{one.title} {one.number}", *issns, one.publisher, f"{one.number}\n"]).encode()


def _batch(task: tuple[str, Collection, range]) -> bytes:
    suffix, collection, positions = task
    some = (serial(collection.number(position)) for position in positions)
    if suffix == ".mrc":
        return b"".join(map(_as_marc, map(_short_marc_fields if collection.short else _marc_fields, some)))
    return b"".join(map(_as_row if suffix == ".tsv" else as_pica, some))


def generate(folder: Path, collection: Collection, suffix: str) -> Path:
    """MARC 21 for .mrc, a KBART list for .tsv, else normalized PICA+. A file that is there is kept."""
    path = folder / (collection.file_name + suffix)
    if not path.exists():
        every = range(collection.size)
        tasks = [(suffix, collection, every[start : start + _BATCH]) for start in every[::_BATCH]]
        unfinished = path.with_suffix(".part")
        with Pool(os.cpu_count()) as pool, unfinished.open("wb") as file:
            file.write(_KBART_HEADER if suffix == ".tsv" else b"")
            file.writelines(pool.imap(_batch, tasks))
        unfinished.rename(path)
    return path
