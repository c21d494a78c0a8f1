from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.templatetags.static import static
from django.urls import include, path, re_path
from django.views.generic import RedirectView

from catalog.web.problems import unknown_route
from config.runtime.health import healthz
from config.runtime.metrics.scrape import metrics
from issn import urls as issn_urls

# Each role sees only a few lists, and the tables need the width.
admin.site.enable_nav_sidebar = False

handler400 = "catalog.web.parameters.bad_request"

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("metrics", metrics, name="metrics"),
    # Browsers ask for this beside JSON and XML, which cannot name an icon.
    path("favicon.ico", login_not_required(RedirectView.as_view(url=static("catalog/favicon.svg")))),
    path("admin/", admin.site.urls),
    path("api/v1/", include("catalog.web.api.urls")),
    path("api/v1/", include(issn_urls.api)),
    path("", include("catalog.urls")),
    path("", include(issn_urls.pages)),
    re_path(r"^api(?:/|$)", unknown_route),  # Last, after every app's API routes.
]
