"""The API's description of itself."""

from typing import Any

from drf_spectacular.views import SpectacularJSONAPIView
from rest_framework.request import Request

from catalog.web import limits


class Schema(SpectacularJSONAPIView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        limits.claim(request, limits.PAGES)  # It is generated anew each time.
