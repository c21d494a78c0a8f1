from django.urls import path
from django.views.generic import TemplateView

from catalog.web.api import batch_edits, changes, history, lookup, reconciliation, schema, serials

urlpatterns = [
    path("issn", lookup.BatchLookUp.as_view(), name="api-look-up-many"),
    path("issn/<path:issn>", lookup.LookUp.as_view(), name="api-look-up"),
    path("serials", serials.Serials.as_view(), name="api-serials"),
    path("serials/<int:id>", serials.OneSerial.as_view(), name="api-serial"),
    path("serials/<int:id>/restore", serials.Restore.as_view(), name="api-restore"),
    path("serials/<int:id>/history", history.History.as_view(), name="api-history"),
    path("serials/<int:id>/history/<int:version>", history.Version.as_view(), name="api-version"),
    path("serials/<int:id>/revert", history.Revert.as_view(), name="api-revert"),
    path("serials/<int:id>/merge", history.Merge.as_view(), name="api-merge"),
    path("batches", batch_edits.Batches.as_view(), name="api-batches"),
    path("batches/<int:id>", batch_edits.OneBatch.as_view(), name="api-batch"),
    path("batches/<int:id>/items", batch_edits.Items.as_view(), name="api-batch-items"),
    path("batches/<int:id>/start", batch_edits.Start.as_view(), name="api-batch-start"),
    path("batches/<int:id>/stop", batch_edits.Stop.as_view(), name="api-batch-stop"),
    path("batches/<int:id>/undo", batch_edits.Undo.as_view(), name="api-batch-undo"),
    path("reconcile", reconciliation.Reconcile.as_view(), name="api-reconcile"),
    path("reconcile/suggest/entity", reconciliation.SuggestEntity.as_view()),
    path("reconcile/suggest/property", reconciliation.SuggestProperty.as_view()),
    path("reconcile/suggest/type", reconciliation.SuggestType.as_view()),
    path("reconcile/properties", reconciliation.ProposeProperties.as_view()),
    path("reconcile/preview/<int:id>", reconciliation.Preview.as_view(), name="api-preview"),
    path("avram", schema.Avram.as_view(), name="api-avram"),
    path("changes", changes.Changes.as_view(), name="api-changes"),
    path("schema", schema.Schema.as_view(), name="api-schema"),
    path("docs", TemplateView.as_view(template_name="api/docs.html"), name="api-docs"),
]
