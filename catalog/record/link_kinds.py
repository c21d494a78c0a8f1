"""The kinds of relation between serials, and how a link's field and phrase tell them apart."""

import re
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from catalog.record import tags
from catalog.record.messages import gettext_noop as _


class Relation(StrEnum):
    """Which way a link points."""

    PARALLEL = "parallel"
    EARLIER = "earlier"
    LATER = "later"
    EARLIER_AND_LATER = "earlier_and_later"
    #: Neither an edition nor an earlier or later title.
    RELATED = "related"

    @property
    def inverse(self) -> "Relation":
        return {Relation.EARLIER: Relation.LATER, Relation.LATER: Relation.EARLIER}.get(self, self)


class Kind(StrEnum):
    """Read as "this serial <kind> the target"."""

    PARALLEL_EDITION = "parallel_edition"
    CONTINUES = "continues"
    CONTINUES_IN_PART = "continues_in_part"
    SUPERSEDES = "supersedes"
    SUPERSEDES_IN_PART = "supersedes_in_part"
    MERGER_OF = "merger_of"
    ABSORBED = "absorbed"
    ABSORBED_IN_PART = "absorbed_in_part"
    SEPARATED_FROM = "separated_from"
    CONTINUED_BY = "continued_by"
    CONTINUED_IN_PART_BY = "continued_in_part_by"
    SUPERSEDED_BY = "superseded_by"
    SUPERSEDED_IN_PART_BY = "superseded_in_part_by"
    ABSORBED_BY = "absorbed_by"
    ABSORBED_IN_PART_BY = "absorbed_in_part_by"
    SPLIT_INTO = "split_into"
    MERGED_WITH = "merged_with"
    MERGED_INTO = "merged_into"
    CHANGED_BACK_TO = "changed_back_to"
    EARLIER_AND_LATER = "earlier_and_later"
    SUPPLEMENT_TO = "supplement_to"
    HAS_SUPPLEMENT = "has_supplement"
    PART_OF = "part_of"
    HAS_PART = "has_part"
    SERIES = "series"
    HAS_SUBSERIES = "has_subseries"
    OTHER_LANGUAGE = "other_language"
    TRANSLATION_OF = "translation_of"
    TRANSLATED_AS = "translated_as"
    OTHER_EDITION = "other_edition"
    REPRODUCTION_OF = "reproduction_of"
    REPRODUCED_AS = "reproduced_as"
    ISSUED_WITH = "issued_with"
    CONCORDANCE = "concordance"
    OTHER = "other"


class Meaning(NamedTuple):
    label: str
    #: The field that a new link of this kind goes into.
    tag: str
    #: Part of the record, whose cataloguing language is German. RDA's designator, where it has one.
    phrase: str
    #: The MARC tag and its second indicator.
    marc: str
    inverse: Kind
    relation: Relation = Relation.RELATED


def _earlier(label: str, phrase: str, indicator: int, inverse: Kind) -> Meaning:
    return Meaning(label, tags.TITLE_HISTORY, phrase, f"780{indicator}", inverse, Relation.EARLIER)


def _later(label: str, phrase: str, indicator: int, inverse: Kind) -> Meaning:
    return Meaning(label, tags.TITLE_HISTORY, phrase, f"785{indicator}", inverse, Relation.LATER)


K = Kind
MEANINGS = {
    K.PARALLEL_EDITION: Meaning(
        _("Parallel edition"),
        tags.PARALLEL_EDITION,
        "Erscheint auch als",
        "7768",
        K.PARALLEL_EDITION,
        Relation.PARALLEL,
    ),
    K.CONTINUES: _earlier(_("Continues"), "Fortsetzung von", 0, K.CONTINUED_BY),
    K.CONTINUES_IN_PART: _earlier(_("Continues in part"), "Teilweise Fortsetzung von", 1, K.SPLIT_INTO),
    K.SUPERSEDES: _earlier(_("Supersedes"), "Ersatz von", 2, K.SUPERSEDED_BY),
    K.SUPERSEDES_IN_PART: _earlier(
        _("Supersedes in part"), "Teilweise Ersatz von", 3, K.SUPERSEDED_IN_PART_BY
    ),
    K.MERGER_OF: _earlier(_("Formed by the merger of"), "Vereinigung von", 4, K.MERGED_INTO),
    K.ABSORBED: _earlier(_("Absorbed"), "Darin aufgegangen", 5, K.ABSORBED_BY),
    K.ABSORBED_IN_PART: _earlier(
        _("Absorbed in part"), "Teilweise darin aufgegangen", 6, K.ABSORBED_IN_PART_BY
    ),
    K.SEPARATED_FROM: _earlier(_("Separated from"), "Abgespalten von", 7, K.CONTINUED_IN_PART_BY),
    K.CONTINUED_BY: _later(_("Continued by"), "Fortgesetzt durch", 0, K.CONTINUES),
    K.CONTINUED_IN_PART_BY: _later(
        _("Continued in part by"), "Teilweise fortgesetzt durch", 1, K.SEPARATED_FROM
    ),
    K.SUPERSEDED_BY: _later(_("Superseded by"), "Ersetzt durch", 2, K.SUPERSEDES),
    K.SUPERSEDED_IN_PART_BY: _later(
        _("Superseded in part by"), "Teilweise ersetzt durch", 3, K.SUPERSEDES_IN_PART
    ),
    K.ABSORBED_BY: _later(_("Absorbed by"), "Aufgegangen in", 4, K.ABSORBED),
    K.ABSORBED_IN_PART_BY: _later(
        _("Absorbed in part by"), "Teilweise aufgegangen in", 5, K.ABSORBED_IN_PART
    ),
    K.SPLIT_INTO: _later(_("Split into"), "Gesplittet in", 6, K.CONTINUES_IN_PART),
    K.MERGED_WITH: Meaning(_("Merged with"), tags.TITLE_HISTORY, "Vereinigt mit", "7857", K.MERGED_WITH),
    K.MERGED_INTO: _later(_("Merged to form"), "Vereinigt, um ... zu bilden", 7, K.MERGER_OF),
    K.CHANGED_BACK_TO: _later(_("Changed back to"), "Wieder unter dem Titel", 8, K.CONTINUES),
    K.EARLIER_AND_LATER: Meaning(
        _("Earlier and later title"),
        tags.TITLE_HISTORY,
        "",
        "7858",
        K.EARLIER_AND_LATER,
        Relation.EARLIER_AND_LATER,
    ),
    K.SUPPLEMENT_TO: Meaning(_("Supplement to"), tags.LARGER_UNIT, "Supplement zu", "7728", K.HAS_SUPPLEMENT),
    K.HAS_SUPPLEMENT: Meaning(_("Supplement"), tags.SMALLER_UNIT, "Supplement", "7708", K.SUPPLEMENT_TO),
    K.PART_OF: Meaning(_("Contained in"), tags.LARGER_UNIT, "Enthalten in", "7738", K.HAS_PART),
    K.HAS_PART: Meaning(_("Contains"), tags.SMALLER_UNIT, "Enthält", "7748", K.PART_OF),
    K.SERIES: Meaning(_("In the series"), tags.SERIES_LINK, "", "7608", K.HAS_SUBSERIES),
    K.HAS_SUBSERIES: Meaning(_("Subseries"), tags.SMALLER_UNIT, "Unterreihe", "7628", K.SERIES),
    K.OTHER_LANGUAGE: Meaning(
        _("Edition in another language"),
        tags.OTHER_LANGUAGE,
        "Parallele Sprachausgabe",
        "7758",
        K.OTHER_LANGUAGE,
    ),
    K.TRANSLATION_OF: Meaning(
        _("Translation of"), tags.OTHER_LANGUAGE, "Übersetzung von", "7658", K.TRANSLATED_AS
    ),
    K.TRANSLATED_AS: Meaning(
        _("Translated as"), tags.OTHER_LANGUAGE, "Übersetzt als", "7678", K.TRANSLATION_OF
    ),
    K.OTHER_EDITION: Meaning(
        _("Other edition"), tags.OTHER_RELATION, "Andere Ausgabe", "7758", K.OTHER_EDITION
    ),
    K.REPRODUCTION_OF: Meaning(
        _("Reproduction of"), tags.REPRINT, "Reproduktion von", "7758", K.REPRODUCED_AS
    ),
    K.REPRODUCED_AS: Meaning(_("Reproduced as"), tags.REPRINT, "Reproduziert als", "7758", K.REPRODUCTION_OF),
    K.ISSUED_WITH: Meaning(_("Issued with"), tags.OTHER_RELATION, "Erscheint mit", "7778", K.ISSUED_WITH),
    K.CONCORDANCE: Meaning(
        _("Shares volumes with"), tags.CONCORDANCE, "Teils zugleich", "7878", K.CONCORDANCE
    ),
    K.OTHER: Meaning(_("Related title"), tags.OTHER_RELATION, "", "7878", K.OTHER),
}

RELATION_CODES = {"f": Relation.EARLIER, "s": Relation.LATER, "z": Relation.EARLIER_AND_LATER}
#: MARC's wording for a link of a merger. Only its place in the run tells a partner from the result.
MERGER_PHRASE = "Vereinigt mit ... zu ..."

_PART = r"(?=.*(?:\bteil(?:s|w|\b)|\btlw|\bz\. ?t\.|in part\b|\bpartly|\bpartial))"
_LANGUAGE = (
    r"sprach|language|\b(?:dt|deutsch|engl|fr[ae]n[zc]|frz|span|ital|russ|poln|polish|chin|jap|arab|türk|ungar"
    r"|griech|niederl|holl|schwed|dän|norw|finn|portug|tschech|slow|rumän|bulg|kroat|serb|ukrain|korean|iran"
    r"|pers|hebr|german|dutch)\w*\.?[ -]+(?:ausg|ed\b|edition|version|fassung)"
)
_EDITION = r"ausg|\bedition|\bed\.|\bident"
_REPRODUCTION = r"repro|nachdr|nachgedr|reprint|faksimile|facsimile"
_ORIGINAL = r"\b(?:von|of)\b|original"
_ISSUED_WITH = r"erscheint mit|ersch\. mit|issued with"

#: For each field, and in 4244 each code: the kind of a link whose phrase says nothing more, then the
#: other kinds with the words that mark them. The first that matches decides.
_WORDS: dict[str, tuple[Kind, dict[Kind, str]]] = {
    "f": (
        K.CONTINUES,
        {
            K.ABSORBED_IN_PART: _PART + r".*(?:aufgeg|absor)",
            K.ABSORBED: r"aufgeg|absor|incorporat",
            K.SEPARATED_FROM: r"abgesp|abspalt|abgetrennt|ausgeglied|separated|split (?:off|from)",
            K.MERGER_OF: r"hervorgeg|vereinig(?:ung|t) (?:von|aus)|entstanden aus|fusion (?:von|aus|de)"
            r"|zusammengel|(?:merger|union) of",
            K.SUPERSEDES_IN_PART: _PART + r".*(?:ersatz|ersetzt|supersed|replace)",
            K.SUPERSEDES: r"\bersatz\b|ersetzt|supersed|replace",
            K.CONTINUES_IN_PART: _PART + r".*(?:fort|vorg|continu)",
        },
    ),
    "s": (
        K.CONTINUED_BY,
        {
            K.ABSORBED_IN_PART_BY: _PART + r".*(?:aufgeg|absor)",
            K.ABSORBED_BY: r"aufgeg(?!.*\bforts)|absor|incorporated in|merged into",
            K.MERGED_INTO: r"^zu\W*$|\bzu\W*$|zu bilden|to form|to become|pour (?:former|devenir)",
            K.MERGED_WITH: r"(?:vereinigt|verein\.|vereint|zusammengel\S*|fusion\S*) (?:mit|avec)"
            r"|merged with",
            K.SPLIT_INTO: r"gesplittet|geteilt|aufgesp|gespalten in|teilung in|split in|scind",
            K.SUPERSEDED_IN_PART_BY: _PART + r".*(?:ersetzt|supersed|replace)",
            K.SUPERSEDED_BY: r"ersetzt|supersed|replace",
            K.CONTINUED_IN_PART_BY: _PART + r".*(?:fort|continu)|hervorgeg|daraus entst|abgesp|abspalt",
            K.CHANGED_BACK_TO: r"\bwieder\b|changed back|redevient",
        },
    ),
    "z": (K.EARLIER_AND_LATER, {}),
    "": (K.OTHER, {}),
    tags.PARALLEL_EDITION: (
        K.PARALLEL_EDITION,
        {
            # Before RDA, the ZDB had all of these in 4243.
            K.OTHER_LANGUAGE: _LANGUAGE,
            K.ISSUED_WITH: _ISSUED_WITH,
            K.REPRODUCTION_OF: rf"(?:{_REPRODUCTION}).*(?:{_ORIGINAL})",
            K.REPRODUCED_AS: _REPRODUCTION,
        },
    ),
    tags.LARGER_UNIT: (K.SUPPLEMENT_TO, {K.PART_OF: r"enthalten in|contained in", K.SERIES: "unterreihe"}),
    tags.SMALLER_UNIT: (
        K.HAS_SUPPLEMENT,
        {K.HAS_PART: r"enthält|contain", K.HAS_SUBSERIES: "unterreihe|subseries"},
    ),
    tags.OTHER_LANGUAGE: (
        K.OTHER_LANGUAGE,
        {
            K.TRANSLATION_OF: r"übers\S* (?:von|aus)|translation of",
            K.TRANSLATED_AS: r"übers\S* als|translated as",
        },
    ),
    tags.OTHER_RELATION: (K.OTHER, {K.ISSUED_WITH: _ISSUED_WITH, K.OTHER_EDITION: _EDITION}),
    tags.CONCORDANCE: (K.CONCORDANCE, {}),
    tags.REPRINT: (K.REPRODUCED_AS, {K.REPRODUCTION_OF: _ORIGINAL}),
    tags.REPRODUCTION: (K.REPRODUCED_AS, {K.REPRODUCTION_OF: _ORIGINAL}),
    **{tag: (K.SERIES, {}) for tag in tags.SERIES},
}
_WORDS[tags.K10PLUS_OTHER_LANGUAGE] = _WORDS[tags.OTHER_LANGUAGE]
_WORDS |= dict.fromkeys(
    (tags.RELATED_WORK, *tags.K10PLUS_OTHER_RELATIONS, *tags.REVIEW_LINKS), _WORDS[tags.OTHER_RELATION]
)
#: The fields that hold links, in the order in which a serial's links are listed.
TAGS = (
    tags.PARALLEL_EDITION,
    tags.TITLE_HISTORY,
    *(tag for tag in _WORDS if len(tag) > 1 and tag != tags.PARALLEL_EDITION),
)

# K10plus and older GBV data have no code in 4244, only the phrase.
_DIRECTIONS = {
    "z": r"vorg\S* u(?:\.|nd) forts",
    "f": r"vorg|vorang|forts\S* von|darin aufgeg|hervorgeg\S* aus|vereinigung von|ersatz von|abgespalten von"
    r"|^früher|^bis .*u\.d\.t",
    "s": r"forts|fortges|aufgeg\S* in|daraus hervorgeg|vereinigt|gesplittet|geteilt|ersetzt durch|gefolgt von"
    r"|^später|^ab .*u\.d\.t|^zu\W*$",
}
names_language = re.compile(_LANGUAGE, re.IGNORECASE).search
names_reproduction = re.compile(_REPRODUCTION, re.IGNORECASE).search
#: Such a link is of the same kind as the one before it.
is_sequel = re.compile(r"(?:und|u\.|and|et|sowie)\W*", re.IGNORECASE).fullmatch
# Only the start of a phrase is read, which bounds the patterns' work.
_LONGEST_PHRASE = 200


def kinds_in(tag: str) -> list[Kind]:
    """What a link in this field can be, the plainest first."""
    if tag == tags.TITLE_HISTORY:
        return [kind for kind in Kind if MEANINGS[kind].tag == tag]
    plain, others = _WORDS[tag]
    return [plain, *others]


def code_of(kind: Kind) -> str:
    """The code in 4244. A merger's partner has that of a later title."""
    relation = Relation.LATER if kind is K.MERGED_WITH else MEANINGS[kind].relation
    return next((code for code, found in RELATION_CODES.items() if found is relation), "")


@lru_cache(maxsize=2_000)
def kind_of(tag: str, code: str, phrase: str) -> Kind:
    """What a link is, judged without its neighbours."""
    said = normalize("NFC", phrase[:_LONGEST_PHRASE]).lower()
    if tag == tags.TITLE_HISTORY and code not in RELATION_CODES:
        code = next((code for code, words in _DIRECTIONS.items() if re.search(words, said)), "")
    plain, others = _WORDS.get(code if tag == tags.TITLE_HISTORY else tag, _WORDS[""])
    # "Vereinigt mit: … zu:" names the partner in the phrase, and links to the result.
    lead = "" if code == "s" and said.endswith(" zu:") else said.partition(":")[0]
    for kind in (plain, *others):
        if lead and lead == MEANINGS[kind].phrase.lower():
            return kind
    return next((kind for kind, words in others.items() if re.search(words, said)), plain)


def phrase_for(kind: Kind, tag: str, phrase: str = "") -> str:
    """The phrase, led by the kind's own where it would be read as another kind."""
    if kind_of(tag, code_of(kind), phrase) is kind:
        return phrase
    return ": ".join(filter(None, (MEANINGS[kind].phrase, phrase)))
