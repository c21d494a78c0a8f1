from django.urls import path

from issn.confirmation import views

urlpatterns = [
    path("confirmations/<str:issn>", views.confirmation, name="issn-confirmation"),
    path("barcodes/<str:issn>.svg", views.barcode, name="issn-barcode"),
]
