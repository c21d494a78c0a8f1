import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.web.pages.accent import Colour, nearest_passing, passes, style_sheet, tokens

colours = st.builds(Colour, *[st.integers(0, 255)] * 3)


@pytest.mark.parametrize(
    ("colour", "on_white"), [("#000", 21), ("#767676", 4.54), ("#777", 4.48), ("F00", 4.0), ("#0000ff", 8.59)]
)
def test_the_ratios_are_wcags(colour, on_white):
    assert round(Colour.read(colour).contrast(Colour.read("#fff")), 2) == on_white


def test_white_is_not_the_only_background():
    assert not passes(Colour.read("#767676"), "light")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_keytitles_own_colour_passes(scheme):
    assert passes(tokens(scheme)["brand"], scheme)


@given(colours, st.sampled_from(["light", "dark"]))
def test_the_suggested_shade_only_just_passes(colour, scheme):
    shade = nearest_passing(colour, scheme)
    assert passes(shade, scheme)
    if passes(colour, scheme):
        assert shade == colour
    else:
        assert not passes(
            Colour(*(a + (b > a) - (b < a) for a, b in zip(shade, colour, strict=True))), scheme
        )


@given(colours, st.none() | colours)
def test_every_derived_colour_keeps_its_contrast(light, dark):
    sheet = style_sheet(
        str(nearest_passing(light, "light")), str(nearest_passing(dark, "dark")) if dark else ""
    )
    found = re.findall(r"--([\w-]+): light-dark\((#\w+), (#\w+)\)", sheet)
    for column, scheme in enumerate(["light", "dark"], 1):
        new = {row[0]: Colour.read(row[column]) for row in found}
        assert passes(new["brand"], scheme)
        assert passes(new["brand-hover"], scheme)
        assert new["brand"].contrast(tokens(scheme)["line"]) >= 3  # A progress bar on its track.
        for name in ("masthead", "masthead-field"):
            assert new[name].luminance <= tokens(scheme)[name].luminance
