from django.urls import path

from issn.letters import pages

urlpatterns = [
    path("centre/outbox", pages.letters, name="centre-outbox"),
    path("centre/outbox/<int:letter_id>", pages.letter, name="centre-letter"),
    path("centre/outbox/wording", pages.overview, name="centre-wordings"),
    path("centre/outbox/wording/<str:kind>/<str:language>", pages.edit, name="centre-wording"),
]
