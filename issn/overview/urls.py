from django.urls import path

from issn.overview import pages

urlpatterns = [
    path("centre", pages.start, name="centre"),
    path("centre/assignments.csv", pages.assignments, name="centre-assignments"),
]
