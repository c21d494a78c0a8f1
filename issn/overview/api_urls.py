from django.urls import path

from issn.overview import api

urlpatterns = [path("centre", api.Overview.as_view(), name="api-centre")]
