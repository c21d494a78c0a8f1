"""The routes of the centre's overview."""

from django.urls import path

from issn.overview import api as api_views
from issn.overview import pages as page_views

pages = [
    path("centre", page_views.start, name="centre"),
    path("centre/assignments.csv", page_views.assignments, name="centre-assignments"),
    path("centre/statistics", page_views.year, name="centre-statistics"),
    path("centre/statistics.xlsx", page_views.year_as_workbook, name="centre-statistics-xlsx"),
]

api = [
    path("statistics", api_views.Statistics.as_view(), name="api-statistics"),
    path("centre", api_views.Overview.as_view(), name="api-centre"),
]
