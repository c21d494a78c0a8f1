"""Evidence as JSON."""

from django.urls import reverse
from rest_framework.serializers import DateTimeField, IntegerField, Serializer, SerializerMethodField

from catalog.web.api.serializers import ListOf, ModelAnswer, Text
from issn.models.evidence import Evidence


class ReceivedFileSerializer(ModelAnswer):
    class Meta:
        model = Evidence
        fields = ["id", "name", "media_type", "size", "sha256", "at"]


class FileSerializer(ReceivedFileSerializer):
    url = SerializerMethodField()

    class Meta(ReceivedFileSerializer.Meta):
        fields = [*ReceivedFileSerializer.Meta.fields, "url"]

    def get_url(self, file: Evidence) -> str:
        return reverse("api-file", args=[file.pk])


class RemindedSerializer(Serializer):
    times = IntegerField()
    last = DateTimeField(allow_null=True)


class ReminderSerializer(Serializer):
    reference = Text()
    publisher = Text()
    recipient = Text(source="email")
    issns = ListOf(Text())


class RemindersSerializer(Serializer):
    results = ReminderSerializer(many=True)
