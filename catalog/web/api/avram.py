"""The field table, for other PICA tools."""

from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog.formats.pica import avram
from catalog.web.api.openapi import operation


class Avram(APIView):
    @operation("avram", "Read the field table", {200: {"type": "object"}}, [])
    def get(self, request: Request) -> Response:
        """An Avram schema of the PICA+ fields, with their PICA3 tags and control characters."""
        return Response(avram.schema())
