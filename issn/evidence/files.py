"""Keeping, finding, serving and erasing evidence. It is in the database, which all web processes share."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import timedelta

from django.db import connection, transaction
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from catalog import store
from catalog.accounts import rate_limit
from catalog.accounts.clients import client_address
from catalog.models import Serial
from catalog.record.messages import gettext_noop
from issn.models.applications import Application, GrantedIssn
from issn.models.evidence import Evidence
from issn.public_forms import Limit, Use

MOST_MEGABYTES = 10
MOST_BYTES = MOST_MEGABYTES << 20
#: For an application until it is decided, and as many again for each copy that it or a publisher owes.
MOST_FILES = 10
#: In an hour.
MOST_FROM_ONE_ADDRESS = 60
MOST_OVERALL = 200
HELD_FOR = timedelta(days=1)

_TOO_MANY = gettext_noop("Too many files have arrived in the last hour. Try again in %(minutes)s min.")
_DOWNLOAD_HEADERS = {
    "Cache-Control": "private, no-store",
    "Content-Security-Policy": "sandbox; default-src 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def _lock() -> None:
    """One lock for all uploads, because the rate limit counts across applications."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [Evidence._meta.label])


def _insert(request: HttpRequest, file: Evidence) -> None:
    """Call it under the lock. The centre is not limited, and does not count."""
    if not store.Actor.of(request.user).may_authorise:
        file.sender = rate_limit.digest(client_address(request))
        use = Use(Evidence.with_erased.all(), file.sender, file.sha256)
        use.check_rate(Limit(MOST_FROM_ONE_ADDRESS, _TOO_MANY), Limit(MOST_OVERALL, _TOO_MANY))
    file.save()


def _copy(file: Evidence) -> Evidence:
    return Evidence(
        **{name: getattr(file, name) for name in ("name", "media_type", "size", "sha256", "content")}
    )


def attached() -> QuerySet[Evidence]:
    """All that the centre may see. A held file has not been sent yet."""
    return Evidence.objects.exclude(application=None, serial=None)


def _held() -> QuerySet[Evidence]:
    return Evidence.with_erased.filter(application=None, serial=None)


@transaction.atomic
def hold(request: HttpRequest, file: Evidence) -> Evidence:
    """Keep a file while its sender corrects the form. A browser cannot be made to send it again."""
    _lock()
    tidy_up()
    _insert(request, held := _copy(file))
    return held


@transaction.atomic
def attach(
    request: HttpRequest,
    files: Sequence[Evidence],
    *,
    application: Application | None = None,
    serial: Serial | None = None,
    skip_repeats: bool = True,
) -> list[Evidence]:
    """Give checked or held files to an application, a serial or both: all of them, or none."""
    if not files:
        return []
    siblings = Evidence.objects.filter(application=application, serial=serial)
    if application:
        # Its row lock makes a decision or an erasure come wholly before or after.
        application = Application.objects.select_for_update().get(pk=application.pk)
        if application.state == Application.State.REJECTED:
            raise store.ConflictError(gettext_noop("A rejected application takes no more files."))
        siblings = siblings.filter(at__gt=application.decided) if application.decided else siblings
    _lock()
    present = list(siblings.values_list("name", "sha256"))
    added = []
    for file in files:
        was_held = bool(file.pk) and _held().filter(pk=file.pk).exists()
        if skip_repeats and (file.name, file.sha256) in present:
            _held().filter(pk=file.pk).delete()
            continue
        if len(present) >= MOST_FILES:
            raise store.ConflictError(
                gettext_noop("The centre takes at most %(most)s files for this."), most=MOST_FILES
            )
        present.append((file.name, file.sha256))
        if was_held:
            _held().filter(pk=file.pk).update(application=application, serial=serial, at=timezone.now())
            added.append(file)
        else:
            new = _copy(file)
            new.application, new.serial = application, serial
            _insert(request, new)
            added.append(new)
    return added


def erase(files: QuerySet[Evidence]) -> int:
    return files.update(erased=True, name="", sha256="", content=b"")


def tidy_up() -> None:
    """Drop the files of abandoned forms, and the digests that the rate limit no longer needs."""
    now = timezone.now()
    _held().filter(at__lt=now - HELD_FOR).delete()
    Evidence.with_erased.filter(at__lt=now - rate_limit.WINDOW).exclude(sender="").update(sender="")


def sent_for(serial_ids: Collection[int]) -> QuerySet[Evidence]:
    """The files that name one of these serials, or one that was merged into them."""
    return Evidence.objects.filter(Q(serial__in=serial_ids) | Q(serial__merged_into__in=serial_ids))


def copies(serial_ids: Iterable[int]) -> dict[int, list[Evidence]]:
    """By serial, what has come since its ISSN was given. What came with the application was a draft."""
    ids, found = list(serial_ids), defaultdict(list)
    for file in sent_for(ids).select_related("serial").defer("serial__words"):
        if file.serial:
            found[file.serial.merged_into_id or file.serial.pk].append(file)
    granted = GrantedIssn.objects.filter(Q(serial__in=ids) | Q(serial__merged_into__in=ids))
    serials_of: dict[int | None, set[int]] = defaultdict(set)
    for application_id, serial_id, survivor_id in granted.values_list(
        "publication__application", "serial", "serial__merged_into"
    ):
        serials_of[application_id].add(survivor_id or serial_id)
    for file in Evidence.objects.filter(
        application__in=serials_of, serial=None, at__gt=F("application__decided")
    ):
        for serial_id in serials_of[file.application_id]:
            found[serial_id].append(file)
    return dict(found)


def download(file: Evidence) -> HttpResponse:
    """For the centre alone. A browser saves it, and would run nothing in it if it showed it."""
    disposition = content_disposition_header(True, file.download_name) or ""
    headers = _DOWNLOAD_HEADERS | {"Content-Disposition": disposition}
    return HttpResponse(bytes(file.content), file.media_type, headers=headers)
