from django.urls import path

from issn.letters import confirmation

urlpatterns = [
    path("confirmations/<str:issn>", confirmation.confirmation, name="issn-confirmation"),
    path("barcodes/<str:issn>.svg", confirmation.barcode, name="issn-barcode"),
]
