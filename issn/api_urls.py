from django.urls import URLPattern, URLResolver, include, path

urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("issn.numbers.api.urls")),
    path("", include("issn.applications.api.urls")),
    path("", include("issn.overview.api_urls")),
    path("", include("issn.letters.api_urls")),
]
