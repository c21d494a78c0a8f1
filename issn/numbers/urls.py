"""The routes for assigning numbers and looking after them."""

from django.urls import path

from issn.numbers.api import actions as api_actions
from issn.numbers.api import bulk as api_bulk
from issn.numbers.api import editions, ledger, title_changes
from issn.numbers.pages import actions, bulk, lists, title_change, title_list

pages = [
    path("serials/<int:serial_id>/assign-issn", actions.assign, name="serial-assign"),
    path("serials/<int:serial_id>/title-change", title_change.change_title, name="serial-title-change"),
    path("serials/<int:serial_id>/key-title", actions.check_key_title, name="serial-key-title"),
    path("serials/<int:serial_id>/issn-status", actions.set_status, name="serial-status"),
    path("serials/<int:serial_id>/cancel/<path:number>", actions.cancel, name="serial-cancel"),
    path("serials/<int:serial_id>/authorise/<path:number>", actions.authorise, name="serial-authorise"),
    path(
        "serials/<int:serial_id>/remove-generated/<path:number>",
        actions.remove_generated,
        name="serial-remove-generated",
    ),
    path("serials/<int:serial_id>/link-edition", actions.link, name="serial-link-edition"),
    path("serials/<int:serial_id>/unlink-edition", actions.unlink, name="serial-unlink-edition"),
    path("centre/selection/assign", bulk.act, {"action": bulk.ASSIGN}, name="selection-assign"),
    path("centre/selection/authorise", bulk.act, {"action": bulk.AUTHORISE}, name="selection-authorise"),
    path("centre/selection/confirm", bulk.act, {"action": bulk.CONFIRM}, name="selection-confirm"),
    path("centre/selection/done/<slug:key>", bulk.done, name="selection-done"),
    path("centre/title-list", title_list.page, name="centre-title-list"),
    path("issn-l/<path:typed>", lists.issn_l_detail, name="issn-l"),
    path("centre/issn-l.txt", lists.issn_l_table, name="centre-issn-l-table"),
    path("centre/withheld", lists.mentions, name="centre-withheld"),
    path("centre/withheld/released", lists.releases, name="centre-released"),
]

api = [
    path("serials/<int:id>/assign-issn", api_actions.AssignIssn.as_view(), name="api-assign-issn"),
    path("serials/<int:id>/title-change", api_actions.TitleChange.as_view(), name="api-title-change"),
    path("title-changes", title_changes.TitleChanges.as_view(), name="api-title-changes"),
    path("serials/<int:id>/issn-status", api_actions.Status.as_view(), name="api-issn-status"),
    path("serials/<int:id>/cancel-issn", api_actions.Cancel.as_view(), name="api-cancel-issn"),
    path("serials/<int:id>/authorise-issn", api_actions.Authorise.as_view(), name="api-authorise-issn"),
    path(
        "serials/<int:id>/remove-generated-issn",
        api_actions.RemoveGenerated.as_view(),
        name="api-remove-issn",
    ),
    path("assignments", api_bulk.Assignments.as_view(), name="api-assignments"),
    path("authorisations", api_bulk.Authorisations.as_view(), name="api-authorisations"),
    path("confirmations", api_bulk.Confirmations.as_view(), name="api-confirmations"),
    path("serials/<int:id>/editions", editions.Editions.as_view(), name="api-editions"),
    path("issn-l", editions.IssnLTable.as_view(), name="api-issn-l-table"),
    path("issn-l/<path:issn>", editions.IssnL.as_view(), name="api-issn-l"),
    path("blocks", ledger.Blocks.as_view(), name="api-blocks"),
    path("ledger", ledger.Ledger.as_view(), name="api-ledger"),
    path("withheld", ledger.Withheld.as_view(), name="api-withheld"),
    path("releases", ledger.Releases.as_view(), name="api-releases"),
]
