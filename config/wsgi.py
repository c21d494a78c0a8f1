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
    from catalog.store.schema import ConnectionGuard
    from catalog.web.api.shortcut import LookUpShortcut
    from config.runtime.heartbeat import announce_until_exit
    from config.runtime.http_guards import refusing_bad_headers, with_whole_bodies, with_whole_downloads
    from config.runtime.scheduling import in_turn

    connection_created.connect(ConnectionGuard(), weak=False)
    announce_until_exit("a web server")
    # With all views loaded and set aside, the collector does not walk them again for each large answer.
    get_resolver().resolve("/")
    gc.freeze()
    gc.set_threshold(50_000)
    # After each query a search waits this long for a thread that is computing. The default is 5 ms.
    sys.setswitchinterval(0.001)
    # Look-ups take no turn: queueing slows them markedly, and the pool bounds them.
    return LookUpShortcut(with_whole_downloads(in_turn(refusing_bad_headers(with_whole_bodies(django)))))


application = _load()
