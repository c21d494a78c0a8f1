"""Who may use each route, with an address that leads to the demo's samples."""

from dataclasses import dataclass

STRANGER = "stranger"
NOBODY = frozenset()
CENTRE = frozenset({"centre"})
ADMIN = frozenset({"administrator"})
ADMIN_SITE = CENTRE | ADMIN
STAFF = ADMIN_SITE | {"cataloguer"}
ACCOUNTS = STAFF | {"reader"}
ANYONE = ACCOUNTS | {STRANGER}


@dataclass(frozen=True)
class Row:
    address: str
    read: frozenset
    write: frozenset
    #: Only a POST writes. The view treats any other method as it does a GET.
    post_only: bool = False

    def allows(self, name, method):
        reads = method == "GET" or (self.post_only and method != "POST")
        return name in (self.read if reads else self.write)


def _rows(read, addresses, write=None):
    return [Row(address, read, read if write is None else write) for address in addresses.split()]


def _admin_pages(model, sample, *, view=NOBODY, add=NOBODY, change=NOBODY, delete=NOBODY):
    one = f"/admin/{model}/{sample}"
    return [
        *_rows(view, f"/admin/{model}/ {one}/history/"),
        *_rows(add, f"/admin/{model}/add/"),
        Row(f"{one}/change/", view, change, post_only=True),
        *_rows(delete, f"{one}/delete/"),
        *_rows(ADMIN_SITE, f"{one}/"),  # Only a redirect to the change page.
    ]


#: These use no session, so a forged request could do nothing that a stranger cannot.
APPLICANTS_API = [
    *_rows(ANYONE, "/api/v1/applications/status/{secret} /api/v1/applications/status/{secret}/answer"),
    *_rows(ANYONE, "/api/v1/applications/status/{secret}/files"),
    Row("/api/v1/applications", CENTRE, ANYONE, post_only=True),
]

#: These stay open to strangers when public reading is off.
ALWAYS_OPEN = [
    *_rows(ANYONE, "/healthz /login /logout /language /admin/login/ /admin/logout/ /api/nowhere"),
    *_rows(ANYONE, "/login/institution /login/institution/callback"),
    *_rows(ANYONE, "/api/v1/schema /favicon.ico"),
    *_rows(ANYONE, "/password-reset /password-reset/MQ/expired /apply /apply/status/{secret}"),
    *_rows(ANYONE, "/appearance/accent.css /appearance/logo"),
    *_rows(ANYONE, "/copies/expired"),
    *_rows(ANYONE, "/privacy /imprint /accessibility /robots.txt /sitemap.xml /sitemap-1.xml"),
    *_rows(ANYONE, "/publisher /publisher/link/expired /publisher/leave /publisher/confirmations/{issn}"),
    *_rows(ANYONE, "/publisher/serials/{serial}/report /publisher/serials/{serial}/copy"),
    *APPLICANTS_API,
]

#: A POST to these is a question, and needs no CSRF token.
ONLY_READING = _rows(ANYONE, "/sru /sru/serials /oai /api/v1/issn /api/v1/reconcile")

TABLE = [
    *ALWAYS_OPEN,
    *ONLY_READING,
    *_rows(NOBODY, "/metrics"),  # It takes a token, and no session.
    # Pages
    *_rows(
        ANYONE,
        """
        / /search?q=leuchtturm /search/suggestions?q=leucht /key-titles /check /api/v1/docs
        /search/advanced
        /search/export?q=leuchtturm&format=pica3 /issn/{issn} /issn-l/{issn} /barcodes/{issn}.svg
        /serials/{serial} /serials/{serial}/pica3 /serials/{serial}/pica-plus /serials/{serial}/marc
        /serials/{serial}/json /serials/{serial}/titles /serials/{serial}/download/pica3
        /serials/{serial}/report
        """,
    ),
    *_rows(ACCOUNTS, "/account /account/password /account/tokens/{token}/revoke"),
    *_rows(ACCOUNTS, "/account/second-factor /account/second-factor/set-up /login/code"),
    *_rows(
        STAFF,
        """
        /serials/new/copy?find=Neu
        /serials/new /serials/new/pica3 /serials/{serial}/edit /serials/{serial}/edit/pica3
        /serials/{serial}/history /serials/{serial}/history/1/revert /serials/{serial}/merge
        /serials/{serial}/link /serials/{serial}/unlink /serials/{unnumbered}/delete /serials/{serial}/restore
        /serials/{serial}/online-edition /serials/{serial}/print-edition
        /uploads /uploads/{upload} /uploads/{upload}/progress /uploads/{upload}/import
        /uploads/{upload}/cancel /uploads/{upload}/report
        /review /review/{rule} /review/{rule}/dismissed /review/{rule}/dismiss /review/{rule}/reopen
        /review/clashes /review/clashes/take-theirs /review/clashes/keep-ours
        /review/{rule}/fix /review/{rule}/fix-selected?serial={serial}
        /batches /batches/change-field?serial={serial} /batches/apply-fixes?serial={serial} /batches/{batch}
        /batches/{batch}/progress /batches/{batch}/report /batches/{batch}/undo
        """,
    ),
    *_rows(
        CENTRE,
        """
        /centre /centre/provisional /centre/generated /centre/delivery /centre/issn-l.txt
        /centre/statistics /centre/statistics.xlsx /api/v1/statistics
        /centre/delivery/history /centre/delivery/history/{delivery} /centre/delivery/history/{delivery}/file
        /centre/assignments.csv /centre/withheld /centre/withheld/released /confirmations/{issn}
        /centre/applications /centre/applications/{application} /centre/applications/{application}/approve
        /centre/applications/{application}/ask /centre/applications/{application}/reject
        /centre/applications/{application}/assign /centre/applications/{application}/note
        /centre/applications/{application}/draft /centre/applications/{application}/correct
        /centre/applications/{application}/copy/p{publication}-{medium}_basis
        /centre/applications/{application}/pick/p{publication}-earlier_serial
        /centre/applications/{application}/duplicates /centre/texts /centre/texts/new /centre/texts/{text}
        /centre/applications/{application}/erase
        /centre/change-requests /centre/change-requests/{change_request}
        /centre/change-requests/{change_request}/decline /centre/change-requests/{change_request}/erase
        /centre/publishers /centre/publishers/new /centre/publishers/{publisher}
        /centre/publishers/{publisher}/edit /centre/publishers/{publisher}/merge
        /centre/publishers/{publisher}/export /centre/publishers/{publisher}/erase
        /centre/publishers/{publisher}/contacts/new /centre/publishers/{publisher}/contacts/{contact}
        /centre/publishers/{publisher}/contacts/{contact}/link /serials/{serial}/publisher
        /centre/files/{file} /centre/files/{file}/delete /serials/{serial}/files /centre/provisional/remind
        /centre/outbox /centre/outbox/{letter} /centre/outbox/wording /centre/outbox/wording/received/en
        /serials/{serial}/assign-issn /serials/{serial}/title-change /serials/{serial}/key-title
        /centre/selection/assign?serial={unnumbered} /centre/selection/authorise?serial={serial}
        /centre/selection/confirm?serial={serial} /centre/selection/done/none /centre/title-list
        /serials/{serial}/issn-status /serials/{serial}/cancel/{issn} /serials/{serial}/authorise/{issn}
        /serials/{serial}/remove-generated/{issn} /serials/{serial}/link-edition
        /serials/{serial}/unlink-edition
        """,
    ),
    # Only the account that asked for a preview may apply or discard it.
    *_rows(frozenset({"cataloguer"}), "/batches/{batch}/start /batches/{batch}/stop"),
    *_rows(frozenset({"cataloguer"}), "/api/v1/batches/{batch}/start /api/v1/batches/{batch}/stop"),
    # API
    *_rows(
        ANYONE,
        """
        /api/v1/reconcile/suggest/entity?prefix=leucht /api/v1/reconcile/suggest/property
        /api/v1/reconcile/suggest/type /api/v1/reconcile/properties /api/v1/reconcile/preview/{serial}
        """,
        write=ACCOUNTS,
    ),
    *_rows(ANYONE, "/api/v1/issn/{issn} /api/v1/issn-l/{issn} /api/v1/changes", write=ACCOUNTS),
    Row("/api/v1/change-requests", CENTRE, ANYONE, post_only=True),
    *_rows(ANYONE, "/api/v1/issn-l /api/v1/avram", write=ACCOUNTS),
    *_rows(ANYONE, "/api/v1/serials?q=leuchtturm /api/v1/serials/{serial}", write=STAFF),
    *_rows(
        STAFF,
        """
        /api/v1/serials/{serial}/history /api/v1/serials/{serial}/history/1
        /api/v1/serials/{serial}/restore /api/v1/serials/{serial}/revert /api/v1/serials/{serial}/merge
        /api/v1/batches /api/v1/batches/{batch} /api/v1/batches/{batch}/items /api/v1/batches/{batch}/undo
        """,
    ),
    *_rows(
        CENTRE,
        """
        /api/v1/serials/{serial}/assign-issn /api/v1/serials/{serial}/title-change /api/v1/title-changes
        /api/v1/assignments /api/v1/authorisations /api/v1/confirmations
        /api/v1/serials/{serial}/issn-status /api/v1/serials/{serial}/cancel-issn
        /api/v1/serials/{serial}/authorise-issn /api/v1/serials/{serial}/remove-generated-issn
        /api/v1/serials/{serial}/editions /api/v1/blocks /api/v1/ledger /api/v1/withheld /api/v1/releases
        /api/v1/deliveries /api/v1/deliveries/{delivery} /api/v1/deliveries/{delivery}/file
        /api/v1/work-lists/provisional /api/v1/delivery /api/v1/centre
        /api/v1/applications/{application} /api/v1/applications/{application}/ask
        /api/v1/applications/{application}/reject /api/v1/applications/{application}/approve
        /api/v1/applications/{application}/notes /api/v1/applications/texts /api/v1/applications/texts/{text}
        /api/v1/applications/{application}/contact
        /api/v1/change-requests/{change_request} /api/v1/change-requests/{change_request}/accept
        /api/v1/change-requests/{change_request}/decline /api/v1/change-requests/{change_request}/contact
        /api/v1/publishers /api/v1/publishers/{publisher} /api/v1/publishers/{publisher}/serials
        /api/v1/publishers/{publisher}/contacts /api/v1/publishers/{publisher}/contacts/{contact}
        /api/v1/publishers/{publisher}/merge /api/v1/publishers/{publisher}/contact-data
        /api/v1/publishers/{publisher}/contacts/{contact}/link /api/v1/serials/{serial}/publisher
        /api/v1/files/{file} /api/v1/serials/{serial}/files /api/v1/reminders
        /api/v1/letters /api/v1/letters/{letter} /api/v1/letters/{letter}/send
        /api/v1/letters/{letter}/mark-sent /api/v1/letters/wording/received/en
        """,
    ),
    # Admin
    *_rows(ADMIN_SITE, "/admin/ /admin/password_change/ /admin/password_change/done/"),
    *_rows(ADMIN_SITE, "/admin/jsi18n/ /admin/nowhere /admin/r/0/0/"),
    *_rows(ADMIN_SITE, "/admin/accounts/"),  # It lists only what the role may see.
    *_rows(ADMIN, "/admin/auth/user/{user}/password/"),
    *_rows(ADMIN, "/admin/autocomplete/?app_label=accounts&model_name=apitoken&field_name=user"),
    *_admin_pages("auth/user", "{user}", view=ADMIN, add=ADMIN, change=ADMIN),
    *_admin_pages("accounts/apitoken", "{token}", view=ADMIN, add=ADMIN, change=ADMIN),
    *_admin_pages("accounts/rolechange", "{role_change}", view=ADMIN),
    *_admin_pages(
        "catalog/authorisedissn", "{authorised}", view=CENTRE, add=CENTRE, change=CENTRE, delete=CENTRE
    ),
    *_rows(ADMIN, "/admin/catalog/appearance/"),
    *_admin_pages("catalog/harvestsource", "{source}", view=ADMIN, add=ADMIN, change=ADMIN, delete=ADMIN),
    *_admin_pages("catalog/legaltext", "privacy", view=ADMIN, change=ADMIN),
    *_admin_pages("catalog/harvestrun", "{harvest_run}", view=ADMIN),
    *_admin_pages("catalog/srusource", "{sru_source}", view=ADMIN, add=ADMIN, change=ADMIN, delete=ADMIN),
    *_admin_pages("issn/block", "{block}", view=CENTRE, add=CENTRE),
    *_admin_pages("issn/ledgerentry", "{ledger_entry}", view=CENTRE),
    *_admin_pages("issn/cancellation", "{cancellation}", view=CENTRE),
    *_admin_pages("procrastinate/procrastinatejob", "{job}"),
]
