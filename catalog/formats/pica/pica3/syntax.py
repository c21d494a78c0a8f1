"""Rules for PICA3 text. It is strict, but each breach comes with the corrected line."""

from catalog.record.messages import gettext_noop
from catalog.record.rules import Level, Rule

NOT_A_FIELD = Rule(
    "pica3-line",
    Level.ERROR,
    gettext_noop("Line is not a field"),
    gettext_noop("“%(value)s” is not a field. A line starts with a four-digit tag and a space."),
)
PAGE_HEADING = Rule(
    "pica3-heading",
    Level.WARNING,
    gettext_noop("Page heading in pasted text"),
    gettext_noop("“%(value)s” looks like the heading of a handbook page and is left out."),
)
ASTERISK_MISSING = Rule(
    "pica3-asterisk",
    Level.ERROR,
    gettext_noop("Asterisk is missing"),
    gettext_noop("An asterisk must follow the ISSN in field %(tag)s."),
)
SPACE_AT_ASTERISK = Rule(
    "pica3-space",
    Level.ERROR,
    gettext_noop("Space at the asterisk"),
    gettext_noop("No space may stand before the asterisk, or between it and the key title."),
)
ISSN_LABEL = Rule(
    "pica3-label",
    Level.ERROR,
    gettext_noop("Text beside the ISSN"),
    gettext_noop("Enter the number alone, without the word “ISSN” or other text."),
)
HYPHEN_MISSING = Rule(
    "pica3-hyphen",
    Level.ERROR,
    gettext_noop("Hyphen is missing"),
    gettext_noop("Write the ISSN with a plain hyphen in the middle."),
)

FIX_LABELS = {
    ASTERISK_MISSING: gettext_noop("Add the asterisk"),
    SPACE_AT_ASTERISK: gettext_noop("Remove the space"),
    ISSN_LABEL: gettext_noop("Keep only the number"),
    HYPHEN_MISSING: gettext_noop("Add the hyphen"),
}
