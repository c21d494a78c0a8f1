"""Brings the German catalogue up to date with the source, without gettext's tools: `make messages`."""

import re
import sys
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
GERMAN = ROOT / "catalog/locale/de/LC_MESSAGES/django.po"

_FOLDERS = ("catalog", "issn", "config", "templates")
_KEYWORDS = {
    **DEFAULT_KEYWORDS,
    "gettext_noop": None,
    "gettext_lazy": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
    "npgettext_lazy": ((1, "c"), 2, 3),
}
_TAG = re.compile(r"{%.*?%}")
_CONSTANT = re.compile(r"""\b_\((?:"[^"]*"|'[^']*')\)""")
# Babel would write the time of day into the header at each run.
_HEADER = r"""msgid ""
msgstr ""
"Language: de\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=utf-8\n"
"Content-Transfer-Encoding: 8bit\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\n"

"""


def sources(suffix: str) -> list[Path]:
    return sorted(path for folder in _FOLDERS for path in (ROOT / folder).rglob(f"*{suffix}"))


def template_as_python(template: str) -> str:
    # templatize overlooks _("…") among the arguments of translate and blocktranslate.
    constants = [constant for tag in _TAG.findall(template) for constant in _CONSTANT.findall(tag)]
    return "\n".join([*(line.strip() for line in templatize(template).split("\n")), *constants])


def _code() -> Iterator[tuple[Path, str]]:
    for path in sources(".py"):
        yield path, path.read_text(encoding="utf-8")
    for path in sources(".html"):
        yield path, template_as_python(path.read_text(encoding="utf-8"))


def marked_strings() -> Catalog:
    found = Catalog(locale="de")
    for path, code in _code():
        for _line, text, _comments, context in extract("python", BytesIO(code.encode()), _KEYWORDS):
            found.add(text, locations=[(path.relative_to(ROOT).as_posix(), 0)], context=context)
    return found


def read() -> Catalog:
    with GERMAN.open("rb") as file:
        return read_po(file, abort_invalid=True)


def write(catalogue: Catalog) -> None:
    entries = BytesIO()
    write_po(entries, catalogue, width=0, no_location=True, omit_header=True, sort_output=True)
    GERMAN.write_text(_HEADER + entries.getvalue().decode().rstrip() + "\n", encoding="utf-8")


def is_translated(entry: Message) -> bool:
    forms = [entry.string] if isinstance(entry.string, str) else entry.string or [""]
    return all(forms) and not entry.fuzzy


def update() -> list[Message]:
    """Add new strings, drop those that are gone, and return what is left to translate."""
    known, catalogue = read(), marked_strings()
    entries = [entry for entry in catalogue if entry.id]
    for entry in entries:
        if (old := known.get(entry.id, entry.context)) and old.id == entry.id:
            entry.string = old.string
            entry.flags |= old.flags & {"fuzzy"}
    write(catalogue)
    return [entry for entry in entries if not is_translated(entry)]


if __name__ == "__main__":
    untranslated = update()
    sys.stdout.writelines(f"{entry.locations[0][0]}: {entry.id!r}\n" for entry in untranslated)
    sys.stdout.write(f"Left to translate in {GERMAN.relative_to(ROOT)}: {len(untranslated)}\n")
