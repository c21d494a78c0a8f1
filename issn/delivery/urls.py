"""The routes of the work lists and of delivery."""

from django.urls import path

from issn.delivery import api as api_views
from issn.delivery import pages as page_views

pages = [
    path("centre/provisional", page_views.provisional, name="centre-provisional"),
    path("centre/generated", page_views.generated, name="centre-generated"),
    path("centre/delivery", page_views.delivery, name="centre-delivery"),
    path("centre/delivery/history", page_views.history, name="centre-deliveries"),
    path("centre/delivery/history/<int:delivery_id>", page_views.past_delivery, name="centre-past-delivery"),
    path("centre/delivery/history/<int:delivery_id>/file", page_views.file, name="centre-delivery-file"),
]

api = [
    path("work-lists/<slug:name>", api_views.WorkList.as_view(), name="api-work-list"),
    path("delivery", api_views.Delivery.as_view(), name="api-delivery"),
    path("deliveries", api_views.History.as_view(), name="api-deliveries"),
    path("deliveries/<int:id>", api_views.PastDelivery.as_view(), name="api-past-delivery"),
    path("deliveries/<int:id>/file", api_views.File.as_view(), name="api-delivery-file"),
]
