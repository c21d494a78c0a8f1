"""``make bench``. Figures are kept in the folder, so parts can be run at different times."""

import argparse
import json
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import files, keytitle, targets, zebra
from benchmarks.measuring import WrongAnswerError
from benchmarks.register import Register
from benchmarks.serials import Collection

PARTS = ("zebra", "pica", "table", "import", "look-ups", "export", "harvest", "pages")
#: The short records are there to be compared with Zebra.
_SHORT_PARTS = {"zebra", "import", "look-ups"}


def _measure(collection: Collection, parts: set[str], folder: Path) -> Iterator[keytitle.Figures]:
    size, register = collection.size, Register(folder / f"register-{collection.file_name}")
    parts = parts & _SHORT_PARTS if collection.short else parts
    if "zebra" in parts:
        yield zebra.measure(files.generate(folder, collection, ".mrc"), collection, folder / "zebra")
    for part, suffix in (("pica", ".dat"), ("table", ".tsv")):
        if part in parts:
            other = Register(folder / f"register-{part}")
            yield keytitle.measure_import(files.generate(folder, collection, suffix), size, other)
            shutil.rmtree(other.folder)
    if "import" in parts:
        yield keytitle.measure_import(files.generate(folder, collection, ".mrc"), size, register)
    if {"look-ups", "export", "harvest", "pages"} & parts:
        with register.serving() as client:
            if "look-ups" in parts:
                yield keytitle.measure_look_ups(client, collection, register)
            if "export" in parts:
                yield keytitle.measure_export(size, register)
            if "harvest" in parts:
                yield keytitle.measure_harvest(client, size)
            if "pages" in parts:
                yield keytitle.measure_pages(client, size, register)
    if "look-ups" in parts and collection.short:
        yield keytitle.measure_closed_register(collection, register)


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="*", default=targets.SIZES, help="default: %(default)s")
    parser.add_argument(
        "--short", type=int, default=targets.SHORT.size, help="how many records of seven fields, or 0"
    )
    parser.add_argument(
        "--parts", nargs="+", choices=PARTS, default=PARTS, help="those after import use its register"
    )
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir()) / "keytitle-bench")
    given = parser.parse_args()
    if missing := [tool for tool in ("wrk", "zebraidx") if not shutil.which(tool)]:
        sys.exit(f"Not installed: {', '.join(missing)}. On Debian: apt-get install wrk idzebra-2.0")
    folder = given.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    kept = folder / "figures.json"
    figures = json.loads(kept.read_text()) if kept.exists() else {}
    collections = [Collection(given.short, short=True), *map(Collection, given.sizes)]
    try:
        for collection in (one for one in collections if one.size):
            for measured in _measure(collection, set(given.parts), folder):
                for name, figure in measured.items():
                    figures.setdefault(name, {})[str(collection)] = figure
                    print(f"{collection!s:>13}  {name:<50}{figure:>12,.2f}", flush=True)
                kept.write_text(json.dumps(figures, indent=1))
    except WrongAnswerError as error:
        sys.exit(f"The benchmark failed: {error}")
    print(targets.report(figures))


if __name__ == "__main__":
    main()
