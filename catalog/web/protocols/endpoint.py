"""What SRU and OAI-PMH share: access, methods, and parameters by GET or POST."""

from collections.abc import Callable, Mapping
from functools import wraps

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.translation import gettext
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from catalog.web import limits
from catalog.web.access import any_secret, reading_refusal, token_may_read

_FORM = "application/x-www-form-urlencoded"
_TEXT = "text/plain; charset=utf-8"


def claim_page_quota(request: HttpRequest, entries: int) -> None:
    """Raises ``BusyError``. These addresses take a token without logging its owner in."""
    if token_may_read(request.META, any_secret(request.META)) is None:
        limits.claim(request, limits.PAGES, entries=entries)


def endpoint(
    answer: Callable[[HttpRequest, QueryDict], HttpResponse],
    other_bodies: Mapping[str, Callable[[HttpRequest], HttpResponse]] | None = None,
) -> Callable[..., HttpResponse]:
    """A view that only reads, and takes its parameters by GET or POST.

    ``other_bodies`` says, by media type, what answers a POST that is no form.
    """
    readers = other_bodies or {}

    @wraps(answer)
    def view(request: HttpRequest) -> HttpResponse:
        if refused := reading_refusal(request):
            return refused
        given: QueryDict = request.GET
        if request.method == "POST":
            has_length = request.META.get("CONTENT_LENGTH") not in (None, "", "0")
            if request.content_type in readers and (has_length or request.body):
                return readers[request.content_type or ""](request)
            if request.content_type != _FORM and request.body:
                text = gettext("Send the body with Content-Type: %(types)s.") % {
                    "types": ", ".join([_FORM, *readers])
                }
                return HttpResponse(f"{text}\n", _TEXT, 415)
            given = given.copy()
            given.update(request.POST)
        return answer(request, given)

    view.only_reads = True  # type: ignore[attr-defined]
    return login_not_required(csrf_exempt(require_http_methods(["GET", "HEAD", "POST"])(view)))
