"""The WSGI application: Django with its lean path, inside the guards, the scheduler and the metrics."""

import gc
import os
import sys
from wsgiref.types import WSGIApplication

import django
from django.db.backends.signals import connection_created
from django.urls import get_resolver


def _load() -> WSGIApplication:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    django.setup(set_prefix=False)
    from catalog.store.database import ConnectionGuard
    from config.runtime import heartbeat
    from config.runtime.http_guards import buffer_http10_downloads, check_headers, require_complete_body
    from config.runtime.lean import LeanHandler
    from config.runtime.metrics.counting import counted
    from config.runtime.scheduling import scheduled

    handler = LeanHandler()
    connection_created.connect(ConnectionGuard(), weak=False)
    heartbeat.start("a web server")
    # Load all views and freeze them, so that the garbage collector does not scan them for each large answer.
    get_resolver().resolve("/")
    gc.freeze()
    gc.set_threshold(50_000)
    # After each query a search waits this long for a thread that is computing. The default is 5 ms.
    sys.setswitchinterval(0.001)
    served = handler.with_look_ups(buffer_http10_downloads(scheduled(require_complete_body(handler))))
    return counted(check_headers(served))


application = _load()
