from django.urls import path

from issn.applications import centre_views, public_views

urlpatterns = [
    path("apply", public_views.apply, name="apply"),
    path("apply/status/<slug:token>", public_views.status, name="application-status"),
    path("centre/applications", centre_views.applications, name="centre-applications"),
    path("centre/applications/<int:id>", centre_views.review, name="centre-application"),
    path("centre/applications/<int:id>/approve", centre_views.approve, name="centre-application-approve"),
    path("centre/applications/<int:id>/ask", centre_views.ask, name="centre-application-ask"),
    path("centre/applications/<int:id>/reject", centre_views.reject, name="centre-application-reject"),
    path("centre/applications/<int:id>/erase", centre_views.erase, name="centre-application-erase"),
]
