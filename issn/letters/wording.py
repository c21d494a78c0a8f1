"""A letter's wording: plain text with $placeholders, which can run no code."""

import re
from collections.abc import Mapping
from string import Template
from typing import NamedTuple

from issn.letters import defaults
from issn.models.letters import LetterTemplate

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_LONGEST_SUBJECT = 250


def printable(text: str) -> str:
    return _CONTROLS.sub("", "\n".join(text.splitlines()))


def one_line(text: str) -> str:
    return " ".join(printable(text).split())


class Wording(NamedTuple):
    subject: str
    body: str

    def filled(self, values: Mapping[str, str]) -> "Wording":
        subject, body = (printable(Template(text).safe_substitute(values)) for text in self)
        # An empty value leaves no gap behind.
        body = re.sub(r"\n{3,}", "\n\n", re.sub(r" ,$", ",", body, flags=re.MULTILINE))
        return Wording(one_line(subject)[:_LONGEST_SUBJECT], body.strip())


def current(kind: str, language: str) -> Wording:
    own = LetterTemplate.objects.filter(kind=kind, language=language).first()
    return Wording(own.subject, own.body) if own else Wording(*defaults.LETTERS[language][kind])


def change(kind: str, language: str, wording: Wording, by: str) -> None:
    LetterTemplate.objects.update_or_create(
        kind=kind, language=language, defaults=wording._asdict() | {"modified_by": by}
    )


def reset(kind: str, language: str) -> None:
    LetterTemplate.objects.filter(kind=kind, language=language).delete()
