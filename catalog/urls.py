from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.urls import URLPattern, URLResolver, include, path
from django.views.i18n import set_language

from catalog.web.pages import account, editor, issn, list_check, password_reset, uploads
from catalog.web.pages.record import deletion, serial
from catalog.web.pages.search import export, key_titles, results
from catalog.web.protocols.oai.view import oai
from catalog.web.protocols.sru.view import sru

urlpatterns: list[URLPattern | URLResolver] = [
    path("", results.home, name="home"),
    path("search", results.results, name="search"),
    path("search/suggestions", results.suggestions, name="search-suggestions"),
    path("key-titles", key_titles.browse, name="key-titles"),
    path("search/export", export.hits, name="search-export"),
    path("check", list_check.page, name="list-check"),
    path("issn/<path:typed>", issn.detail, name="issn"),
    path("serials/new", editor.new, name="serial-new"),
    path("serials/new/pica3", editor.new, {"as_text": True}, name="serial-new-pica3"),
    path("serials/<int:serial_id>", serial.detail, name="serial"),
    path("serials/<int:serial_id>/", include("catalog.web.pages.record.urls")),
    path("serials/<int:serial_id>/edit", editor.edit, name="serial-edit"),
    path("serials/<int:serial_id>/edit/pica3", editor.edit, {"as_text": True}, name="serial-edit-pica3"),
    path("serials/<int:serial_id>/delete", deletion.delete, name="serial-delete"),
    path("serials/<int:serial_id>/restore", deletion.restore, name="serial-restore"),
    path("uploads", uploads.start, name="uploads"),
    path("uploads/<int:upload_id>", uploads.detail, name="upload"),
    path("uploads/<int:upload_id>/progress", uploads.progress, name="upload-progress"),
    path("uploads/<int:upload_id>/import", uploads.confirm, name="upload-confirm"),
    path("uploads/<int:upload_id>/cancel", uploads.cancel, name="upload-cancel"),
    path("uploads/<int:upload_id>/report", uploads.report, name="upload-report"),
    path("", include("catalog.web.pages.review.urls")),
    path("sru", sru, name="sru"),
    path("oai", oai, name="oai"),
    path("account", account.overview, name="account"),
    path("account/password", account.change_password, name="account-password"),
    path("account/tokens/<int:token_id>/revoke", account.revoke_token, name="account-token-revoke"),
    path("login", LoginView.as_view(), name="login"),
    path("password-reset", password_reset.AskForLink.as_view(), name="password_reset"),
    path(
        "password-reset/<uidb64>/<token>",
        password_reset.ChoosePassword.as_view(),
        name="password_reset_confirm",
    ),
    path("logout", login_not_required(LogoutView.as_view()), name="logout"),
    path("language", login_not_required(set_language), name="set_language"),
]
