import re

from django.urls import get_resolver

from catalog.formats.pica import pica3
from catalog.record import rules
from catalog.record.tidying import tidy
from catalog.transfer import validating


def manual(settings):
    return (settings.BASE_DIR / "docs" / "cataloguing.md").read_text(encoding="utf-8")


def test_the_rule_table_lists_every_rule(settings):
    # A rule is registered when its module is imported, and these import them all.
    assert get_resolver().url_patterns
    assert validating.DAMAGED_RECORD
    rows = re.findall(
        r"^\| `(.+)` \| (.+) \| (.+) \|$", manual(settings).partition("## Rules")[2], re.MULTILINE
    )
    assert rows == sorted((rule.id, rule.level.value, rule.title) for rule in rules.RULES.values())


def test_the_example_can_be_saved(settings):
    entry = pica3.read_text(manual(settings).split("```")[1])
    assert rules.errors([*entry.findings, *rules.check(tidy(entry.record))]) == []
