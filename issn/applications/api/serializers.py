"""Applications as JSON: what applicants and the centre send, and what each of them sees."""

from typing import Any, ClassVar

from django.utils.translation import gettext
from rest_framework.exceptions import ValidationError
from rest_framework.serializers import DictField, Field, Serializer, SerializerMethodField

from catalog.web.api.serializers import Body, Choice, Flag, Id, ListOf, ModelAnswer, Text, TextOrNull, Year
from issn.applications import duplicates
from issn.applications.centre_forms import NoteForm, ReusableTextForm
from issn.applications.corrections import ApplicantCorrection
from issn.applications.decision_form import DecisionForm
from issn.applications.decisions import KINDS
from issn.applications.forms import AnswerForm, ApplicantForm, PublicationForm, QuestionForm, RejectionForm
from issn.applications.submitting import MOST_PUBLICATIONS
from issn.evidence.serializers import FileSerializer
from issn.models.applications import Application, Correction, Exchange, Note, Publication, ReusableText
from issn.publishers import applicants, matching
from issn.publishers.api import PublisherMatchSerializer


class NewPublicationSerializer(Body):
    form = PublicationForm
    medium = Choice(Publication.Medium.values)


class NewApplicationSerializer(Body):
    form = ApplicantForm
    publications = ListOf(NewPublicationSerializer(), max_length=MOST_PUBLICATIONS, help_text="At least one.")

    def validate(self, body: dict[str, Any]) -> dict[str, Any]:
        if not body["publications"]:
            raise ValidationError({"publications": gettext("Name at least one publication.")})
        return body


class QuestionSerializer(Body):
    form = QuestionForm


class ReplySerializer(Body):
    form = AnswerForm


class RejectionSerializer(Body):
    form = RejectionForm


class DecisionSerializer(Body):
    id = Id()
    title = Text(required=False)
    kind = Choice(KINDS, required=False)
    provisional = Flag(required=False)
    earlier_serial = Id(required=False, allow_null=True)
    close_earlier = Flag(required=False, help_text="Ends the earlier title and its ISSNs, in all its media.")
    earlier_last_year = Year(required=False, allow_null=True)
    other_edition_serial = Id(required=False, allow_null=True)
    left_out = Text(required=False)
    print_key_title = Text(required=False)
    print_qualifier = Text(required=False)
    print_serial = Id(required=False, allow_null=True)
    online_key_title = Text(required=False)
    online_qualifier = Text(required=False)
    online_serial = Id(required=False, allow_null=True)


_VERSION_HELP = "The version that you read. If the application has changed since, the answer is 409."


class _Changes(Body):
    # Any of the form's fields that the model stores.
    model: ClassVar[type[Application | Publication]]

    def get_fields(self) -> dict[str, Field]:
        fields = super().get_fields()
        for name in self.form.base_fields:
            del fields[name]
        stored = {name: Text(required=False) for name in self.form.base_fields if hasattr(self.model, name)}
        return fields | stored


class PublicationChangesSerializer(_Changes):
    form, model = PublicationForm, Publication
    id = Id()


class ApplicationChangesSerializer(_Changes):
    form, model = ApplicantCorrection, Application
    publications = ListOf(PublicationChangesSerializer(), max_length=MOST_PUBLICATIONS, required=False)
    assignee = Text(required=False, allow_null=True, help_text="A user name, or null for nobody.")
    version = Id(required=False, help_text=_VERSION_HELP)


class NewNoteSerializer(Body):
    form = NoteForm


class NewReusableTextSerializer(Body):
    form = ReusableTextForm
    version = Id(required=False, help_text="With PUT, the version that you read.")


class ReusableTextSerializer(ModelAnswer):
    kind = Text(help_text="`question` or `reason`.")

    class Meta:
        model = ReusableText
        fields = ["id", "version", *ReusableTextForm.base_fields]


class ApplicationNoteSerializer(ModelAnswer):
    class Meta:
        model = Note
        fields = ["at", "actor", "text"]


class CorrectionSerializer(ModelAnswer):
    publication = Id(source="publication_id", allow_null=True)

    class Meta:
        model = Correction
        fields = ["at", "actor", "publication", "field", "before", "after"]


class ApprovalSerializer(Body):
    known_publisher = Id(required=False, allow_null=True, help_text="Null makes a new publisher.")
    version = Id(required=False, help_text=_VERSION_HELP)
    publications = ListOf(DecisionSerializer(), max_length=MOST_PUBLICATIONS, required=False)


class GrantedIssnSerializer(Serializer):
    medium = Text()
    issn = Text()
    key_title = Text()
    status = Text()
    serial_id = Id(source="holder.pk")


class PossibleDuplicateSerializer(Serializer):
    serial_id = Id(source="serial.pk")
    title = Text(source="serial.title")
    full_title = Text(source="serial.full_title")
    issn = TextOrNull()
    reasons = ListOf(Choice(list(duplicates.REASONS)))


class PublicationSerializer(ModelAnswer):
    issns = GrantedIssnSerializer(many=True, source="granted")
    # The model has no such attributes: ``for_review`` adds these members.
    duplicates = PossibleDuplicateSerializer(many=True, required=False)
    proposal = DictField(required=False, help_text="What an approval uses for members that it omits.")
    draft = DictField(required=False, help_text="What staff typed over the proposal on the page.")

    class Meta:
        model = Publication
        fields = ["id", *PublicationForm.base_fields, "left_out", "issns", "duplicates", "proposal", "draft"]


class MessageSerializer(ModelAnswer):
    text = SerializerMethodField()

    class Meta:
        model = Exchange
        fields = ["kind", "at", "text"]

    def get_text(self, message: Exchange) -> str | None:
        # An answer may hold contact data, which only the centre sees.
        for_centre = isinstance(self.parent.parent, ApplicationSerializer)
        return message.text if for_centre or message.kind != Exchange.Kind.ANSWER else None


class ApplicationStatusSerializer(ModelAnswer):
    status_url = Text()
    publications = PublicationSerializer(many=True)
    messages = MessageSerializer(many=True, source="exchanges")

    class Meta:
        model = Application
        fields = ["id", "state", "created", "decided", "status_url", "publications", "messages"]


class ReceiptSerializer(ApplicationStatusSerializer):
    class Meta(ApplicationStatusSerializer.Meta):
        fields = [*ApplicationStatusSerializer.Meta.fields, "token"]


class ApplicationSerializer(ApplicationStatusSerializer):
    files = FileSerializer(many=True)
    erased = SerializerMethodField()
    similar_applications = ListOf(Id(), required=False)
    suggested_publishers = PublisherMatchSerializer(many=True, required=False)
    proposed_publisher = Id(required=False, allow_null=True, help_text="What an approval uses by default.")
    assignee = TextOrNull(source="assignee.username")
    notes = ApplicationNoteSerializer(many=True)
    corrections = CorrectionSerializer(many=True)

    class Meta(ApplicationStatusSerializer.Meta):
        fields = [
            *ApplicationStatusSerializer.Meta.fields,
            *Application.CONTACT_FIELDS,
            "files",
            *("publisher", "language", "decided_by", "erased", "similar_applications"),
            *("known_publisher", "suggested_publishers", "proposed_publisher"),
            *("version", "assignee", "notes", "corrections"),
        ]

    def get_erased(self, application: Application) -> bool:
        return application.erased is not None


def for_review(application: Application) -> dict[str, Any]:
    """The application with all that a decision needs."""
    document = dict(ApplicationSerializer(application).data)
    if not application.undecided:
        return document
    for entry, publication in zip(document["publications"], application.publications.all(), strict=True):
        form, draft = DecisionForm(publication), application.draft
        entry["proposal"] = form.initial
        entry["draft"] = {field.name: draft[field.html_name] for field in form if field.html_name in draft}
        entry["duplicates"] = PossibleDuplicateSerializer(duplicates.in_register(publication), many=True).data
    proposal = applicants.proposed(application)
    document["proposed_publisher"] = proposal.pk if proposal else None
    document["suggested_publishers"] = PublisherMatchSerializer(
        matching.suggestions(application), many=True
    ).data
    return document | {"similar_applications": [other.pk for other in duplicates.in_queue(application)]}
