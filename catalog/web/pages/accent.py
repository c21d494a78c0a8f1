"""The centre's accent colour: its contrast by WCAG 2, and the style sheet that follows from it."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.resources import files
from typing import Literal, NamedTuple

Scheme = Literal["light", "dark"]

#: Level AA, for text of ordinary size. It leaves bars and outlines more than the 3:1 that they need.
LEAST_CONTRAST = 4.5
#: What a link can stand on, and the label of a button that is filled with the accent.
_GROUNDS = (
    *("paper", "surface", "sunken"),
    *("info-tint", "success-tint", "warning-tint", "error-tint"),
    "on-brand",
)
_HEX = re.compile(r"#?([0-9a-f]{3}|[0-9a-f]{6})")
_TOKEN = re.compile(r"--([a-z-]+): light-dark\((#\w{6}), (#\w{6})\);")


class Colour(NamedTuple):
    red: int
    green: int
    blue: int

    @classmethod
    def read(cls, text: str) -> "Colour":
        """From ``#rrggbb`` or ``#rgb``. Raises ``ValueError``."""
        if not (found := _HEX.fullmatch(text.lower())):
            raise ValueError(text)
        digits = found[1]
        return cls(*bytes.fromhex(digits if len(digits) == 6 else "".join(2 * digit for digit in digits)))

    def __str__(self) -> str:
        return f"#{bytes(self).hex()}"

    @property
    def luminance(self) -> float:
        shares = (part / 255 for part in self)
        red, green, blue = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue

    def contrast(self, other: "Colour") -> float:
        darker, lighter = sorted((self.luminance, other.luminance))
        return (lighter + 0.05) / (darker + 0.05)

    def mixed(self, other: "Colour", share: float) -> "Colour":
        return Colour(*(round(own + (their - own) * share) for own, their in zip(self, other, strict=True)))

    def shaded(self, towards: "Colour", until: Callable[["Colour"], bool]) -> "Colour":
        """With as little of the other colour as it takes."""
        return next(filter(until, (self.mixed(towards, step / 255) for step in range(256))), towards)


_BLACK, _WHITE = Colour(0, 0, 0), Colour(255, 255, 255)
#: Mixing this in raises the contrast.
_STRONGEST: dict[Scheme, Colour] = {"light": _BLACK, "dark": _WHITE}


@cache
def tokens(scheme: Scheme) -> dict[str, Colour]:
    """Keytitle's own colours, from the one file that states them."""
    sheet = files("catalog").joinpath("static/catalog/css/tokens.css").read_text("utf-8")
    return {
        name: Colour.read(light if scheme == "light" else dark) for name, light, dark in _TOKEN.findall(sheet)
    }


def weakest_contrast(colour: Colour, scheme: Scheme) -> tuple[float, Colour]:
    """The lowest ratio that the colour would have on any page, and against what."""
    grounds = (tokens(scheme)[name] for name in _GROUNDS)
    return min((colour.contrast(ground), ground) for ground in grounds)


def passes(colour: Colour, scheme: Scheme) -> bool:
    return weakest_contrast(colour, scheme)[0] >= LEAST_CONTRAST


def nearest_passing(colour: Colour, scheme: Scheme) -> Colour:
    return colour.shaded(_STRONGEST[scheme], lambda shade: passes(shade, scheme))


def _palette(accent: Colour, dark_accent: Colour | None, scheme: Scheme) -> dict[str, Colour]:
    """Derived shades are as light or dark as the colours that they replace, so the contrasts stay."""
    own = tokens(scheme)

    def as_dark_as(name: str) -> Colour:
        return accent.shaded(_BLACK, lambda shade: shade.luminance <= own[name].luminance)

    brand = accent
    if scheme == "dark":
        brand = dark_accent or accent.shaded(_WHITE, lambda shade: shade.luminance >= own["brand"].luminance)
    return {
        "brand": brand,
        "brand-hover": brand.mixed(_STRONGEST[scheme], 0.3),
        "masthead": as_dark_as("masthead"),
        "masthead-field": as_dark_as("masthead-field"),
    }


@lru_cache(8)
def style_sheet(accent: str, dark_accent: str) -> str:
    """It overrides tokens.css. Without a dark accent, the dark scheme gets a light shade of the other."""
    if not accent:
        return ""
    chosen = Colour.read(accent), Colour.read(dark_accent) if dark_accent else None
    light, dark = _palette(*chosen, "light"), _palette(*chosen, "dark")
    lines = (f"  --{name}: light-dark({light[name]}, {dark[name]});\n" for name in light)
    return f":root {{\n{''.join(lines)}}}\n"
