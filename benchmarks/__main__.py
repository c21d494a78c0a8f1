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

PARTS = ("zebra", "pica", "import", "export", "look-ups", "pages")


def _measure(size: int, parts: list[str], folder: Path) -> Iterator[keytitle.Figures]:
    marc, register = folder / f"serials-{size}.mrc", Register(folder / f"register-{size}")
    if "zebra" in parts:
        yield zebra.measure(files.generate(marc, size), size, folder / "zebra")
    if "pica" in parts:
        other = Register(folder / "register-pica")
        yield keytitle.measure_import(files.generate(marc.with_suffix(".dat"), size), size, other)
        shutil.rmtree(other.folder)
    if "import" in parts:
        yield keytitle.measure_import(files.generate(marc, size), size, register)
    if {"export", "look-ups", "pages"} & set(parts):
        with register.serving() as client:
            if "export" in parts:
                yield keytitle.measure_export(size, register)
            if "look-ups" in parts:
                yield keytitle.measure_look_ups(client, size, register)
            if "pages" in parts:
                yield keytitle.measure_pages(client, size, register)


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="*", default=targets.SIZES, help="default: %(default)s")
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
    try:
        for size in given.sizes:
            for measured in _measure(size, given.parts, folder):
                for name, figure in measured.items():
                    figures.setdefault(name, {})[str(size)] = figure
                    print(f"{size:>9,}  {name:<50}{figure:>12,.2f}", flush=True)
                kept.write_text(json.dumps(figures, indent=1))
    except WrongAnswerError as error:
        sys.exit(f"The benchmark failed: {error}")
    print(targets.report(figures))


if __name__ == "__main__":
    main()
