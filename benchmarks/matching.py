"""How often a badly typed title leads to the right serial, and how fast: `python -m benchmarks.matching`.

It loads real titles into scratch registers and asks a running server, as a client would. The journals are
split in two by a hash. Tune on one half, and report the other.
"""

import argparse
import csv
import gzip
import hashlib
import json
import random
import statistics
import string
import tempfile
import time
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

from benchmarks.measuring import Client
from benchmarks.register import Register

_BATCH = 10
_LONG_WORD = 7


class Case(NamedTuple):
    typed: str
    #: The right serial's ISSN, or its title in a register without numbers.
    right: str


def _rows(path: Path) -> list[dict[str, str]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _hash(text: str) -> bytes:
    return hashlib.sha256(text.encode()).digest()


def _is_held_out(case: Case) -> bool:
    return _hash(case.right)[0] % 2 == 1


def _is_missing(number: str) -> bool:
    return _hash(number)[1] % 10 == 0


def with_slip(title: str, chance: random.Random) -> str:
    """One letter of a long word left out, added, changed or swapped. Empty if there is no long word."""
    words = title.split()
    long = [at for at, word in enumerate(words) if len(word) >= _LONG_WORD and word.isalpha()]
    if not long:
        return ""
    word = words[index := chance.choice(long)]
    at, letter = chance.randrange(len(word) - 1), chance.choice(string.ascii_lowercase)
    start, one, two, rest = word[:at], word[at], word[at + 1], word[at + 2 :]
    slips = [start + middle + rest for middle in (two, letter + one + two, letter + two, two + one)]
    words[index] = chance.choice([slip for slip in slips if slip.lower() != word.lower()])
    return " ".join(words)


def _is_right(serial: dict[str, Any], case: Case) -> bool:
    return case.right in serial["issns"] or unicodedata.normalize("NFC", case.right) == serial["title"]


def _search(client: Client, typed: str, limit: int = 1) -> dict[str, Any]:
    return json.loads(client.ask("/api/v1/serials?" + urlencode({"q": typed, "limit": limit})))


def _share_in_search(client: Client, cases: Sequence[Case]) -> float:
    """The first hit counts: an exact one if there is any, else an inexact one."""
    answers = (_search(client, case.typed) for case in cases)
    firsts = [(answer["results"] or answer["near"])[:1] for answer in answers]
    return statistics.mean(
        bool(first) and _is_right(first[0], case) for first, case in zip(firsts, cases, strict=True)
    )


def _reconciled(client: Client, titles: Sequence[str]) -> Iterator[dict[str, Any] | None]:
    for start in range(0, len(titles), _BATCH):
        queries = {
            f"q{at}": {"query": title, "limit": 3} for at, title in enumerate(titles[start : start + _BATCH])
        }
        answer = json.loads(client.ask("/api/v1/reconcile?" + urlencode({"queries": json.dumps(queries)})))
        yield from (next(iter(answer[name]["result"]), None) for name in queries)


def _verdicts(client: Client, cases: Sequence[Case]) -> list[tuple[bool, bool]]:
    """For each case, whether the first candidate is right, and whether it is marked as sure."""
    verdicts = []
    for case, first in zip(cases, _reconciled(client, [case.typed for case in cases]), strict=True):
        owners = json.loads(client.ask(f"/api/v1/issn/{case.right}", statuses=(200, 404))).get("matches", [])
        right = first is not None and int(first["id"]) in [owner["serial"]["id"] for owner in owners]
        verdicts.append((right, bool(first and first["match"])))
    return verdicts


def _loaded(folder: Path, file: Path) -> Register:
    register = Register(folder)
    register.command("import_records", file)
    return register


def _quality(
    titles: Path, folder: Path, chosen: Callable[[list[Case]], list[Case]]
) -> Iterator[tuple[str, int, float]]:
    typed = _rows(titles / "openapc-typed.tsv")
    easy, hard = (
        chosen([Case(row["typed"], row["issn"]) for row in typed if row["kind"] == kind])
        for kind in ("easy", "hard")
    )
    journals, chance = _rows(titles / "openapc-journals.tsv"), random.Random(1)
    slips = chosen([Case(slip, row["ISSN"]) for row in journals if (slip := with_slip(row["Title"], chance))])
    with _loaded(folder / "all", titles / "openapc-journals.tsv").serving() as client:
        for name, cases in (("easy titles", easy), ("hard titles", hard), ("one slip in a long word", slips)):
            yield f"Search, {name}", len(cases), _share_in_search(client, cases)
        yield (
            "Reconciliation, hard titles",
            len(hard),
            statistics.mean(right for right, _ in _verdicts(client, hard)),
        )
        yield "Easy titles that are sure", len(easy), statistics.mean(map(all, _verdicts(client, easy)))

    with (folder / "most.tsv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(journals[0]), delimiter="\t")
        writer.writeheader()
        writer.writerows(row for row in journals if not _is_missing(row["ISSN"]))
    with _loaded(folder / "most", folder / "most.tsv").serving() as client:
        every_kind = chosen([Case(row["typed"], row["issn"]) for row in typed])
        sure = [right for right, is_sure in _verdicts(client, every_kind) if is_sure]
        yield "Sure matches that are right, a tenth of the journals missing", len(sure), statistics.mean(sure)

    abbreviated = chosen(
        [Case(row["abbreviation"], row["title"]) for row in _rows(titles / "nlm-abbreviated.tsv")]
    )
    with _loaded(folder / "nlm", titles / "nlm-journals.tsv").serving() as client:
        yield "Search, MEDLINE abbreviations", len(abbreviated), _share_in_search(client, abbreviated)


def measure_speed(client: Client, titles: Sequence[str]) -> dict[str, float]:
    """On the register's own titles: a third as they are, a third with a slip, a third abbreviated."""
    chance = random.Random(1)
    ways = (
        str,
        lambda title: with_slip(title, chance) or title,
        lambda title: " ".join(word[:4] for word in title.split() if len(word) > 3) or title,
    )
    typed = [ways[at % len(ways)](title) for at, title in enumerate(titles)]
    for title in typed[:20]:  # Each process samples the words once.
        _search(client, title)
    times = [client.milliseconds("/api/v1/serials?" + urlencode({"q": title}), '"near"') for title in typed]
    started = time.perf_counter()
    matched = list(_reconciled(client, typed))
    return {
        "search with inexact hits, median: ms": statistics.median(times),
        "search with inexact hits, 95th percentile: ms": statistics.quantiles(times, n=20)[-1],
        "titles matched a second": len(matched) / (time.perf_counter() - started),
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.matching", description=__doc__)
    parser.add_argument("--titles", type=Path, help="the folder with openapc-*.tsv and nlm-*.tsv")
    parser.add_argument("--half", choices=("held-out", "tuning"), default="held-out")
    parser.add_argument("--most", type=int, default=1_000, help="cases a figure; default: %(default)s")
    parser.add_argument(
        "--speed", type=Path, metavar="LIST", help="the ZDB's title list, to time searches on"
    )
    parser.add_argument("--folder", type=Path, help="keeps the registers for the next run")
    given = parser.parse_args()

    def chosen(cases: list[Case]) -> list[Case]:
        half = [case for case in cases if _is_held_out(case) == (given.half == "held-out")]
        return random.Random(1).sample(half, min(given.most, len(half)))

    with tempfile.TemporaryDirectory(prefix="keytitle-matching-") as scratch:
        folder = (given.folder or Path(scratch)).resolve()
        for name, count, share in _quality(given.titles.resolve(), folder, chosen) if given.titles else ():
            print(f"{name:<62}{share:>7.1%} of {count:,}", flush=True)
        if given.speed:
            is_loaded = (folder / "speed/data").exists()
            register = (
                Register(folder / "speed") if is_loaded else _loaded(folder / "speed", given.speed.resolve())
            )
            titles = [
                row["Titel"] for row in random.Random(1).sample(_rows(given.speed), min(given.most, 600))
            ]
            with register.serving() as client:
                for name, figure in measure_speed(client, titles).items():
                    print(f"{name:<62}{figure:>7.1f}")


if __name__ == "__main__":
    main()
