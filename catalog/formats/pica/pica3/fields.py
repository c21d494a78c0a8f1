"""One line of PICA3, read and written.

``$a`` starts a subfield anywhere, and control characters count only before the first such code.
``$$`` is a dollar sign, ``$!`` an exclamation mark that starts no link, and ``$|`` is nothing:
it protects a space at the end of a line or a backslash before a code.
"""

import re
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from catalog.formats.pica.pica3 import issn_fields
from catalog.formats.pica.pica_plus import writable
from catalog.record import Field, Subfield, fields, tags
from catalog.record.definitions import FieldDefinition
from catalog.record.identifiers import LOCAL_NUMBER_PATTERN
from catalog.record.rules import Rule
from catalog.record.value import TAG_PATTERN

_LINE = re.compile(rf"\s*(?:([0-9]{{4}})|({TAG_PATTERN}(?:/[0-9]{{2,3}})?))(?:\s+(.*))?", re.DOTALL)
# Text copied from Markdown has a backslash before each dollar sign and asterisk.
_CODES = r"\$(?P<escaped>[$!|])|\\?\$(?P<code>[0-9A-Za-z])|(?<=[0-9Xx])\\(?P<asterisk>\*)"
_TARGET = rf"[0-9]+[Xx]?|{LOCAL_NUMBER_PATTERN}|[a-z][-a-z0-9]*:[-0-9A-Za-z]+"
_TOKEN = re.compile(_CODES)
_TOKEN_OR_LINK = re.compile(rf"{_CODES}|!(?:(?P<target>{_TARGET})|(?P<unknown>\.\.\.|…))!")
#: A subfield that stands before all others. The group's name is its code.
_LEADING = {
    tags.SECTION_TITLE: re.compile(r"\*(?P<l>[^*]+)\*|\{(?P<r>[^{}]+)\}"),
    tags.TITLE_HISTORY: re.compile(r"(?P<b>[a-z])#"),
    tags.URL: re.compile(r"\*(?P<T>\w+)\*"),
}
#: The pair number, script and language of a field that is given in several scripts.
_MARKS = re.compile(r"(?:\$T(?P<T>[0-9]{1,3}))?\$U(?P<U>[A-Z][a-z]{3})(?:\$L(?P<L>[a-z]{3}))?%%")
_ISSN_TAGS = (tags.AUTHORISED_ISSN, tags.ISSN, tags.PARALLEL_ISSN, tags.ISSN_H, tags.INCORRECT_ISSN)
_UNKNOWN = FieldDefinition("", tags.CARRIED_PICA3, "")


class _Run(NamedTuple):
    """A subfield while it is being read."""

    code: str
    texts: list[str]
    kept_if_empty: bool


def _tokenise(content: str, *, links: bool) -> tuple[str, list[Subfield]]:
    """The text before the first code, and the subfields after it."""
    runs = [_Run("", [], True)]
    at = 0
    for token in (_TOKEN_OR_LINK if links else _TOKEN).finditer(content):
        runs[-1].texts.append(content[at : token.start()])
        at, text = token.end(), token[token.lastgroup or 0]
        if token.lastgroup == "code":
            runs.append(_Run(text, [], True))
        elif token.lastgroup == "target":
            runs += [_Run("9", [text], True), _Run("8", [], False)]
        elif token.lastgroup == "unknown":
            runs.append(_Run("t", [], False))
        elif text != "|":
            runs[-1].texts.append(text)
    runs[-1].texts.append(content[at:])
    head, *rest = runs
    subfields = [(run.code, "".join(run.texts)) for run in rest if run.kept_if_empty or any(run.texts)]
    return "".join(head.texts), subfields


@cache
def _markers(tag: str) -> tuple[re.Pattern[str] | None, dict[str, str]]:
    codes = {
        subfield.control[:-1]: subfield.code
        for subfield in fields.BY_TAG.get(tag, _UNKNOWN).subfields
        if subfield.control.endswith("…") and subfield.control != "…"
    }
    return (re.compile(f"({'|'.join(map(re.escape, codes))})") if codes else None), codes


def _read_head(definition: FieldDefinition, head: str) -> list[Subfield]:
    subfields: list[Subfield] = []
    if definition.tag in _LEADING and (match := _LEADING[definition.tag].match(head)):
        subfields += [(code, value) for code, value in match.groupdict().items() if value]
        head = head[match.end() :]
    pattern, codes = _markers(definition.tag)
    if pattern is None:
        return [*subfields, (definition.unmarked, head)] if head else subfields
    # A statement of responsibility runs to the end, whatever punctuation it has.
    head, _, responsibility = head.partition(" / ") if " / " in codes else (head, "", "")
    first, *rest = pattern.split(head)
    subfields += [
        (definition.unmarked if definition.unmarked in definition.order else definition.order[0], first),
        *zip(map(codes.__getitem__, rest[::2]), rest[1::2], strict=True),
    ]
    return [(code, value.strip()) for code, value in (*subfields, ("h", responsibility)) if value.strip()]


def is_field(line: str) -> bool:
    return _LINE.fullmatch(line) is not None


def read_field(line: str) -> tuple[Field | None, list[Rule]]:
    """The field that a line means, and the rules of syntax that it breaks. A bare tag is no field."""
    match = _LINE.fullmatch(line.rstrip())
    if not match or not match[3]:
        return None, []
    pica3, pica_plus, content = match.groups()
    definition = fields.BY_PICA3.get(pica3, _UNKNOWN)
    marks: list[Subfield] = []
    if marked := _MARKS.match(content):
        marks = [(code, value) for code, value in marked.groupdict().items() if value]
        content = content[marked.end() :]
    head, explicit = _tokenise(content, links=definition.links)
    # Text from web pages has no-break spaces, also around control characters.
    head = head.replace("\u00a0", " ")
    breaches: list[Rule] = []
    if head and definition.tag in _ISSN_TAGS:
        subfields, breaches = issn_fields.read_head(
            definition.tag, head, "".join(code for code, _ in explicit)
        )
    else:
        subfields = _read_head(definition, head)
    if not subfields and not explicit:
        return None, []
    subfields = marks + subfields
    if pica3 and definition is _UNKNOWN:
        subfields.insert(0, ("T", pica3))
    return Field.of(pica_plus or definition.tag, *subfields, *explicit), breaches


def _escaped(value: str) -> str:
    return value.replace("$", "$$")


def _with_controls(definition: FieldDefinition, subfields: tuple[Subfield, ...]) -> str | None:
    parts: list[str] = []
    for code, value in subfields:
        subfield = definition.by_code.get(code)
        control = subfield.control if subfield else "…" * (code == definition.unmarked)
        if not control or code == "9":
            return None
        # A separator stands only between values.
        parts.append((control if parts or ";" not in control else "…").replace("…", _escaped(value)))
    return "".join(parts)


def _with_codes(definition: FieldDefinition, subfields: tuple[Subfield, ...]) -> str:
    parts, previous = [], ""
    for code, value in subfields:
        if definition.links and code == "9" and re.fullmatch(_TARGET, value):
            parts.append(f"!{value}!")
        elif definition.links and code == "8" and previous == "9":
            parts.append(_escaped(value))
        elif definition.links and not definition.carried and code == "t" and "9" not in dict(subfields):
            parts.append(f"!...!{_escaped(value)}")
        else:
            parts.append(f"${code}{_escaped(value)}")
        previous = code
    return "".join(parts)


def _protected(definition: FieldDefinition, subfields: tuple[Subfield, ...]) -> str:
    text = ""
    for code, value in subfields:
        escaped = _escaped(value).replace("!", "$!") if definition.links else _escaped(value)
        text += f"${code}" + re.sub(r"\\(?=\*|$)", r"\\$|", escaped)
    return text + "$|" if text[-1].isspace() else text


def _split_marks(subfields: tuple[Subfield, ...]) -> tuple[str, tuple[Subfield, ...]]:
    leading = list(takewhile(lambda subfield: subfield[0] in "TUL", subfields))
    marks = "".join([f"${code}{value}" for code, value in leading]) + "%%"
    return (marks, subfields[len(leading) :]) if leading and _MARKS.fullmatch(marks) else ("", subfields)


def write_field(field: Field) -> str:
    """The line with as many of the handbook's control characters as read back the same."""
    field = field._replace(subfields=tuple((code, writable(value)) for code, value in field.subfields))
    definition, subfields = fields.definition_of(field) or _UNKNOWN, field.subfields
    tag = definition.pica3
    if field.full_tag == tags.CARRIED_PICA3 and len(subfields) > 1:
        unknown = field.carried_tag
        if re.fullmatch("[0-9]{4}", unknown) and unknown not in fields.BY_PICA3:
            tag, subfields = unknown, subfields[1:]
    if not tag:
        return f"{field.full_tag} {_protected(_UNKNOWN, subfields)}"
    marks, rest = _split_marks(subfields)
    for count in range(min(len(rest), 40), -1, -1):
        head = _with_controls(definition, rest[:count])
        if head is not None:
            line = f"{tag} {marks}{head}{_with_codes(definition, rest[count:])}"
            if read_field(line) == (field, []):
                return line
    return f"{tag} {_protected(definition, subfields)}"
