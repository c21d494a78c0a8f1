from django.urls import path

from issn.delivery import pages
from issn.numbers.pages import assignment, editions, issn_l, key_title, life_cycle, withheld

urlpatterns = [
    path("serials/<int:serial_id>/assign-issn", assignment.assign, name="serial-assign"),
    path("serials/<int:serial_id>/title-change", assignment.change_title, name="serial-title-change"),
    path("serials/<int:serial_id>/key-title", key_title.check, name="serial-key-title"),
    path("serials/<int:serial_id>/issn-status", life_cycle.set_status, name="serial-status"),
    path("serials/<int:serial_id>/cancel/<path:number>", life_cycle.cancel, name="serial-cancel"),
    path("serials/<int:serial_id>/authorise/<path:number>", life_cycle.authorise, name="serial-authorise"),
    path(
        "serials/<int:serial_id>/remove-generated/<path:number>",
        life_cycle.remove_generated,
        name="serial-remove-generated",
    ),
    path("serials/<int:serial_id>/link-edition", editions.link, name="serial-link-edition"),
    path("serials/<int:serial_id>/unlink-edition", editions.unlink, name="serial-unlink-edition"),
    path("issn-l/<path:typed>", issn_l.detail, name="issn-l"),
    path("centre/issn-l.txt", issn_l.table, name="centre-issn-l-table"),
    path("centre/provisional", pages.provisional, name="centre-provisional"),
    path("centre/generated", pages.generated, name="centre-generated"),
    path("centre/delivery", pages.delivery, name="centre-delivery"),
    path("centre/withheld", withheld.mentions, name="centre-withheld"),
    path("centre/withheld/released", withheld.releases, name="centre-released"),
]
