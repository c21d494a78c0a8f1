from django.contrib import admin
from django.urls import include, path, re_path

from catalog.api.problems import unknown_route
from config.health import healthz

# Each role sees only a few lists, and the tables need the width.
admin.site.enable_nav_sidebar = False

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("admin/", admin.site.urls),
    path("api/v1/", include("catalog.api.urls")),
    path("api/v1/", include("issn.api.urls")),
    path("", include("catalog.urls")),
    path("", include("issn.urls")),
    re_path(r"^api(?:/|$)", unknown_route),  # Last, after every app's API routes.
]
