"""The routes of the catalogue's pages and protocols. The API has its own."""

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.urls import URLPattern, URLResolver, include, path, re_path
from django.views.i18n import set_language

from catalog.editing.editions import MEDIA
from catalog.models import LegalText
from catalog.web import crawlers
from catalog.web.api.lookup import LookUp
from catalog.web.pages import (
    account,
    appearance,
    batch_edits,
    copying,
    institution,
    issn,
    legal,
    list_check,
    password_reset,
    second_factor,
    uploads,
)
from catalog.web.pages.editor import views as editor
from catalog.web.pages.record import actions, revisions, serial
from catalog.web.pages.record.sources import SOURCES
from catalog.web.pages.review import clashes, merge, queue
from catalog.web.pages.search import advanced, export, key_titles, results
from catalog.web.protocols.oai.view import oai
from catalog.web.protocols.sru.view import sru

_of_a_serial = [
    *(path(name, serial.source, {"name": name}, name=f"serial-{name}") for name in SOURCES),
    path("download/<slug:format_name>", serial.download, name="serial-download"),
    path("titles", serial.titles, name="serial-titles"),
    path("history", revisions.history, name="serial-history"),
    path("history/<int:version>/revert", revisions.revert, name="serial-revert"),
    path("link", actions.link, name="serial-link"),
    path("unlink", actions.unlink, name="serial-unlink"),
    *(
        path(f"{medium}-edition", actions.new_edition, {"medium": medium}, name=f"serial-new-{medium}")
        for medium in MEDIA
    ),
    path("edit", editor.edit, name="serial-edit"),
    path("edit/pica3", editor.edit, {"as_text": True}, name="serial-edit-pica3"),
    path("delete", actions.delete, name="serial-delete"),
    path("restore", actions.restore, name="serial-restore"),
    path("merge", merge.merge, name="serial-merge"),
]

urlpatterns: list[URLPattern | URLResolver] = [
    path("", results.home, name="home"),
    path("appearance/accent.css", appearance.style_sheet, name="accent"),
    path("appearance/logo", appearance.logo, name="logo"),
    path("search", results.results, name="search"),
    path("search/advanced", advanced.form, name="search-advanced"),
    path("search/suggestions", results.suggestions, name="search-suggestions"),
    path("key-titles", key_titles.browse, name="key-titles"),
    path("search/export", export.hits, name="search-export"),
    path("check", list_check.page, name="list-check"),
    path("issn/<path:typed>", issn.detail, {"json_view": LookUp.as_view()}, name="issn"),
    path("serials/new", editor.new, name="serial-new"),
    path("serials/new/pica3", editor.new, {"as_text": True}, name="serial-new-pica3"),
    path("serials/new/copy", copying.for_new_serial, name="serial-new-copy"),
    path("serials/<int:serial_id>", serial.detail, name="serial"),
    path("serials/<int:serial_id>/", include(_of_a_serial)),
    path("uploads", uploads.start, name="uploads"),
    path("uploads/<int:upload_id>", uploads.detail, name="upload"),
    path("uploads/<int:upload_id>/progress", uploads.progress, name="upload-progress"),
    path("uploads/<int:upload_id>/import", uploads.confirm, name="upload-confirm"),
    path("uploads/<int:upload_id>/cancel", uploads.cancel, name="upload-cancel"),
    path("uploads/<int:upload_id>/report", uploads.report, name="upload-report"),
    path("batches", batch_edits.overview, name="batches"),
    path("batches/change-field", batch_edits.change_field, name="batch-change-field"),
    path("batches/apply-fixes", batch_edits.apply_fixes, name="batch-apply-fixes"),
    path("batches/<int:batch_id>", batch_edits.detail, name="batch"),
    path("batches/<int:batch_id>/progress", batch_edits.progress, name="batch-progress"),
    path("batches/<int:batch_id>/report", batch_edits.report, name="batch-report"),
    *(
        path(f"batches/<int:batch_id>/{name}", batch_edits.act, {"action": name}, name=f"batch-{name}")
        for name in batch_edits.ACTIONS
    ),
    path("review", queue.overview, name="review"),
    path("review/clashes", clashes.waiting, name="review-clashes"),
    path("review/clashes/take-theirs", clashes.decide, {"take": True}, name="review-take-theirs"),
    path("review/clashes/keep-ours", clashes.decide, {"take": False}, name="review-keep-ours"),
    path("review/<slug:rule_id>", queue.findings, name="review-rule"),
    path("review/<slug:rule_id>/dismissed", queue.findings, {"dismissed": True}, name="review-dismissed"),
    path("review/<slug:rule_id>/fix", queue.decide, {"action": "fix"}, name="review-fix"),
    path("review/<slug:rule_id>/fix-selected", queue.fix_selected, name="review-fix-selected"),
    path("review/<slug:rule_id>/dismiss", queue.decide, {"action": "dismiss"}, name="review-dismiss"),
    path("review/<slug:rule_id>/reopen", queue.decide, {"action": "reopen"}, name="review-reopen"),
    *(path(page, legal.show, {"page": page}, name=page) for page in LegalText.Page.values),
    path("robots.txt", crawlers.robots, name="robots"),
    path("sitemap.xml", crawlers.sitemap_index, name="sitemap"),
    path("sitemap-<int:number>.xml", crawlers.sitemap_page, name="sitemap-page"),
    path("sru", sru, name="sru"),
    # Clients that want a database's name append it. There is only one.
    re_path(r"^sru/[^/]*$", sru),
    path("oai", oai, name="oai"),
    path("account", account.overview, name="account"),
    path("account/password", account.change_password, name="account-password"),
    path("account/second-factor", second_factor.manage, name="second-factor"),
    path("account/second-factor/set-up", second_factor.set_up, name="second-factor-set-up"),
    path("login/code", second_factor.enter_code, name="login-code"),
    path("account/tokens/<int:token_id>/revoke", account.revoke_token, name="account-token-revoke"),
    path("login", LoginView.as_view(), name="login"),
    path("password-reset", password_reset.AskForLink.as_view(), name="password_reset"),
    path(
        "password-reset/<uidb64>/<token>",
        crawlers.noindex(password_reset.ChoosePassword.as_view()),
        name="password_reset_confirm",
    ),
    path("login/institution", institution.start, name="institution-start"),
    path("login/institution/callback", institution.callback, name="institution-callback"),
    path("logout", login_not_required(LogoutView.as_view()), name="logout"),
    path("language", login_not_required(set_language), name="set_language"),
]
