from django.urls import path

from issn.applications import centre_pages, public_pages

urlpatterns = [
    path("apply", public_pages.apply, name="apply"),
    path("apply/status/<slug:token>", public_pages.status, name="application-status"),
    path("centre/applications", centre_pages.applications, name="centre-applications"),
    path("centre/applications/<int:id>", centre_pages.review, name="centre-application"),
    path("centre/applications/<int:id>/approve", centre_pages.approve, name="centre-application-approve"),
    path("centre/applications/<int:id>/ask", centre_pages.ask, name="centre-application-ask"),
    path("centre/applications/<int:id>/reject", centre_pages.reject, name="centre-application-reject"),
    path("centre/applications/<int:id>/erase", centre_pages.erase, name="centre-application-erase"),
]
