"""A letter's wording, which is plain text and can run no code, and what each $placeholder stands for."""

import re
from collections.abc import Mapping, Sequence
from string import Template
from typing import Any, NamedTuple

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from catalog.models import AuthorisedIssn
from catalog.models.appearance import centre_name
from catalog.web.choices import MEDIA
from issn.letters import defaults
from issn.letters.confirmable_issns import confirmable
from issn.letters.defaults import WORDS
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


_COMMON = {
    "contact": _("The contact person"),
    "publisher": _("The publisher"),
    "titles": _("The titles, one a line"),
    "status_url": _("The address at which the applicant follows the application"),
    "centre": _("The name of this centre"),
}
_ISSNS = {
    "issns": _("Each ISSN with key title, medium and ISSN-L, and whether it is provisional"),
    "numbers": _("The ISSNs alone, in one line"),
}
_CHANGE = {name: _COMMON[name] for name in ("contact", "titles", "centre")}
#: By kind of letter, each with its explanation.
PLACEHOLDERS = {
    "received": _COMMON,
    "question": _COMMON | {"message": _("Your question")},
    "rejected": _COMMON | {"message": _("Your reason")},
    "assigned": _COMMON | _ISSNS | {"left_out": _("The publications that got no ISSN, with your reasons")},
    "copy_reminder": _COMMON | _ISSNS | {"status_url": _("The address at which a copy can be uploaded")},
    "publisher_link": {name: _COMMON[name] for name in ("contact", "publisher", "centre")}
    | {"status_url": _("The link"), "expires": _("The last day on which the link works")},
    "change_accepted": _CHANGE
    | {"message": _("Your remark"), "issns": _("The new ISSNs, if the title change needed any")},
    "change_declined": _CHANGE | {"message": _("Your reason")},
}
#: Without these a letter would not say what it is sent for.
REQUIRED = {
    "received": "status_url",
    "question": "message",
    "rejected": "message",
    "assigned": "issns",
    "copy_reminder": "issns",
    "publisher_link": "status_url",
    "change_accepted": "issns",
    "change_declined": "message",
}


def _paragraph(number: str, entry: AuthorisedIssn | None, language: str) -> str:
    words, lines = WORDS[language], [f"ISSN {number}"]
    if entry:
        lines.append(f"{words['key_title']}: {entry.shown_key_title}")
        if entry.medium in MEDIA:
            with translation.override(language):
                lines.append(f"{words['medium']}: {MEDIA[entry.medium]}")
        if entry.issn_l:
            lines.append(f"ISSN-L: {entry.issn_l}")
        if entry.status == "provisional":
            lines.append(words["provisional"])
    return "\n".join(lines)


def values(language: str, context: Mapping[str, Any], sample: AuthorisedIssn | None = None) -> dict[str, str]:
    numbers: Sequence[str] = context.get("issns") or ()
    entries = {sample.issn: sample} if sample else confirmable(numbers)
    left_out: Sequence[str] = context.get("left_out") or ()
    return {
        **{name: context.get(name) or "" for name in ("publisher", "status_url", "message", "expires")},
        "contact": context.get("contact") or WORDS[language]["anyone"],
        "titles": "\n".join(context.get("titles") or ()),
        "centre": centre_name(),
        "numbers": ", ".join(numbers),
        "left_out": "\n".join([WORDS[language]["left_out"], *left_out]) if left_out else "",
        "issns": "\n\n".join(_paragraph(number, entries.get(number), language) for number in numbers),
    }


def sample_values(language: str) -> dict[str, str]:
    """For a preview."""
    entry = AuthorisedIssn(
        issn="1234-5679", issn_l="1234-5679", key_title="Example review", medium="print", status="provisional"
    )
    context = {
        "publisher": "Example Press",
        "titles": [entry.key_title],
        "status_url": "https://issn.example.org/…",
        "message": "[…]",
        "expires": "2030-01-31",
        "issns": [entry.issn],
        "left_out": ["Example handbook: […]"],
    }
    return values(language, context, entry)
