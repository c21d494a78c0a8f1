"""The routes of applications, for publishers and for the centre."""

from django.urls import path

from issn.applications import centre_pages, public_pages, queue_pages
from issn.applications.api import views

pages = [
    path("apply", public_pages.apply, name="apply"),
    path("apply/status/<slug:token>", public_pages.status, name="application-status"),
    path("centre/applications", queue_pages.applications, name="centre-applications"),
    path("centre/texts", queue_pages.texts, name="centre-texts"),
    path("centre/texts/new", queue_pages.edit_text, name="centre-text-new"),
    path("centre/texts/<int:id>", queue_pages.edit_text, name="centre-text"),
    path("centre/applications/<int:id>", centre_pages.review, name="centre-application"),
    path("centre/applications/<int:id>/approve", centre_pages.approve, name="centre-application-approve"),
    path("centre/applications/<int:id>/assign", centre_pages.assign, name="centre-application-assign"),
    path("centre/applications/<int:id>/note", centre_pages.note, name="centre-application-note"),
    path("centre/applications/<int:id>/draft", centre_pages.save_draft, name="centre-application-draft"),
    path("centre/applications/<int:id>/pick/<slug:name>", centre_pages.pick, name="centre-application-pick"),
    path("centre/applications/<int:id>/copy/<slug:name>", centre_pages.copy, name="centre-application-copy"),
    path("centre/applications/<int:id>/correct", centre_pages.correct, name="centre-application-correct"),
    path(
        "centre/applications/<int:id>/duplicates",
        queue_pages.duplicate_badge,
        name="centre-application-badge",
    ),
    path("centre/applications/<int:id>/ask", centre_pages.ask, name="centre-application-ask"),
    path("centre/applications/<int:id>/reject", centre_pages.reject, name="centre-application-reject"),
    path("centre/applications/<int:id>/erase", centre_pages.erase, name="centre-application-erase"),
]

api = [
    path("applications", views.Applications.as_view(), name="api-applications"),
    path("applications/status/<slug:token>", views.Status.as_view(), name="api-application-status"),
    path("applications/status/<slug:token>/answer", views.Answer.as_view(), name="api-application-answer"),
    path("applications/<int:id>", views.OneApplication.as_view(), name="api-application"),
    path("applications/<int:id>/notes", views.Notes.as_view(), name="api-application-notes"),
    path("applications/texts", views.Texts.as_view(), name="api-texts"),
    path("applications/texts/<int:id>", views.OneText.as_view(), name="api-text"),
    path("applications/<int:id>/ask", views.Ask.as_view(), name="api-application-ask"),
    path("applications/<int:id>/reject", views.Reject.as_view(), name="api-application-reject"),
    path("applications/<int:id>/approve", views.Approve.as_view(), name="api-application-approve"),
    path("applications/<int:id>/contact", views.Contact.as_view(), name="api-application-contact"),
]
