"""/healthz: whether the register can be read and written."""

import time
from threading import Lock
from typing import NamedTuple

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, Error, connection, transaction
from django.http import HttpRequest, JsonResponse
from django.utils.log import log_response
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from catalog.models import sql
from catalog.transfer.report import first_line

UNREACHABLE = "database unreachable"

# With so little memory the rows go to a temporary file of some 300 kB beside the tables, which is gone at
# once. Changing a row would prove less: it succeeds on a full disk while its page has room.
_WRITE_A_FILE = """
    SET LOCAL work_mem = '64kB'; SET LOCAL temp_tablespaces = '';
    SELECT count(*) FROM generate_series(1, 20000)
"""
_DISK_FULL, _FILE_LIMIT = "53100", "53400"


class _Fault(NamedTuple):
    #: Anyone may see this. The cause is only for the log.
    status: str
    cause: str


class _DiskCheck:
    """Anyone may ask, so each process tries the disk only so often."""

    SECONDS = 5.0

    def __init__(self) -> None:
        self._trying = Lock()
        self._next_try = 0.0
        self._fault: _Fault | None = None

    def fault(self) -> _Fault | None:
        if time.monotonic() >= self._next_try and self._trying.acquire(blocking=False):
            try:
                self._fault = self._try()
                self._next_try = time.monotonic() + self.SECONDS
            finally:
                self._trying.release()
        return self._fault

    def _try(self) -> _Fault | None:
        try:
            with transaction.atomic():
                sql.execute(_WRITE_A_FILE)
        except DatabaseError as error:
            if connection.connection is None or not connection.is_usable():
                raise
            state = getattr(error.__cause__, "sqlstate", None)
            if state != _FILE_LIMIT:  # The operator's temp_file_limit says nothing about the disk.
                return _Fault("disk full" if state == _DISK_FULL else "disk not writable", first_line(error))
        return None


_disk = _DiskCheck()


def fault() -> _Fault | None:
    try:
        if sql.value("SHOW transaction_read_only") == "on":
            return _Fault("database read-only", "It is a standby, or default_transaction_read_only is on.")
        return _disk.fault()
    except Error as error:
        return _Fault(UNREACHABLE, first_line(error))


@login_not_required
@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    if found := fault():
        response = JsonResponse({"status": found.status}, status=503)
        log_response("The health check failed, %s: %s", *found, response=response, request=request)
        return response
    return JsonResponse({"status": "ok"})
