from django.urls import path

from issn.letters import views, wording_views

urlpatterns = [
    path("centre/outbox", views.letters, name="centre-outbox"),
    path("centre/outbox/<int:letter_id>", views.letter, name="centre-letter"),
    path("centre/outbox/wording", wording_views.overview, name="centre-wordings"),
    path("centre/outbox/wording/<str:kind>/<str:language>", wording_views.edit, name="centre-wording"),
]
