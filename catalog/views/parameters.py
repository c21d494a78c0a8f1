"""Numbers in a query string or a post."""

import re

from django.core.exceptions import BadRequest
from django.http import QueryDict


def optional_number(data: QueryDict, name: str) -> int | None:
    text = data.get(name, "")
    if text and not re.fullmatch(r"[0-9]{1,18}", text):
        raise BadRequest(f"{name} must be a number.")
    return int(text) if text else None


def number(data: QueryDict, name: str) -> int:
    found = optional_number(data, name)
    if found is None:
        raise BadRequest(f"{name} is missing.")
    return found
