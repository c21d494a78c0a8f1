"""The views and actions of the record page, below a serial's address."""

from django.urls import path

from catalog.editing.editions import MEDIA
from catalog.web.pages.record import links, new_edition, revisions, serial
from catalog.web.pages.record.sources import SOURCES

urlpatterns = [
    *(path(name, serial.source, {"name": name}, name=f"serial-{name}") for name in SOURCES),
    path("download/<slug:format_name>", serial.download, name="serial-download"),
    path("titles", serial.titles, name="serial-titles"),
    path("history", revisions.history, name="serial-history"),
    path("history/<int:version>/revert", revisions.revert, name="serial-revert"),
    path("link", links.link, name="serial-link"),
    path("unlink", links.unlink, name="serial-unlink"),
    *(
        path(f"{medium}-edition", new_edition.create, {"medium": medium}, name=f"serial-new-{medium}")
        for medium in MEDIA
    ),
]
