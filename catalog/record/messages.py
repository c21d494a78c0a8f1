"""Messages that are written here in English and translated by whoever shows them."""

from collections.abc import Callable, Mapping
from typing import NamedTuple


def gettext_noop(text: str) -> str:
    """Mark text for the translation catalogue."""
    return text


class Message(NamedTuple):
    template: str
    params: Mapping[str, object] | None = None

    def render(self, translate: Callable[[str], str] = str) -> str:
        """The text, in which a parameter that is itself a message is translated too."""
        text = translate(self.template)
        if not self.params:
            return text
        return text % {
            name: value.render(translate) if isinstance(value, Message) else value
            for name, value in self.params.items()
        }

    def __str__(self) -> str:
        return self.render()


_THOUSANDS = gettext_noop("%(thousands)s,%(units)s")


def counted(number: int) -> Message | str:
    """A count as a parameter, with the separator of the reader's language: in German, 1,000 means one."""
    thousands, units = divmod(number, 1000)
    if not thousands:
        return str(units)
    return Message(_THOUSANDS, {"thousands": counted(thousands), "units": f"{units:03}"})


class ExplainedError(Exception):
    """An error whose message is meant for the user."""

    def __init__(self, template: str, **params: object) -> None:
        super().__init__(template)
        self.message = Message(template, params)

    def __str__(self) -> str:
        return str(self.message)
