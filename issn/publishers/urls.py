"""The routes of publishers."""

from django.urls import path

from issn.publishers import api as api_views
from issn.publishers import pages as page_views
from issn.publishers import portal_api, portal_pages

_ONE = "centre/publishers/<int:id>"

pages = [
    path("centre/publishers", page_views.publishers, name="centre-publishers"),
    path("centre/publishers/new", page_views.new, name="centre-publisher-new"),
    path(_ONE, page_views.publisher, name="centre-publisher"),
    path(f"{_ONE}/edit", page_views.edit, name="centre-publisher-edit"),
    path(f"{_ONE}/contacts/new", page_views.contact, name="centre-contact-new"),
    path(f"{_ONE}/contacts/<int:contact_id>", page_views.contact, name="centre-contact"),
    path(f"{_ONE}/contacts/<int:contact_id>/link", portal_pages.send_link, name="centre-contact-link"),
    path(f"{_ONE}/merge", page_views.merge, name="centre-publisher-merge"),
    path(f"{_ONE}/export", page_views.export, name="centre-publisher-export"),
    path(f"{_ONE}/erase", page_views.erase, name="centre-publisher-erase"),
    path("serials/<int:serial_id>/publisher", page_views.move_serial, name="serial-publisher"),
    path("publisher", portal_pages.start, name="portal"),
    path("publisher/link/<slug:token>", portal_pages.follow_link, name="portal-link"),
    path("publisher/leave", portal_pages.leave, name="portal-leave"),
    path("publisher/confirmations/<str:number>", portal_pages.confirm, name="portal-confirmation"),
    path("publisher/serials/<int:serial_id>/report", portal_pages.report, name="portal-report"),
    path("publisher/serials/<int:serial_id>/copy", portal_pages.send_copy, name="portal-copy"),
]

api = [
    path("publishers", api_views.Publishers.as_view(), name="api-publishers"),
    path("publishers/<int:id>", api_views.OnePublisher.as_view(), name="api-publisher"),
    path("publishers/<int:id>/serials", api_views.PublisherSerials.as_view()),
    path("publishers/<int:id>/contacts", api_views.Contacts.as_view()),
    path("publishers/<int:id>/contacts/<int:contact_id>", api_views.OneContact.as_view()),
    path("publishers/<int:id>/contacts/<int:contact_id>/link", portal_api.Link.as_view()),
    path("publishers/<int:id>/merge", api_views.MergePublishers.as_view()),
    path("publishers/<int:id>/contact-data", api_views.ContactData.as_view()),
    path("serials/<int:id>/publisher", api_views.SerialPublisher.as_view()),
]
