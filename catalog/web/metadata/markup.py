"""Writing XML around records that are XML already, without parsing them again."""

import re
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from django.http import HttpResponse

XSI = "http://www.w3.org/2001/XMLSchema-instance"

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Xml(str):
    """Markup. Any other string is text, and is escaped."""

    __slots__ = ()


def _legal(value: object) -> str:
    return _NOT_IN_XML.sub("\ufffd", str(value))


def element(name: str, /, *content: str | int | None, **attributes: str | int | None) -> Xml:
    """Content and attributes that are None are left out."""
    start = "".join(
        [f" {key}={quoteattr(_legal(value))}" for key, value in attributes.items() if value is not None]
    )
    inner = "".join(
        [part if isinstance(part, Xml) else escape(_legal(part)) for part in content if part is not None]
    )
    return Xml(f"<{name}{start}>{inner}</{name}>")


def schema_location(namespace: str, schema: str) -> dict[str, str]:
    return {"xmlns:xsi": XSI, "xsi:schemaLocation": f"{namespace} {schema}"}


def with_schema_location(xml: str, namespace: str, schema: str) -> Xml:
    """For an element that has attributes and content."""
    start, _, rest = xml.partition(">")
    added = "".join(f" {key}={quoteattr(value)}" for key, value in schema_location(namespace, schema).items())
    return Xml(f"{start}{added}>{rest}")


def xml_response(root: Xml, media_type: str = "text/xml", status: int = 200, **options: Any) -> HttpResponse:
    document = f'<?xml version="1.0" encoding="UTF-8"?>\n{root}\n'
    return HttpResponse(document, f"{media_type}; charset=utf-8", status, **options)
