"""Text for the operator."""

import re

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def one_line(text: str) -> str:
    """Text from a file, such that it can neither break the line nor steer the terminal."""
    return _CONTROL.sub(" ", text)
