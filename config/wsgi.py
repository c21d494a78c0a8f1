"""The WSGI application: Django, inside the guards, the scheduler and the fast path for look-ups."""

import gc
import os
import sys
from wsgiref.types import WSGIApplication

from django.core.wsgi import get_wsgi_application
from django.db.backends.signals import connection_created
from django.urls import get_resolver


def _load() -> WSGIApplication:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    django = get_wsgi_application()
    from catalog.store.database import ConnectionGuard
    from catalog.web.api.shortcut import LookUpShortcut
    from config.runtime import heartbeat
    from config.runtime.http_guards import buffer_http10_downloads, check_headers, require_complete_body
    from config.runtime.scheduling import scheduled

    connection_created.connect(ConnectionGuard(), weak=False)
    heartbeat.start("a web server")
    # Load all views and freeze them, so that the garbage collector does not scan them for each large answer.
    get_resolver().resolve("/")
    gc.freeze()
    gc.set_threshold(50_000)
    # After each query a search waits this long for a thread that is computing. The default is 5 ms.
    sys.setswitchinterval(0.001)
    # Look-ups need no slot: queueing slows them markedly, and the pool bounds them.
    return LookUpShortcut(buffer_http10_downloads(scheduled(check_headers(require_complete_body(django)))))


application = _load()
