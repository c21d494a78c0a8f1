"""Hypothesis strategies for records that are as awkward as they may legally be."""

from hypothesis import strategies as st

from catalog.record import Field, Record, fields

_AWKWARD = [
    *"$()<>@*!|#;:=/\\ .…ƒü我",
    *[
        "$$",
        "$a",
        "$|",
        " (",
        " <",
        " @",
        " : ",
        " / ",
        " = ",
        " ; ",
        "/1",
        "=u ",
        "f#",
        "\\*",
        "\u2028",
        "\x85",
    ],
    *["!123!", "!...!", "2191-625X", "2191625x", "ISSN ", "/n/", "Titel", "1997-2001", "4999", "\u00a0"],
]
values = st.lists(st.sampled_from(_AWKWARD), max_size=6).map("".join)
_TAGS = [definition.tag for definition in fields.INTERPRETED]
_TAGS += ["005I"] * 8 + ["005A", "039D"] * 3 + ["029A", "041A/01", "001U", "012X", "045Q/07", "098P", "098M"]


@st.composite
def any_fields(draw):
    tag = draw(st.sampled_from(_TAGS))
    own = fields.BY_TAG[tag].order if tag in fields.BY_TAG else ""
    codes = draw(st.lists(st.sampled_from(own * 3 + "a089tTY"), min_size=1, max_size=5))
    if draw(st.booleans()):
        codes = sorted(set(codes), key=lambda code: (own + code).index(code))
    return Field.of(tag, *[(code, draw(values)) for code in codes])


records = st.lists(any_fields(), min_size=1, max_size=6).map(Record)
