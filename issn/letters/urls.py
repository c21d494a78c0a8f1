"""The routes of the outbox, confirmations and barcodes."""

from django.urls import path

from issn.letters import api as api_views
from issn.letters import confirmation
from issn.letters import pages as page_views

pages = [
    path("centre/outbox", page_views.letters, name="centre-outbox"),
    path("centre/outbox/<int:letter_id>", page_views.letter, name="centre-letter"),
    path("centre/outbox/wording", page_views.overview, name="centre-wordings"),
    path("centre/outbox/wording/<str:kind>/<str:language>", page_views.edit, name="centre-wording"),
    path("confirmations/<str:issn>", confirmation.confirmation, name="issn-confirmation"),
    path("barcodes/<str:issn>.svg", confirmation.barcode, name="issn-barcode"),
]

api = [
    path("letters", api_views.Letters.as_view(), name="api-letters"),
    path("letters/<int:id>", api_views.OneLetter.as_view(), name="api-letter"),
    path("letters/<int:id>/send", api_views.SendAgain.as_view(), name="api-letter-send"),
    path("letters/<int:id>/mark-sent", api_views.MarkSent.as_view(), name="api-letter-mark-sent"),
    path("letters/wording/<str:kind>/<str:language>", api_views.LetterWording.as_view(), name="api-wording"),
]
