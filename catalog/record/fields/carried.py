"""The ZDB's fields that Keytitle knows only by tag and label, and carries unchanged."""

import csv
from dataclasses import replace
from importlib.resources import files
from typing import Any

from catalog.record.definitions import FieldDefinition, Page, SubfieldDefinition
from catalog.record.indexes import Index


def _definition(row: dict[str, str]) -> FieldDefinition:
    unmarked = SubfieldDefinition(row["unmarked"], "value", row["label_en"], "…", filing=True)
    return FieldDefinition(
        row["pica3"],
        row["pica_plus"],
        row["label_en"],
        (unmarked,) if unmarked.code else (),
        repeatable=row["repeatable"] == "y",
        links=row["link"] == "y",
        carried=True,
        german_label=row["label_de"],
        page=Page.OTHER_FIELDS,
    )


_TABLE = files(__package__).joinpath("zdb_fields.tsv").read_text(encoding="utf-8").splitlines()
CARRIED = {
    row["pica_plus"]: _definition(row)
    for row in csv.DictReader(_TABLE, delimiter="\t", quoting=csv.QUOTE_NONE)
}


def carried(tag: str, *, index: Index | None = None, **more: Any) -> FieldDefinition:
    """A carried field that is nevertheless indexed, copied or the like."""
    subfields = tuple(replace(subfield, index=index) for subfield in CARRIED[tag].subfields)
    return replace(CARRIED[tag], subfields=subfields, **more)
