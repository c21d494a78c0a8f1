"""A validator for the rules of Avram that our schema uses, with none of them switched off."""

from collections import Counter

_KNOWN = {"tag", "occurrence", "code", "label", "description", "pica3", "repeatable", "required"}


def _identifier(schedule, field):
    found = [field.full_tag] if field.full_tag in schedule else []
    if field.occurrence:
        for name in schedule:
            first, _, last = name[5:].partition("-")
            if name[:4] == field.tag and last and first <= field.occurrence <= last:
                found.append(name)
    assert len(found) < 2, f"Overlapping identifiers: {found}"
    return found[0] if found else field.full_tag


def _counted(schedule, names, kind, place=""):
    counts = Counter(names)
    for name, count in counts.items():
        if name not in schedule:
            yield f"undefined{kind} {place}{name}"
            continue
        assert schedule[name].keys() <= {*_KNOWN, "subfields", "codes"}, "A rule that is not checked"
        if count > 1 and not schedule[name].get("repeatable"):
            yield f"nonrepeatable{kind} {place}{name}"
    for name, definition in schedule.items():
        if definition.get("required") and name not in counts:
            yield f"missing{kind} {place}{name}"


def violations(schema, record):
    schedule = schema["fields"]
    named = [(_identifier(schedule, field), field) for field in record]
    yield from _counted(schedule, [name for name, _ in named], "Field")
    for name, field in named:
        if subfields := schedule.get(name, {}).get("subfields"):
            yield from _counted(subfields, [code for code, _ in field.subfields], "Subfield", f"{name}$")
            for code, value in field.subfields:
                if value not in subfields.get(code, {}).get("codes", [value]):
                    yield f"undefinedCode {name}${code}"
