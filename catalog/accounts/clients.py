"""The client's IP address, as rate limits count it."""

import ipaddress

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    text = request.META.get("REMOTE_ADDR", "")
    if settings.SECURE_PROXY_SSL_HEADER:
        # The proxy appends the address that it saw. What stands before that is the client's own claim.
        text = request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip() or text
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return request.META.get("REMOTE_ADDR", "")
    if isinstance(address, ipaddress.IPv6Address):
        # One subscriber has a whole /64, so its first address stands for them all.
        return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False)[0])
    return str(address)
