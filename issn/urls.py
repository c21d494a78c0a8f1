from django.urls import URLPattern, URLResolver, include, path

urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("issn.applications.urls")),
    path("", include("issn.numbers.pages.urls")),
    path("", include("issn.overview.urls")),
    path("", include("issn.letters.urls")),
    path("", include("issn.letters.confirmation_urls")),
]
