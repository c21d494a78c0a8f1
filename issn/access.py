"""Everything in this app, except applying, is for the ISSN centre role alone."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from rest_framework.request import Request
from rest_framework.views import APIView

from catalog import store
from catalog.web.access import require_actor
from issn.refusals import require_centre

_PERMISSION = "catalog.change_authorisedissn"


def centre_actor(request: HttpRequest) -> store.Actor:
    """For pages. A stranger is sent to the log-in, and any other role is refused."""
    actor = require_actor(request, _PERMISSION)
    if not actor.may_authorise:
        raise PermissionDenied
    return actor


class CentreView(APIView):
    """For the API."""

    needs = dict.fromkeys(("GET", "POST", "PUT", "PATCH", "DELETE"), _PERMISSION)
    actor: store.Actor

    def initial(self, request: Request, *args: object, **kwargs: object) -> None:
        super().initial(request, *args, **kwargs)
        self.actor = store.Actor.of(request.user)
        require_centre(self.actor)
