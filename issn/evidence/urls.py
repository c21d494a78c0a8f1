"""The routes of evidence and reminders."""

from django.urls import path

from issn.evidence import api as api_views
from issn.evidence import pages as page_views

pages = [
    path("centre/files/<int:id>", page_views.download, name="centre-file"),
    path("centre/files/<int:id>/delete", page_views.delete, name="centre-file-delete"),
    path("serials/<int:id>/files", page_views.of_serial, name="serial-files"),
    path("centre/provisional/remind", page_views.remind, name="centre-remind"),
    path("copies/<slug:token>", page_views.send_copy, name="send-copy"),
]

api = [
    path("applications/status/<slug:token>/files", api_views.Upload.as_view(), name="api-application-files"),
    path("files/<int:id>", api_views.OneFile.as_view(), name="api-file"),
    path("serials/<int:id>/files", api_views.SerialFiles.as_view(), name="api-serial-files"),
    path("reminders", api_views.Reminders.as_view(), name="api-reminders"),
]
