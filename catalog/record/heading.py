"""What tells a serial from others with the same title: its sections and, for a generic title, its body."""

import re
from importlib.resources import files

from catalog.record import bodies, description, scripts, tags, titles
from catalog.record.value import Field, Record, remembered

#: Ends the title in a filing key. It sorts before a space, so that a title's sections stay together.
KEY_SEPARATOR = "\x01"
_LONGEST_GENERIC_TITLE = 80
_MOST_WORDS_SPLIT = 12

_PLACEHOLDER = re.compile(
    r"x{2,}|s ?[nl]|s ?l s ?n|n ?[np]|o ?[vo]|sine (nomine|loco)|unknown|unbekannt"
    r"|wechselnde .*|various( p.*)?"
    r"|.*\b(nicht ermittelbar|not identified|non identifiee?|no identificad[oa]|non identificato)|"
)
# Older rules shortened a publisher that is the issuing body to its kind.
_KIND_OF_BODY = re.compile(
    r"((the|der|die|das|la|le|l) )?(selbstverl(ag)?|eigenverl(ag)?|verl(ag)?|a[ck]ad|amt"
    r"|ass(oc|ociation)?|bibl|bureau|in?st(itute?)?|min"
    r"|cent(er|re)|club|comm(ission|ittee)?|council|dep(t|artment)?|fa[ck]|fed|ges(ellschaft)?"
    r"|(fach)?hochsch(ule)?|accad|centro|college|gewerkschaft|service"
    r"|mus(eum)?|off(ice)?|sem|soc(iety|iete)?|univ(ersity)?|verb(and)?|ver(ein)?)"
)


def _generic_words(sign: str) -> frozenset[str]:
    lines = files(__package__).joinpath("generic_words.txt").read_text(encoding="utf-8").splitlines()
    chosen = (line for line in lines if (line[:1] if line[:1] in "#+~" else "") == sign)
    return frozenset(titles.words(" ".join(chosen)))


_NOUNS, _COMPANIONS, _ENDINGS = _generic_words(""), _generic_words("+"), tuple(_generic_words("~"))


def is_generic(title: str) -> bool:
    """Whether the title only names a kind of publication, such as "Annual report" or "Trudy"."""
    if len(title) > _LONGEST_GENERIC_TITLE:
        return False
    has_noun = False
    for word in titles.words(title):
        if word not in _COMPANIONS and not word.isdigit():
            if word not in _NOUNS and not word.endswith(_ENDINGS):
                return False
            has_noun = True
    return has_noun


@remembered
def _has_generic_title(record: Record) -> bool:
    return is_generic(description.title(record))


def known(name: str) -> str:
    """A body, publisher or place, unless it only says that there is none to name."""
    return "" if _PLACEHOLDER.fullmatch(titles.filing_key(titles.literal(name))) else name


def section_name(field: Field) -> str:
    """Number and name. Old records have both in $r."""
    parts = [part for code in "la" if (part := titles.shown(field.get(code)))]
    return ", ".join(parts) or titles.shown(field.get("r"))


def sections(record: Record) -> list[str]:
    """From the highest level down."""
    if not record.all(tags.SECTION_TITLE):
        return []
    return [name for field in scripts.romanised(record, tags.SECTION_TITLE) if (name := section_name(field))]


@remembered
def body(record: Record) -> str:
    """Whose publication it is, if the title is generic. Title lists name no body, only a publisher."""
    if not _has_generic_title(record):
        return ""
    stated = [record.value(tags.TITLE, "e"), record.value(tags.TITLE, "h")]
    names = [
        *(one.name for one in bodies.of(record)),
        *map(titles.shown, stated),
        description.publisher(record),
    ]
    return first_real_name(names)


def first_real_name(names: list[str]) -> str:
    """The first that is neither a placeholder nor a mere kind of body, such as "Inst."."""
    real = filter(known, names)
    return next((name for name in real if not _KIND_OF_BODY.fullmatch(titles.filing_key(name))), "")


def with_sections(title: str, names: list[str]) -> str:
    for name in names:
        title += f"{'' if title.endswith(('.', '?', '!')) else '.'} {name}" if title else name
    return title


def marked_full_title(record: Record) -> str:
    """The heading with the title's filing mark, as a link holds it."""
    article, _ = titles.split_article(description.marked_title(record))
    return titles.with_filing_mark(full_title(record), len(article))


@remembered
def full_title(record: Record) -> str:
    """The serial's heading: ``Annals of dune research. Series A, Sand``, ``Mitteilungen / Heimatverein``."""
    title = with_sections(description.title(record), sections(record))
    return f"{title} / {name}" if (name := body(record)) else title


def filing_key(record: Record) -> str:
    """What the heading is sorted by. It starts with the filing key of the title."""
    key = titles.filing_key(description.marked_title(record))
    rest = " ".join([*sections(record), body(record)]).strip()
    if rest:
        return f"{key}{KEY_SEPARATOR}{titles.filing_key(titles.literal(rest))}"
    # A generic title with no body tells a reader least, so it comes after those that have one.
    return f"{key}{KEY_SEPARATOR}~" if _has_generic_title(record) else key


def title_key(key: str) -> str:
    """The title's part of a heading's filing key."""
    return key.partition(KEY_SEPARATOR)[0]


def keys_of_typed(key: str) -> list[str]:
    """The filing keys of the headings that these words may be: nobody types where the title ends."""
    spaces = [at for at, char in enumerate(key) if char == " "][:_MOST_WORDS_SPLIT]
    return [f"{key[:at]}{KEY_SEPARATOR}{key[at + 1 :]}" for at in spaces]
