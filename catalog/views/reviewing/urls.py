from django.urls import path

from catalog.views.reviewing import merge, review

urlpatterns = [
    path("review", review.overview, name="review"),
    path("review/<slug:rule_id>", review.findings, name="review-rule"),
    path("review/<slug:rule_id>/dismissed", review.findings, {"dismissed": True}, name="review-dismissed"),
    path("review/<slug:rule_id>/fix", review.fix, name="review-fix"),
    path("review/<slug:rule_id>/dismiss", review.dismiss, name="review-dismiss"),
    path("review/<slug:rule_id>/reopen", review.reopen, name="review-reopen"),
    path("serials/<int:serial_id>/merge", merge.merge, name="serial-merge"),
]
