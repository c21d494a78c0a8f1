"""The routes of the work lists and of delivery."""

from django.urls import path

from issn.delivery import api as api_views
from issn.delivery import pages as page_views

pages = [
    path("centre/provisional", page_views.provisional, name="centre-provisional"),
    path("centre/generated", page_views.generated, name="centre-generated"),
    path("centre/delivery", page_views.delivery, name="centre-delivery"),
]

api = [
    path("work-lists/<slug:name>", api_views.WorkList.as_view(), name="api-work-list"),
    path("delivery", api_views.Delivery.as_view(), name="api-delivery"),
]
