"""Proposing a key title, and keeping it unique."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from anyascii import anyascii

from catalog.models import AuthorisedIssn, Serial
from catalog.record import Record, description, heading, original_script, record_type, scripts, tags, titles
from catalog.record.authorised import Authorisation, authorisations
from catalog.record.tidying import UNSTORABLE
from catalog.record.titles import mark_article
from issn.refusals import KeyTitleTakenError, KeyTitleTwiceError

_MEDIA = {
    "print": "Print",
    "online": "Online",
    "electronic": "CD-ROM",
    "microform": "Mikroform",
    "braille": "Braille",
}


def _is_foreign_letter(char: str) -> bool:
    if char.isascii() or not char.isalpha():
        return False
    return not unicodedata.name(char, "").startswith(("LATIN", "MODIFIER", "FEMININE", "MASCULINE"))


def _romanised(text: str) -> str:
    """Latin letters keep their accents."""
    if not any(map(_is_foreign_letter, text)):
        return text
    latin = (char if unicodedata.name(char, "").startswith("LATIN") else anyascii(char) for char in text)
    return " ".join("".join(latin).split())


def _wording(record: Record) -> str:
    """As the ISSN network writes it: ``Mitteilungen - Heimatverein. Reihe A, Torf``."""
    field = next(iter(scripts.romanised(record, tags.TITLE)), None)
    language = next(iter(description.languages(record)), "")
    article, title = titles.split_article(mark_article(field.get("a").strip() if field else "", language))
    if body := heading.body(record):
        title = f"{title} - {body}"
    return titles.with_filing_mark(
        heading.with_sections(article + title, heading.sections(record)), len(article)
    )


def propose(record: Record) -> str:
    """The title with its sections and, if it is generic, its body, as the centre would type it."""
    return titles.to_typed(_romanised(_wording(record)))


def is_machine_romanised(record: Record, key_title: str = "") -> bool:
    """Whether this key title, by default the proposal, was romanised letter by letter and needs checking."""
    if not any(map(_is_foreign_letter, _wording(record))):
        return False
    return not key_title or titles.shown(key_title) == titles.shown(titles.from_typed(propose(record)))


def with_original(entry: Authorisation, record: Record) -> Authorisation:
    """A new key title with its original script, where the record gives the words that it romanises."""
    if entry.original_key_title or any(map(_is_foreign_letter, entry.key_title)):
        return entry
    wording = _wording(record)
    if any(map(_is_foreign_letter, wording)):
        return entry.changed(original_key_title=wording)
    is_title = not heading.body(record) and _identity(entry.key_title, "") == _identity(wording, "")
    originals = original_script.of_title(record) if is_title else []
    return entry.changed(original_key_title=titles.literal(originals[0].text)) if originals else entry


def medium_qualifier(record: Record) -> str:
    return _MEDIA.get(record_type.medium(record), "")


def _identity(key_title: str, qualifier: str) -> str:
    return titles.key_title_identity(UNSTORABLE.sub(" ", key_title), UNSTORABLE.sub(" ", qualifier))


def taken_by(key_title: str, qualifier: str = "") -> AuthorisedIssn | None:
    """The ISSN that has this key title already."""
    identity = _identity(key_title, qualifier)
    return _holders([identity]).get(identity)


def _holders(identities: Iterable[str]) -> dict[str, AuthorisedIssn]:
    taken = AuthorisedIssn.objects.filter(authorised=True, identity__any_of=set(identities))
    return {
        row.identity: row for row in taken.select_related("serial").defer("serial__words").order_by("-pk")
    }


def _qualifiers(record: Record, *, medium_first: bool = False) -> list[str]:
    """From place, year and medium, the most fitting first."""
    place = _romanised(heading.known(description.place(record)).strip("[] "))
    year, medium = str(description.years(record)[0] or ""), medium_qualifier(record)
    singles = [medium, place, year] if medium_first else [place, year, medium]
    joined = [
        ". ".join(parts)
        for parts in ((place, year), (place, medium), (year, medium), (place, year, medium))
        if all(parts)
    ]
    return list(dict.fromkeys(filter(None, (*singles, *joined))))


def free_qualifiers(record: Record, key_title: str) -> list[str]:
    """Qualifiers from place, year and medium that make the key title unique, the most fitting first."""
    other = taken_by(key_title)
    # The medium tells editions apart; between unrelated serials, the place does.
    qualifiers = _qualifiers(record, medium_first=bool(other and other.medium != record_type.medium(record)))
    candidates = {_identity(key_title, qualifier): qualifier for qualifier in qualifiers}
    taken = _holders(candidates)
    return [qualifier for identity, qualifier in candidates.items() if identity not in taken]


def choose(record: Record, key_title: str | None, qualifier: str | None) -> tuple[str, str]:
    """The key title and qualifier to use: as given, or else proposed. Raises if they are taken."""
    key_title = titles.from_typed((key_title or "").strip() or propose(record))
    # People type the brackets that they see in a key title.
    qualifier = titles.unbracketed(qualifier or "")
    if other := taken_by(key_title, qualifier):
        raise KeyTitleTakenError(other, free_qualifiers(record, key_title))
    return key_title, qualifier


class Choice:
    """The key title of one of several serials that get theirs together."""

    def __init__(self, serial: Serial, key_title: str | None, qualifier: str | None) -> None:
        """What is None is proposed."""
        self.serial = serial
        self.key_title = titles.from_typed((key_title or "").strip() or propose(serial.record))
        self.qualifier = titles.unbracketed(qualifier or "")
        self.may_qualify = qualifier is None
        #: The key title's identity without the qualifier.
        self.bare = _identity(self.key_title, "")
        #: The serial's editions, in the selection or outside it.
        self.editions: list[Serial] = []
        #: Why it cannot have this key title.
        self.clash: KeyTitleTakenError | KeyTitleTwiceError | None = None
        #: The clash that its proposed qualifier avoids.
        self.avoided: KeyTitleTakenError | KeyTitleTwiceError | None = None

    @property
    def identity(self) -> str:
        return _identity(self.key_title, self.qualifier)

    @property
    def typed(self) -> str:
        return titles.to_typed(self.key_title)

    @property
    def shown(self) -> str:
        return titles.with_qualifier(titles.shown(self.key_title), self.qualifier)


def _grouped(choices: Iterable[Choice], key: Callable[[Choice], str]) -> dict[str, list[Choice]]:
    groups = defaultdict(list)
    for choice in choices:
        groups[key(choice)].append(choice)
    return groups


def _tell_editions_apart(group: Sequence[Choice], holder: AuthorisedIssn | None) -> None:
    """A title that appears in several media takes the medium as its qualifier, unless a stranger has it."""
    media = {record_type.medium(choice.serial.record) for choice in group}
    for choice in group:
        numbered = {
            record_type.medium(edition.record)
            for edition in choice.editions
            if any(_identity(entry.key_title, "") == choice.bare for entry in authorisations(edition.record))
        }
        is_strangers = holder is not None and holder.serial not in choice.editions
        if choice.may_qualify and not is_strangers and len(media | numbered) > 1:
            choice.qualifier = medium_qualifier(choice.serial.record)


def _find_clashes(choices: Sequence[Choice], holders: Mapping[str, AuthorisedIssn]) -> None:
    by_identity = _grouped(choices, lambda choice: choice.identity)
    for bare, group in _grouped(choices, lambda choice: choice.bare).items():
        rivals = {choice.serial for choice in group}
        rivals |= {holders[one].serial for one in (bare, *(one.identity for one in group)) if one in holders}
        # A qualifier that fits a rival too tells nothing apart.
        fitting = Counter(_identity("", one) for rival in rivals for one in _qualifiers(rival.record))
        for choice in group:
            free = [
                qualifier
                for qualifier in _qualifiers(choice.serial.record)
                if fitting[_identity("", qualifier)] == 1
                and (identity := _identity(choice.key_title, qualifier)) not in holders
                and identity not in by_identity
            ]
            twin = next((other for other in by_identity[choice.identity] if other is not choice), None)
            if holder := holders.get(choice.identity):
                choice.clash = KeyTitleTakenError(holder, free)
            else:
                choice.clash = KeyTitleTwiceError(choice.shown, twin.serial, free) if twin else None


def choose_together(choices: Sequence[Choice], *, resolve: bool = False) -> None:
    """Qualify editions by their media, and find every clash, with the register and among these. One query.

    To ``resolve`` a clash is to take its first free qualifier, which is for a person to look over.
    """
    holders = _holders(
        _identity(choice.key_title, qualifier)
        for choice in choices
        for qualifier in ("", choice.qualifier, *_qualifiers(choice.serial.record))
    )
    for bare, group in _grouped(choices, lambda choice: choice.bare).items():
        _tell_editions_apart(group, holders.get(bare))
    _find_clashes(choices, holders)
    if resolve:
        for choice in choices:
            if choice.may_qualify and choice.clash and choice.clash.qualifiers:
                choice.avoided, choice.qualifier = choice.clash, choice.clash.qualifiers[0]
        _find_clashes(choices, holders)
