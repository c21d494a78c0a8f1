from django.urls import path

from issn.applications.api import centre, public

urlpatterns = [
    path("applications", centre.Applications.as_view(), name="api-applications"),
    path("applications/status/<slug:token>", public.Status.as_view(), name="api-application-status"),
    path("applications/status/<slug:token>/answer", public.Answer.as_view(), name="api-application-answer"),
    path("applications/<int:id>", centre.OneApplication.as_view(), name="api-application"),
    path("applications/<int:id>/ask", centre.Ask.as_view(), name="api-application-ask"),
    path("applications/<int:id>/reject", centre.Reject.as_view(), name="api-application-reject"),
    path("applications/<int:id>/approve", centre.Approve.as_view(), name="api-application-approve"),
    path("applications/<int:id>/contact", centre.Contact.as_view(), name="api-application-contact"),
]
