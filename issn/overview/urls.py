"""The routes of the centre's overview."""

from django.urls import path

from issn.overview import api as api_views
from issn.overview import pages as page_views

pages = [
    path("centre", page_views.start, name="centre"),
    path("centre/assignments.csv", page_views.assignments, name="centre-assignments"),
]

api = [
    path("centre", api_views.Overview.as_view(), name="api-centre"),
]
