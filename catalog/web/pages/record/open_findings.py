"""What waits for review in one record."""

from catalog.models import Dismissal, Serial, SurveyedFinding
from catalog.record import rules
from catalog.record.messages import Message
from catalog.record.rules import Finding

_KEY = ("rule", "field", "subject")


def open_findings(serial: Serial) -> list[Finding]:
    """A finding against another serial cannot be told from the record, so its rule's title stands for it."""
    compared = SurveyedFinding.objects.filter(serial=serial).values_list(*_KEY, "other")
    others = {(rule, field, subject): other for rule, field, subject, other in compared}
    keys = {*serial.findings.values_list(*_KEY), *others}
    if not keys:
        return []
    # With the rules named, the query can follow the primary key.
    dismissed = Dismissal.objects.filter(rule__in={key[0] for key in keys}, serial=serial).values_list(*_KEY)
    worded = {(one.rule, one.field, one.subject): one for one in rules.check(serial.record)}
    found = []
    for key in sorted(keys.difference(dismissed)):
        name, field, subject = key
        if rule := rules.RULES.get(name):
            title = Message(rule.title)
            text = Message("%(title)s: %(value)s", {"title": title, "value": subject}) if subject else title
            found.append(
                worded.get(key) or Finding(name, rule.level, text, field, other_serial=others.get(key))
            )
    return found
