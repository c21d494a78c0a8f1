"""Writing XML around records that are XML already, without parsing them again."""

import re
from functools import cache
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from django.http import HttpResponse

XSI = "http://www.w3.org/2001/XMLSchema-instance"

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_PLAIN = re.compile(f"[&<>{_NOT_IN_XML.pattern[1:]}").search


class Xml(str):
    """Markup. Any other string is text, and is escaped."""

    __slots__ = ()


def _legal(value: object) -> str:
    return _NOT_IN_XML.sub("\ufffd", str(value))


def escaped(text: str) -> str:
    """As an element's content."""
    return escape(_legal(text)) if _NOT_PLAIN(text) else text


def element(name: str, /, *content: str | int | None, **attributes: str | int | None) -> Xml:
    """Content and attributes that are None are left out."""
    start = name
    for key, value in attributes.items():
        if value is not None:
            start += f" {key}={quoteattr(_legal(value))}"
    inner = [part if isinstance(part, Xml) else escaped(str(part)) for part in content if part is not None]
    return Xml(f"<{start}>{''.join(inner)}</{name}>")


def schema_location(namespace: str, schema: str) -> dict[str, str]:
    return {"xmlns:xsi": XSI, "xsi:schemaLocation": f"{namespace} {schema}"}


@cache
def _location_attributes(namespace: str, schema: str) -> str:
    return "".join(f" {key}={quoteattr(value)}" for key, value in schema_location(namespace, schema).items())


def with_schema_location(xml: str, namespace: str, schema: str) -> Xml:
    """For an element that has attributes and content."""
    return Xml(xml.replace(">", f"{_location_attributes(namespace, schema)}>", 1))


def xml_response(root: Xml, media_type: str = "text/xml", status: int = 200, **options: Any) -> HttpResponse:
    document = f'<?xml version="1.0" encoding="UTF-8"?>\n{root}\n'
    return HttpResponse(document.encode(), f"{media_type}; charset=utf-8", status, **options)
