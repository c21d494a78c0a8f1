"""Proposing a key title, and keeping it unique."""

from catalog.models import AuthorisedIssn
from catalog.record import Record, description, record_type, tags, titles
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


def propose(record: Record) -> str:
    """The title with its sections, its leading article marked for the record's language."""
    language = next(iter(description.languages(record)), "")
    sections = [titles.shown(section) for section in record.values(tags.SECTION_TITLE, "a")]
    return ". ".join([mark_article(description.marked_title(record).strip(), language), *sections])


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
    place, medium = description.place(record).strip("[] "), medium_qualifier(record)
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
    key_title = (key_title or "").strip() or propose(record)
    # People type the brackets that they see in a key title.
    qualifier = titles.unbracketed(qualifier or "")
    if other := taken_by(key_title, qualifier):
        raise KeyTitleTakenError(other, free_qualifiers(record, key_title))
    return key_title, qualifier
