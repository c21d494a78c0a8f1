"""What search engines are told: robots.txt, the sitemap, and which answers not to index."""

from collections.abc import Callable, Iterable
from datetime import UTC
from functools import wraps
from typing import Any
from xml.sax.saxutils import escape

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import connection
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse
from django.views.decorators.http import require_safe

from catalog.models import Serial
from catalog.web import limits
from catalog.web.parameters import public_address

#: Patterns of RFC 9309. All else is closed, so a new route is too, and the file names no private page.
_ALLOWED = (
    *("/$", "/apply$", "/privacy$", "/imprint$", "/accessibility$"),
    *("/serials/", "/issn/", "/sitemap", "/static/", "/appearance/", "/favicon.ico$"),
)
_EXCEPTIONS = ("/serials/*/", "/serials/*?", "/serials/new", "/issn/*?")

#: The protocol allows 50,000. A smaller page keeps other strangers waiting less.
IDS_PER_PAGE = 10_000

# Leaps from page to page along the primary key, and so reads about one row for each.
_PAGES_IN_USE = """
    WITH RECURSIVE page(number) AS (
        SELECT 0::bigint
        UNION ALL
        SELECT (SELECT (id - 1) / %(size)s + 1 FROM catalog_serial
                WHERE id > number * %(size)s AND NOT deleted ORDER BY id LIMIT 1)
        FROM page WHERE number IS NOT NULL
    )
    SELECT number FROM page WHERE number > 0 ORDER BY number
"""


def noindex(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """For a view whose address is a secret, in case a crawler ignores robots.txt."""

    @wraps(view)
    def marked(*args: Any, **kwargs: Any) -> HttpResponseBase:
        response = view(*args, **kwargs)
        response["X-Robots-Tag"] = "noindex, nofollow"
        return response

    return marked


def _welcome() -> bool:
    return settings.KEYTITLE_PUBLIC_READING and not settings.KEYTITLE_DEMO


@login_not_required
@require_safe
def robots(request: HttpRequest) -> HttpResponse:
    lines = ["Disallow: /"]
    if _welcome():
        # The longest match counts. Older crawlers take the first, so the order gives the same result.
        lines = [
            *(f"Disallow: {pattern}" for pattern in _EXCEPTIONS),
            *(f"Allow: {pattern}" for pattern in _ALLOWED),
            *lines,
            "",
            f"Sitemap: {public_address(request, reverse('sitemap'))}",
        ]
    return HttpResponse("\n".join(["User-agent: *", *lines, ""]), "text/plain; charset=utf-8")


def _site(request: HttpRequest) -> str:
    """What the addresses of a sitemap begin with, once it is this request's turn."""
    if not _welcome():
        raise Http404
    limits.claim(request, limits.PAGES)
    return escape(public_address(request, "/").rstrip("/"))


def _document(root: str, entries: Iterable[str]) -> HttpResponse:
    if not (body := "\n".join(entries)):
        raise Http404  # The protocol has no empty list.
    return HttpResponse(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n{body}\n</{root}>\n',
        "application/xml; charset=utf-8",
    )


@login_not_required
@require_safe
def sitemap_index(request: HttpRequest) -> HttpResponse:
    site = _site(request)
    with connection.cursor() as cursor:
        cursor.execute(_PAGES_IN_USE, {"size": IDS_PER_PAGE})
        paths = [reverse("sitemap-page", args=row) for row in cursor.fetchall()]
    return _document("sitemapindex", (f"<sitemap><loc>{site}{path}</loc></sitemap>" for path in paths))


@login_not_required
@require_safe
def sitemap_page(request: HttpRequest, number: int) -> HttpResponse:
    """A range of ids, so that a late page costs no more than the first, and a serial stays on its page."""
    site = _site(request)
    serials = Serial.objects.live().filter(pk__gt=(number - 1) * IDS_PER_PAGE, pk__lte=number * IDS_PER_PAGE)
    entries = (
        f"<url><loc>{site}/serials/{pk}</loc>"
        f"<lastmod>{modified.astimezone(UTC).isoformat(timespec='seconds')}</lastmod></url>"
        for pk, modified in serials.order_by("pk").values_list("pk", "modified")
    )
    return _document("urlset", entries)
