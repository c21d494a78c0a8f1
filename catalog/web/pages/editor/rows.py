"""One row of the editor form: a field as the user saw it, and what its inputs hold now."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from catalog.record import Field, scripts, tags, titles
from catalog.record.authorised import Authorisation
from catalog.record.rules import Finding, errors
from catalog.web.pages.editor.layout import Group, Input


class Control(NamedTuple):
    """An input as the template draws it, once for each value."""

    input: Input
    name: str
    #: Each value with its options, if it is chosen from a list.
    entries: list[tuple[str, list[tuple[str, str]] | None]]
    invalid: bool
    #: The name of its list, if that depends on the record type.
    choices: str
    in_original_script: bool


def _options(
    control: Input, value: str, offered: list[tuple[str, str]] | None
) -> list[tuple[str, str]] | None:
    if control.code_list is None:
        return None
    options = [("", "–"), *(offered or control.code_list.choices())]
    # A value that the list lacks is offered too, or saving would replace it.
    return options if value in dict(options) else [*options, (value, control.code_list.name(value))]


def _typed(title: str) -> str:
    """An input does not show the mark that only protects an @ which is a letter."""
    return titles.to_typed(title) if title == titles.literal(title[1:]) else title


class Row:
    #: Before the name of each input.
    prefix = ""

    def __init__(
        self, group: Group, number: int | str, origin: Field | None = None, twins: Sequence[Field] = ()
    ) -> None:
        self.group, self.number, self.origin = group, number, origin
        self._twins = twins
        self._is_unlinked = origin is not None and scripts.pairs([origin])[0].romanised is None
        #: The inputs for the first twin. Any further ones stay as they are.
        self.twin: Row | None = None
        if not (self.prefix or self._is_unlinked) and group.in_original_script:
            self.twin = _TwinRow(group.in_original_script, number, next(iter(twins), None))
        self.key = f"{group.definition.pica3}-{number}"
        self._start = origin or Field(group.definition.tag, ())
        self._seen = {one.name: self._inputs_of(one.name) or [""] for one in group.inputs}
        self.values = {name: list(values) for name, values in self._seen.items()}
        self.removed = False
        self.findings: list[Finding] = []
        self.choices: dict[str, list[tuple[str, str]]] = {}

    def field(self) -> Field | None:
        """What the row now means. Only the inputs that the user changed are written."""
        if self.removed:
            return None
        changed = {
            name: [value if value in self._seen[name] else value.strip() for value in values]
            for name, values in self.values.items()
            if list(filter(None, values)) != list(filter(None, self._seen[name]))
        }
        if not changed:
            return self.origin
        changed = {name: [self._stored(name, one) for one in values] for name, values in changed.items()}
        field = self.group.codec.write(self._start, changed, self.group.definition)
        return field if scripts.unmarked(field).subfields else None

    @property
    def is_filled(self) -> bool:
        return any(map(any, self.values.values()))

    def holder(self, name: str) -> list[str] | None:
        """The values of the input whose name ends like this, be it the row's or its twin's."""
        if self.twin and name.startswith(self.twin.prefix):
            return self.twin.values.get(name.removeprefix(self.twin.prefix))
        return self.values.get(name)

    def pair(self, language: str) -> scripts.Pair | None:
        """The field with its twins. If only the original script is filled in, that is the field."""
        field, twins = self.field(), list(self._twins)
        if self.removed or self._is_unlinked:
            return field and scripts.Pair(None, [field])
        if self.twin and (typed := self.twin.field()) is not self.twin.origin:
            twins[:1] = [scripts.as_twin(typed, self.twin.origin, language)] if typed else []
        if field is None:
            return scripts.Pair(scripts.unmarked(twins[0]), twins[1:]) if twins else None
        return scripts.Pair(field, twins)

    def _stored(self, name: str, value: str) -> str:
        """In a title or name, an @ is a letter unless it follows an article or stood there as a mark."""
        subfield = self.group.definition.by_code.get(name)
        if "@" not in value or not (subfield and subfield.filing):
            return value
        held = self._start.all(name)
        marks = (one.partition("@")[0] for one in held if titles.split_article(one)[0])
        if value.partition("@")[0] in marks:
            return value
        return next((one for one in held if _typed(one) == value), titles.from_typed(value))

    def _inputs_of(self, name: str) -> list[str]:
        subfield, values = self.group.definition.by_code.get(name), self.group.codec.read(self._start, name)
        return [_typed(value) for value in values] if subfield and subfield.filing else values

    @property
    def is_unauthorised(self) -> bool:
        field = self.origin
        is_numbered = field is not None and field.tag == tags.AUTHORISED_ISSN and field.get("0")
        return bool(field and is_numbered and not Authorisation(field).authorised)

    def invalid_inputs(self) -> list[str]:
        of_twin = self.twin.findings if self.twin else []
        faulty = {finding.subfield for finding in errors(self.findings) if finding not in of_twin}
        names = [name for name in self.values if name in faulty]
        if faulty and not names:
            names = [self.group.inputs[0].name]
        own = [f"{self.key}-{self.prefix}{name}" for name in names]
        return own + (self.twin.invalid_inputs() if self.twin else [])

    def controls(self, *, folded: bool = False) -> Iterator[Control]:
        invalid = self.invalid_inputs()
        for one in self.group.inputs:
            values, name = self.values[one.name], f"{self.key}-{self.prefix}{one.name}"
            in_use = any(values) or name in invalid
            if (in_use or not one.legacy) and folded == (one.rare and not in_use):
                choices = f"{self.group.definition.pica3}-{one.name}"
                offered = self.choices.get(choices)
                entries = [(value, _options(one, value, offered)) for value in values]
                yield Control(
                    one, name, entries, name in invalid, choices if offered else "", bool(self.prefix)
                )

    def rare_controls(self) -> list[Control]:
        return list(self.controls(folded=True))

    def twin_controls(self) -> tuple[list[Control], list[Control]]:
        """Those in sight, and those that are folded away."""
        if not self.twin:
            return [], []
        usual, rare = list(self.twin.controls()), self.twin.rare_controls()
        return (usual, rare) if self.twin.is_filled else ([], usual + rare)

    def saved_values(self) -> list[tuple[Input, list[str]]]:
        return [(one, self._seen[one.name]) for one in self.group.inputs if any(self._seen[one.name])]


class _TwinRow(Row):
    prefix = "original_"
