from django.urls import path

from catalog.web.pages.review import merge, queue

urlpatterns = [
    path("review", queue.overview, name="review"),
    path("review/<slug:rule_id>", queue.findings, name="review-rule"),
    path("review/<slug:rule_id>/dismissed", queue.findings, {"dismissed": True}, name="review-dismissed"),
    path("review/<slug:rule_id>/fix", queue.fix, name="review-fix"),
    path("review/<slug:rule_id>/dismiss", queue.dismiss, name="review-dismiss"),
    path("review/<slug:rule_id>/reopen", queue.reopen, name="review-reopen"),
    path("serials/<int:serial_id>/merge", merge.merge, name="serial-merge"),
]
