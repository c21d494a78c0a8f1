"""The routes of applications, for publishers and for the centre."""

from django.urls import path

from issn.applications import centre_pages, public_pages
from issn.applications.api import views

pages = [
    path("apply", public_pages.apply, name="apply"),
    path("apply/status/<slug:token>", public_pages.status, name="application-status"),
    path("centre/applications", centre_pages.applications, name="centre-applications"),
    path("centre/applications/<int:id>", centre_pages.review, name="centre-application"),
    path("centre/applications/<int:id>/approve", centre_pages.approve, name="centre-application-approve"),
    path("centre/applications/<int:id>/ask", centre_pages.ask, name="centre-application-ask"),
    path("centre/applications/<int:id>/reject", centre_pages.reject, name="centre-application-reject"),
    path("centre/applications/<int:id>/erase", centre_pages.erase, name="centre-application-erase"),
]

api = [
    path("applications", views.Applications.as_view(), name="api-applications"),
    path("applications/status/<slug:token>", views.Status.as_view(), name="api-application-status"),
    path("applications/status/<slug:token>/answer", views.Answer.as_view(), name="api-application-answer"),
    path("applications/<int:id>", views.OneApplication.as_view(), name="api-application"),
    path("applications/<int:id>/ask", views.Ask.as_view(), name="api-application-ask"),
    path("applications/<int:id>/reject", views.Reject.as_view(), name="api-application-reject"),
    path("applications/<int:id>/approve", views.Approve.as_view(), name="api-application-approve"),
    path("applications/<int:id>/contact", views.Contact.as_view(), name="api-application-contact"),
]
