"""An ISSN as an EAN-13 barcode."""

import re

from barcode import EAN13
from stdnum import issn

# In modules, the width of the narrowest bar. It is 0.33 mm at the nominal size.
_MODULE_MM = 0.33
_LEFT, _WIDTH, _HEIGHT = 11, 113, 92
_TOP, _BAR, _GUARD = 12, 69, 74
_GUARDS = {0, 2, 46, 48, 92, 94}
_DIGITS_AT = [5.5, *(17.5 + 7 * at for at in range(6)), *(64.5 + 7 * at for at in range(6))]


def ean(number: str, variant: str = "00") -> str:
    return issn.to_ean(number, variant)


def svg(number: str, variant: str = "00") -> str:
    """Black on its own white ground. The library's own SVG has style attributes, which the CSP forbids."""
    code = ean(number, variant)
    [modules] = EAN13(code[:12]).build()
    bars = "".join(
        f"M{_LEFT + bar.start()} {_TOP}h{len(bar[0])}v{_GUARD if bar.start() in _GUARDS else _BAR}"
        f"h-{len(bar[0])}z"
        for bar in re.finditer("1+", modules)
    )
    digits = "".join(
        f'<text x="{x}" y="90">{digit}</text>' for x, digit in zip(_DIGITS_AT, code, strict=True)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" '
        f'width="{_WIDTH * _MODULE_MM:.2f}mm" height="{_HEIGHT * _MODULE_MM:.2f}mm">'
        f"<title>ISSN {number}, EAN {code}</title>"
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="#fff"/><path d="{bars}" fill="#000"/>'
        '<g font-family="OCR-B, monospace" font-size="9.5" text-anchor="middle" fill="#000">'
        f'<text x="58.5" y="9">ISSN {number}</text>{digits}</g></svg>\n'
    )
