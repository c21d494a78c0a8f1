"""The centre sends a publisher its link through the API."""

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from drf_spectacular.utils import inline_serializer
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Id
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.models import Contact
from issn.publishers import portal


class Link(CentreView):
    @operation(
        "send_publisher_link",
        "Mail a contact the link to its publisher's ISSNs",
        {201: inline_serializer("SentLink", {"letter_id": Id()})},
        [404, 409],
    )
    def post(self, request: Request, id: int, contact_id: int) -> Response:
        contact = get_object_or_404(Contact, publisher=id, pk=contact_id)
        letter = portal.send_link(contact, portal.site_address(request._request))
        if letter is None:
            raise Problem(500, gettext("The server failed. The cause is in its log."))
        return Response({"letter_id": letter.pk}, 201)
