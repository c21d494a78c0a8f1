from django.urls import path

from issn.delivery import api
from issn.numbers.api import assignment, editions, life_cycle, numbers, withheld

urlpatterns = [
    path("serials/<int:id>/assign-issn", assignment.AssignIssn.as_view(), name="api-assign-issn"),
    path("serials/<int:id>/title-change", assignment.TitleChange.as_view(), name="api-title-change"),
    path("serials/<int:id>/issn-status", life_cycle.Status.as_view(), name="api-issn-status"),
    path("serials/<int:id>/cancel-issn", life_cycle.Cancel.as_view(), name="api-cancel-issn"),
    path("serials/<int:id>/authorise-issn", life_cycle.Authorise.as_view(), name="api-authorise-issn"),
    path(
        "serials/<int:id>/remove-generated-issn", life_cycle.RemoveGenerated.as_view(), name="api-remove-issn"
    ),
    path("serials/<int:id>/editions", editions.Editions.as_view(), name="api-editions"),
    path("issn-l", editions.IssnLTable.as_view(), name="api-issn-l-table"),
    path("issn-l/<path:issn>", editions.IssnL.as_view(), name="api-issn-l"),
    path("blocks", numbers.Blocks.as_view(), name="api-blocks"),
    path("ledger", numbers.Ledger.as_view(), name="api-ledger"),
    path("withheld", withheld.Withheld.as_view(), name="api-withheld"),
    path("releases", withheld.Releases.as_view(), name="api-releases"),
    path("work-lists/<slug:name>", api.WorkList.as_view(), name="api-work-list"),
    path("delivery", api.Delivery.as_view(), name="api-delivery"),
]
