"""The sample serials. Real titles carry only what the handbook says; ISSNs from 9990 on are made up."""

from importlib.resources import files

from catalog import store
from catalog.formats.files.reading import read_entries


def _changes(name: str, run: store.ImportRun | None = None) -> list[store.Change]:
    with files(__package__).joinpath(name).open("rb") as stream:
        entries = list(read_entries(stream, "pica3"))  # type: ignore[arg-type]
    return [store.Change(entry.record, findings=entry.findings, run=run) for entry in entries]


def load_samples() -> None:
    """Add the sample serials to an empty register."""
    operator = store.Actor.operator()
    with store.writing():
        store.save_all(operator, _changes("samples.pica3"))
        # Only an import lets faults in. They give the review queue something to show.
        store.save_all(operator, _changes("faulty_samples.pica3", store.ImportRun()))
