"""Measuring Keytitle's imports, exports, look-ups and pages."""

import json
import re
import shutil
import statistics
import time
from pathlib import Path
from urllib.parse import quote

from benchmarks import matching, measuring, serials
from benchmarks.measuring import Client, expect
from benchmarks.register import Register
from benchmarks.serials import (
    COMMON_WORD,
    Collection,
    document_number_of,
    issn_of,
    serial,
    title_of,
    zdb_id_of,
)
from benchmarks.zebra import search_by_issn

Figures = dict[str, float]
_REPEATS = 21
_FORMATS = {".mrc": "MARC", ".dat": "PICA", ".tsv": "table"}
_BLOCK = ("9500-0003", "9500-999X")


def measure_import(file: Path, size: int, register: Register) -> Figures:
    """Into an empty register that is serving. Look-ups are made all the while, four a second."""
    shutil.rmtree(register.folder / "data", ignore_errors=True)
    name, waits = _FORMATS[file.suffix], []
    with register.serving() as client:
        body = json.dumps({"issns": [issn_of(0)]}).encode()
        run = register.load(
            file, size, meanwhile=lambda: waits.append(client.milliseconds("/api/v1/issn", issn_of(0), body))
        )
    return {
        f"import {name}: seconds": run.seconds,
        f"import {name}: records a second": size / run.seconds,
        f"import {name}: largest process, MB": run.megabytes,
        f"import {name}: look-up meanwhile, median ms": statistics.median(waits),
        f"import {name}: look-up meanwhile, longest ms": max(waits),
        f"import {name}: database, GB": register.gigabytes(),
    }


def measure_export(size: int, register: Register) -> Figures:
    file = register.folder / "export.dat"
    run = register.command("export_records", "--to", "pica-normalized", "-o", file)
    with file.open("rb") as lines:
        expect(sum(1 for _ in lines) >= size, "The export lacks records")
    file.unlink()
    return {"export PICA: seconds": run.seconds, "export PICA: largest process, MB": run.megabytes}


def _batch_rate(client: Client, collection: Collection) -> float:
    rates, numbers = [], collection.with_issn(60_000)
    for start in range(0, len(numbers), 10_000):
        asked = numbers[start : start + 10_000]
        body = json.dumps({"issns": list(map(issn_of, asked))}).encode()
        started = time.perf_counter()
        text = client.ask("/api/v1/issn", body)
        rates.append(len(asked) / (time.perf_counter() - started))
        found = [result["matches"][0]["serial"]["title"] for result in json.loads(text)["results"]]
        expect(
            len(found) == len(asked) and found[::20] == list(map(title_of, asked[::20])),
            "A batch look-up is wrong",
        )
    return statistics.median(rates[1:])


def _reader_token(register: Register) -> str:
    return register.account(f"benchmark-{time.time_ns()}", "reader")[1]


def _look_up_rates(collection: Collection, register: Register, token: str = "") -> list[float]:
    paths = [f"/api/v1/issn/{issn_of(number)}" for number in collection.with_issn(100_000)]
    return measuring.requests_a_second(register.port, paths, '"roles"', register.folder, token)


def _sru_rate(client: Client, collection: Collection, register: Register) -> float:
    for number in collection.with_issn(300):
        found = client.ask(f"/sru?{search_by_issn(number)}")
        expect(f">{title_of(number)}<" in found, f"SRU does not find {issn_of(number)}")
    paths = [f"/sru?{search_by_issn(number)}" for number in collection.with_issn(100_000)]
    return statistics.median(measuring.requests_a_second(register.port, paths, 'tag="245"', register.folder))


def measure_look_ups(client: Client, collection: Collection, register: Register) -> Figures:
    by_issn = [(f"/api/v1/issn/{issn_of(one)}", f'"{title_of(one)}"') for one in collection.with_issn(2_000)]
    anonymous = _look_up_rates(collection, register)
    with_token = _look_up_rates(collection, register, _reader_token(register))
    figures = {
        "look-ups a second": statistics.median(anonymous),
        "look-ups a second, slowest run": min(anonymous),
        "look-ups a second, with a token": statistics.median(with_token),
        "SRU searches by ISSN a second": _sru_rate(client, collection, register),
        "batch look-up: ISSNs a second": _batch_rate(client, collection),
        "look-up by ISSN: ms": client.median(by_issn),
    }
    if not collection.short:
        by_document = [
            (f"/api/v1/serials?q={quote('ads ' + document_number_of(one))}", f'"zdb_id":"{zdb_id_of(one)}"')
            for one in serials.with_document_number(collection.size, 200)
        ]
        figures["look-up by document number: ms"] = client.median(by_document)
    return figures


def measure_closed_register(collection: Collection, register: Register) -> Figures:
    with register.serving(KEYTITLE_PUBLIC_READING="0") as client:
        client.ask(f"/api/v1/issn/{issn_of(0)}", statuses=[401])
        rates = _look_up_rates(collection, register, _reader_token(register))
    return {"look-ups a second, in a closed register": statistics.median(rates)}


def measure_harvest(client: Client, size: int) -> Figures:
    """The whole register as MARCXML, page after page."""
    arguments, records, started = "metadataPrefix=marc21", 0, time.perf_counter()
    while arguments:
        page = client.ask(f"/oai?verb=ListRecords&{arguments}")
        records += page.count("<metadata>")
        token = re.search(r"<resumptionToken[^>]*>([^<]+)<", page[-1000:])
        arguments = f"resumptionToken={quote(token[1])}" if token else ""
    seconds = time.perf_counter() - started
    expect(records >= size, f"The harvest gave only {records} records")
    return {"OAI-PMH harvest: seconds": seconds, "OAI-PMH harvest: records a second": records / seconds}


def _assignment(centre: Client, size: int, register: Register) -> float:
    if "9500" not in centre.ask("/api/v1/blocks"):
        register.command("add_block", *_BLOCK)
    times: list[float] = []
    for number in range(size // 2, size):
        if not issn_of(number) and len(times) < _REPEATS:
            [found] = json.loads(centre.ask(f"/api/v1/serials?q={zdb_id_of(number)}"))["results"]
            if not found["authorised_issns"]:
                body = json.dumps({"qualifier": f"Nr. {number}"}).encode()
                times.append(
                    centre.milliseconds(f"/api/v1/serials/{found['id']}/assign-issn", '"issn":"9500-', body)
                )
    return statistics.median(times)


def _fill_review_queue(size: int, register: Register) -> None:
    """One more serial in a hundred, each with a wrong check digit and a link to nothing."""
    file = register.folder / "faulty.pica3"
    record = "0100 9{0:010d}\n0500 Abvz\n2010 2366-3511*\n4000 Fehler {0}\n4244 f#!8{0:010d}!\n\n"
    file.write_text("".join(map(record.format, range(size // 100))))
    register.command("import_records", file)
    register.command("shell", "-c", "from catalog.review import scan\nwhile not scan.run(): pass")


def measure_pages(client: Client, size: int, register: Register) -> Figures:
    _fill_review_queue(size, register)
    centre = register.centre(f"benchmark-{time.time_ns()}")
    numbers = Collection(size).with_issn(_REPEATS)
    [last] = json.loads(client.ask(f"/api/v1/serials?q={COMMON_WORD}+ver*&sort=changed&limit=1"))["results"]
    token = (
        client.ask("/oai?verb=ListIdentifiers&metadataPrefix=marcxml")
        .partition("</resumptionToken>")[0]
        .rpartition(">")[2]
    )
    public = {
        "record page": [(f"/serials/{number + 1}", zdb_id_of(number)) for number in numbers],
        "result page": [(f"/search?q={COMMON_WORD}", COMMON_WORD)] * _REPEATS,
        "result page, filtered": [(f"/search?q={COMMON_WORD}&medium=online&language=fre", COMMON_WORD)]
        * _REPEATS,
        "deep result page": [(f"/search?q={COMMON_WORD}&after={last['id']}", COMMON_WORD)] * _REPEATS,
        "suggestions": [
            (f"/search/suggestions?q={quote(serial(number).title[:4])}", "/serials/") for number in numbers
        ],
        "OAI page": [(f"/oai?verb=ListRecords&resumptionToken={quote(token)}", 'tag="245"')] * _REPEATS,
    }
    staff = {
        "admin list of authorised ISSNs": [("/admin/catalog/authorisedissn/", "result_list")] * _REPEATS,
        "admin list, searched": [(f"/admin/catalog/authorisedissn/?q={COMMON_WORD}", "result_list")]
        * _REPEATS,
        "review queue": [("/review", "Wrong check digit")] * _REPEATS,
        "review queue, one rule": [("/review/issn-check-digit", "2366-3511")] * _REPEATS,
        "centre's start page": [("/centre", "</h1>")] * _REPEATS,
    }
    figures = {name: client.median(cases) for name, cases in public.items()}
    figures |= {name: centre.median(cases) for name, cases in staff.items()}
    figures["assignment"] = _assignment(centre, size, register)
    titles = [serial(number).title for number in Collection(size).with_issn(300)]
    return {f"{name}: ms": figure for name, figure in figures.items()} | matching.measure_speed(
        client, titles
    )
