"""What the API says about itself: its OpenAPI description, and the field table for PICA tools."""

from typing import Any

from drf_spectacular.views import SpectacularJSONAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from catalog.formats.pica import avram
from catalog.web import limits
from catalog.web.api.openapi import operation


class Schema(SpectacularJSONAPIView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        limits.claim(request, limits.PAGES)  # It is generated anew each time.


class Avram(APIView):
    @operation("avram", "Read the field table", {200: {"type": "object"}})
    def get(self, request: Request) -> Response:
        """An Avram schema of the PICA+ fields, with their PICA3 tags and control characters."""
        return Response(avram.schema())
