from django.urls import path

from issn.overview import views

urlpatterns = [
    path("centre", views.start, name="centre"),
    path("centre/assignments.csv", views.assignments, name="centre-assignments"),
]
