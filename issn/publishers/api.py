"""Publishers through the API."""

from typing import Any

from django.http import HttpResponse, HttpResponsePermanentRedirect
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import IntegerField, Serializer, SerializerMethodField

from catalog.formats.json.shapes import one_of
from catalog.models import Serial
from catalog.record import description
from catalog.web import parameters
from catalog.web.api import bodies
from catalog.web.api.lists import ListQuery, listing, page_response
from catalog.web.api.openapi import operation
from catalog.web.api.serializers import Body, Choice, Flag, Id, ListOf, ModelAnswer, Text
from catalog.web.problems import Problem
from issn.access import CentreView
from issn.models import Contact, Letter, Publisher
from issn.publishers import contact_data, contacts, editing, matching, serials
from issn.publishers.forms import ContactForm, PublisherForm, values_of

_PUBLISHERS = ListQuery(
    [
        OpenApiParameter("q", description="Part of a name or of a contact's address, or an ISSN."),
        OpenApiParameter("show", one_of(["duplicates"])),
    ]
)
_SERIALS = ListQuery()


class PublisherBriefSerializer(Serializer):
    id = Id()
    name = Text(source="__str__")
    unknown = Flag(help_text="The stand-in for serials that name no publisher.")
    serials = SerializerMethodField()

    def get_serials(self, publisher: Publisher) -> int:
        counted = getattr(publisher, "serial_count", None)
        return serials.serials_of(publisher).count() if counted is None else counted


class PublisherMatchSerializer(Serializer):
    id = Id(source="publisher.pk")
    name = Text(source="publisher.name")
    reasons = ListOf(Choice(matching.REASONS))


class ContactSerializer(ModelAnswer):
    receives_letters = SerializerMethodField()

    class Meta:
        model = Contact
        fields = ["id", *ContactForm.base_fields]

    def get_receives_letters(self, contact: Contact) -> bool:
        return contact.receives_letters or contact == contacts.recipient(contact.publisher)


class PublisherSerializer(PublisherBriefSerializer):
    address = Text()
    notes = Text()
    language = Choice(Letter.Language.values)
    erased = SerializerMethodField(help_text="When its contact data was last erased.")
    contacts = ContactSerializer(many=True)
    applications = SerializerMethodField()
    letters = SerializerMethodField()
    # The model has no such attribute: ``_document`` adds this member.
    duplicates = PublisherMatchSerializer(many=True, required=False)

    def get_erased(self, publisher: Publisher) -> str | None:
        return publisher.erased.isoformat() if publisher.erased else None

    def get_applications(self, publisher: Publisher) -> list[int]:
        return list(contact_data.applications_of(publisher).values_list("pk", flat=True))

    def get_letters(self, publisher: Publisher) -> list[int]:
        return list(contact_data.letters_of(publisher).values_list("pk", flat=True))


class PublishedSerialSerializer(Serializer):
    id = Id()
    full_title = Text()
    issn = SerializerMethodField()

    def get_issn(self, serial: Serial) -> str | None:
        return description.main_issn(serial.record) or None


class PublisherMergeSerializer(Serializer):
    serials = IntegerField(help_text="How many move.")
    applications = IntegerField(help_text="How many move.")
    contacts = ContactSerializer(many=True)
    address = Text()
    notes = Text()


class NewPublisherSerializer(Body):
    form = PublisherForm
    language = Choice(Letter.Language.values, required=False)


class PublisherChangeSerializer(NewPublisherSerializer):
    name = Text(required=False)


class ContactChangeSerializer(Body):
    form = ContactForm
    receives_letters = Flag(required=False)


class MergePublishersSerializer(Body):
    duplicate_id = Id()
    dry_run = Flag(required=False)


class MoveSerialSerializer(Body):
    publisher_id = Id()


def _document(publisher: Publisher, status: int = 200) -> Response:
    duplicates = PublisherMatchSerializer(matching.duplicates_of(publisher), many=True).data
    return Response(dict(PublisherSerializer(publisher).data) | {"duplicates": duplicates}, status)


def _find(id: int) -> Publisher:
    return get_object_or_404(Publisher, pk=id)


def _named(body: dict[str, Any], member: str) -> Publisher:
    if publisher := Publisher.objects.filter(pk=body[member]).first():
        return publisher
    raise Problem(404, gettext("There is no such publisher."), member=member)


def _changed(request: Request, serializer: type[Body], row: object) -> dict[str, Any]:
    """The members that the body gives, checked together with the row's other values."""
    body = bodies.read(request, serializer)
    values = bodies.cleaned(serializer.form(values_of(row, serializer.form) | body))
    return {name: values[name] for name in body}


class _PrivateView(CentreView):
    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)


class Publishers(_PrivateView):
    @listing("publishers", "List publishers", PublisherBriefSerializer, _PUBLISHERS)
    def get(self, request: Request) -> Response:
        query = _PUBLISHERS.read(request)
        found = matching.search(query.get("q", ""))
        if parameters.choice(query, "show", ["duplicates"]):
            found = matching.with_duplicates(found)
        return page_response(request, _PUBLISHERS.page(request, found), PublisherBriefSerializer)

    @operation(
        "add_publisher",
        "Add a publisher",
        {201: PublisherSerializer},
        [409, 422],
        body=NewPublisherSerializer,
    )
    def post(self, request: Request) -> Response:
        """A name that a publisher has already gives 409."""
        return _document(
            editing.create(self.actor, _changed(request, NewPublisherSerializer, Publisher())), 201
        )


class OnePublisher(_PrivateView):
    @operation("publisher", "Read a publisher", {200: PublisherSerializer, 301: None}, [404])
    def get(self, request: Request, id: int) -> HttpResponse:
        """A merged one redirects to the survivor."""
        publisher = _find(id)
        if publisher.merged_into_id:
            return HttpResponsePermanentRedirect(reverse("api-publisher", args=[publisher.merged_into_id]))
        return _document(publisher)

    @operation(
        "change_publisher",
        "Change a publisher",
        PublisherSerializer,
        [404, 409, 422],
        body=PublisherChangeSerializer,
    )
    def patch(self, request: Request, id: int) -> Response:
        return _document(
            editing.update(self.actor, id, _changed(request, PublisherChangeSerializer, _find(id)))
        )


class PublisherSerials(_PrivateView):
    @listing("publisher_serials", "List a publisher's serials", PublishedSerialSerializer, _SERIALS, [404])
    def get(self, request: Request, id: int) -> Response:
        _SERIALS.read(request)
        page = _SERIALS.page(request, serials.serials_of(_find(id)))
        return page_response(request, page, PublishedSerialSerializer)


class Contacts(_PrivateView):
    @operation(
        "add_contact",
        "Add a contact",
        {201: ContactSerializer},
        [404, 409, 422],
        body=ContactChangeSerializer,
    )
    def post(self, request: Request, id: int) -> Response:
        publisher, values = _find(id), _changed(request, ContactChangeSerializer, Contact())
        return Response(
            ContactSerializer(editing.save_contact(self.actor, publisher.pk, None, values)).data, 201
        )


class OneContact(_PrivateView):
    @operation(
        "change_contact", "Change a contact", ContactSerializer, [404, 409, 422], body=ContactChangeSerializer
    )
    def patch(self, request: Request, id: int, contact_id: int) -> Response:
        contact = get_object_or_404(Contact, publisher=_find(id), pk=contact_id)
        values = _changed(request, ContactChangeSerializer, contact)
        return Response(ContactSerializer(editing.save_contact(self.actor, id, contact_id, values)).data)

    @operation("remove_contact", "Remove a contact", {204: None}, [404, 409])
    def delete(self, request: Request, id: int, contact_id: int) -> Response:
        editing.remove_contact(
            self.actor, id, get_object_or_404(Contact, publisher=_find(id), pk=contact_id).pk
        )
        return Response(status=204)


class MergePublishers(_PrivateView):
    @operation(
        "merge_publishers",
        "Merge a duplicate into this publisher",
        PublisherMergeSerializer,
        [404, 409],
        body=MergePublishersSerializer,
    )
    def post(self, request: Request, id: int) -> Response:
        """Answers with what the survivor has then. With `dry_run`, nothing is changed."""
        survivor, body = _find(id), bodies.read(request, MergePublishersSerializer)
        ids = survivor.pk, _named(body, "duplicate_id").pk
        plan = editing.plan_merge(*ids) if body.get("dry_run") else editing.merge(self.actor, *ids)
        return Response(PublisherMergeSerializer(plan).data)


class ContactData(_PrivateView):
    @operation("export_publisher", "Export a publisher's contact data", {200: {"type": "object"}}, [404])
    def get(self, request: Request, id: int) -> HttpResponse:
        """With its applications and letters, as a file."""
        return contact_data.export(_find(id).survivor)

    @operation("erase_publisher", "Erase a publisher's contact data", {204: None}, [404])
    def delete(self, request: Request, id: int) -> Response:
        """Also erases its notes, its applications' contact data and its letters. It is safe to repeat."""
        contact_data.erase(_find(id).pk)
        return Response(status=204)


class SerialPublisher(_PrivateView):
    @operation("serial_publisher", "Read whose a serial is", PublisherBriefSerializer, [404])
    def get(self, request: Request, id: int) -> Response:
        publisher = serials.publisher_of(get_object_or_404(Serial, pk=id))
        if publisher is None:
            raise Problem(404, gettext("This serial has no publisher, as it has no ISSN from this centre."))
        return Response(PublisherBriefSerializer(publisher).data)

    @operation(
        "move_serial",
        "Move a serial to another publisher",
        PublisherBriefSerializer,
        [404, 409],
        body=MoveSerialSerializer,
    )
    def put(self, request: Request, id: int) -> Response:
        """The record and its imprint stay as they are."""
        serial = get_object_or_404(Serial, pk=id)
        publisher = _named(bodies.read(request, MoveSerialSerializer), "publisher_id")
        serials.set_publisher(self.actor, [serial], publisher)
        return self.get(request, id)
