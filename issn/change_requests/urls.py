"""The routes of change requests, for their senders and for the centre."""

from django.urls import path

from issn.change_requests import api as api_views
from issn.change_requests import pages as page_views

pages = [
    path("serials/<int:serial_id>/report", page_views.report, name="serial-report"),
    path("centre/change-requests", page_views.change_requests, name="centre-change-requests"),
    path("centre/change-requests/<int:id>", page_views.review, name="centre-change-request"),
    path("centre/change-requests/<int:id>/decline", page_views.decline, name="centre-change-request-decline"),
    path("centre/change-requests/<int:id>/erase", page_views.erase, name="centre-change-request-erase"),
]

api = [
    path("change-requests", api_views.ChangeRequests.as_view(), name="api-change-requests"),
    path("change-requests/<int:id>", api_views.OneChangeRequest.as_view(), name="api-change-request"),
    path("change-requests/<int:id>/accept", api_views.Accept.as_view(), name="api-change-request-accept"),
    path("change-requests/<int:id>/decline", api_views.Decline.as_view(), name="api-change-request-decline"),
    path("change-requests/<int:id>/contact", api_views.Sender.as_view(), name="api-change-request-contact"),
]
