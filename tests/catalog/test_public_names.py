"""docs/python.md is a promise to scripts."""

import re
from pathlib import Path

import pytest

from catalog import record, store
from catalog.models import Serial

PAGE = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("package", [record, store])
def test_the_exported_names_are_the_documented_ones(package):
    section = PAGE.split(f"## {package.__name__}\n")[1].split("\n## ")[0]
    assert sorted(re.findall(r"^\| `(\w+)", section, re.MULTILINE)) == sorted(package.__all__)


@pytest.mark.django_db
def test_the_example_runs():
    exec(PAGE.split("```python\n")[1].split("```")[0], {})
    serial = Serial.objects.get()
    assert (serial.version, serial.record.value("005A", "0")) == (2, "2366-3510")
