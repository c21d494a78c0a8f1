"""Proposing a key title, and keeping it unique."""

import unicodedata

from anyascii import anyascii

from catalog.models import AuthorisedIssn
from catalog.record import Record, description, heading, original_script, record_type, scripts, tags, titles
from catalog.record.authorised import Authorisation
from catalog.record.tidying import UNSTORABLE
from catalog.record.titles import mark_article
from issn.refusals import KeyTitleTakenError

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
    taken = AuthorisedIssn.objects.filter(authorised=True, identity=_identity(key_title, qualifier))
    return taken.select_related("serial").order_by("pk").first()


def free_qualifiers(record: Record, key_title: str) -> list[str]:
    """Qualifiers from place, year and medium that make the key title unique, the most fitting first."""
    place, medium = (
        _romanised(heading.known(description.place(record)).strip("[] ")),
        medium_qualifier(record),
    )
    year = str(description.years(record)[0] or "")
    other = taken_by(key_title)
    # The medium tells editions apart; between unrelated serials, the place does.
    singles = (
        [medium, place, year]
        if other and other.medium != record_type.medium(record)
        else [place, year, medium]
    )
    joined = [
        ". ".join(parts)
        for parts in ((place, year), (place, medium), (year, medium), (place, year, medium))
        if all(parts)
    ]
    candidates = {
        _identity(key_title, qualifier): qualifier for qualifier in (*singles, *joined) if qualifier
    }
    taken = set(
        AuthorisedIssn.objects.filter(authorised=True, identity__in=candidates).values_list(
            "identity", flat=True
        )
    )
    return [qualifier for identity, qualifier in candidates.items() if identity not in taken]


def choose(record: Record, key_title: str | None, qualifier: str | None) -> tuple[str, str]:
    """The key title and qualifier to use: as given, or else proposed. Raises if they are taken."""
    key_title = titles.from_typed((key_title or "").strip() or propose(record))
    # People type the brackets that they see in a key title.
    qualifier = titles.unbracketed(qualifier or "")
    if other := taken_by(key_title, qualifier):
        raise KeyTitleTakenError(other, free_qualifiers(record, key_title))
    return key_title, qualifier
