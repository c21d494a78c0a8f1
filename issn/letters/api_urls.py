from django.urls import path

from issn.letters import api

urlpatterns = [
    path("letters", api.Letters.as_view(), name="api-letters"),
    path("letters/<int:id>", api.OneLetter.as_view(), name="api-letter"),
    path("letters/<int:id>/send", api.SendAgain.as_view(), name="api-letter-send"),
    path("letters/<int:id>/mark-sent", api.MarkSent.as_view(), name="api-letter-mark-sent"),
    path("letters/wording/<str:kind>/<str:language>", api.LetterWording.as_view(), name="api-wording"),
]
