"""Settings. The operator's come from the environment and are listed in docs/operations.md."""

from pathlib import Path
from urllib.parse import urlsplit

from csp.constants import NONE, SELF
from django.utils.functional import lazy

from config import environment
from config.runtime import data_folder
from config.runtime.database import embedded

_PACKAGE = Path(__file__).resolve().parent

KEYTITLE_DEMO = environment.flag("KEYTITLE_DEMO", default=False)
KEYTITLE_DATA = data_folder.locate(demo=KEYTITLE_DEMO)
KEYTITLE_PUBLIC_READING = environment.flag("KEYTITLE_PUBLIC_READING", default=True)
KEYTITLE_URL = environment.origin("KEYTITLE_URL")
_url = urlsplit(KEYTITLE_URL)
# The demo's accounts and samples never go into a real database.
KEYTITLE_EMBEDDED_DATABASE = KEYTITLE_DEMO or not environment.text("DATABASE_URL")

# Administrators can overrule it, so read catalog.models.appearance.centre_name().
KEYTITLE_CENTRE_NAME = environment.text("KEYTITLE_CENTRE_NAME", "Nationales ISSN-Zentrum für Deutschland")
KEYTITLE_CENTRE_NAME_GIVEN = bool(environment.text("KEYTITLE_CENTRE_NAME"))
KEYTITLE_CENTRE_CODE = environment.text("KEYTITLE_CENTRE_CODE", "6")
KEYTITLE_CENTRE_COUNTRY = environment.text("KEYTITLE_CENTRE_COUNTRY", "XA-DE")
KEYTITLE_CENTRE_ISIL = environment.text("KEYTITLE_CENTRE_ISIL", "DE-101")
KEYTITLE_OAI_NAMESPACE = environment.text("KEYTITLE_OAI_NAMESPACE", _url.hostname or "keytitle.localhost")
KEYTITLE_LOW_STOCK = environment.number("KEYTITLE_LOW_STOCK", 200, most=10_000_000)
KEYTITLE_PROVISIONAL_DAYS = environment.number("KEYTITLE_PROVISIONAL_DAYS", 365, most=36_500)
KEYTITLE_DAILY_REMINDERS = environment.number("KEYTITLE_DAILY_REMINDERS", 0, most=1_000)
KEYTITLE_RETENTION_DAYS = environment.number("KEYTITLE_RETENTION_DAYS", 0, most=36_500)
KEYTITLE_UPLOAD_MEGABYTES = environment.number("KEYTITLE_UPLOAD_MEGABYTES", 200, most=1_000_000)

BASE_DIR = _PACKAGE.parent
DEBUG = False
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

INSTALLED_APPS = [
    "config",
    "issn",
    "catalog",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    # allauth is always installed, so that databases and backups have the same tables with or without it.
    "allauth",
    "allauth.account",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "catalog.accounts",  # After auth and allauth, whose admin pages it replaces.
    "axes",
    "csp",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "procrastinate.contrib.django",
    "rest_framework",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "catalog.web.cross_origin.CrossOriginMiddleware",
    "config.runtime.outages.OutageMiddleware",
    "config.runtime.outages.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "catalog.accounts.gate.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "catalog.web.access.AccessMiddleware",
    "catalog.web.limits.BusyMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "axes.middleware.AxesMiddleware",
]

# Mail

KEYTITLE_MAIL_FROM = environment.text("KEYTITLE_MAIL_FROM")
KEYTITLE_SMTP = environment.mail_server(environment.text("KEYTITLE_SMTP_URL"), KEYTITLE_MAIL_FROM)

# Backups

# The demo's samples must never get among a real register's backups.
KEYTITLE_BACKUP_SCHEDULE = (
    "" if KEYTITLE_DEMO else environment.schedule("KEYTITLE_BACKUP_SCHEDULE", "30 2 * * *")
)
KEYTITLE_BACKUP_FOLDER = KEYTITLE_DATA / "backups"
if not KEYTITLE_DEMO:
    KEYTITLE_BACKUP_FOLDER = environment.folder("KEYTITLE_BACKUP_FOLDER", KEYTITLE_BACKUP_FOLDER)
KEYTITLE_BACKUP_KEEP = environment.number("KEYTITLE_BACKUP_KEEP", 7, least=1, most=10_000)

# Database

if KEYTITLE_EMBEDDED_DATABASE:
    _database = embedded.connection_settings(KEYTITLE_DATA)
else:
    _database = environment.database("DATABASE_URL")
_database["OPTIONS"] = {"connect_timeout": 10, **_database.get("OPTIONS", {})}
DATABASES = {"default": {**_database, "ENGINE": "config.runtime.pool", "CONN_MAX_AGE": 0}}
# For each web process. Saves that wait for their turn get a third of them.
KEYTITLE_DATABASE_CONNECTIONS = environment.number("KEYTITLE_DATABASE_CONNECTIONS", 12, least=3, most=1000)
KEYTITLE_SAVE_WAIT_SECONDS = environment.number("KEYTITLE_SAVE_WAIT_SECONDS", 10, least=1, most=600)
KEYTITLE_ABANDONED_SECONDS = environment.number("KEYTITLE_ABANDONED_SECONDS", 60, least=1, most=86_400)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside this package; a checkout has them beside it.
        "DIRS": [_PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "catalog.web.pages.appearance.template_context",
                "config.demo.template_context",
            ],
        },
    },
]
FORM_RENDERER = "catalog.web.pages.form_renderer.FormRenderer"
# The form of a record with the most fields allowed has this many inputs.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 25_000
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("de", "Deutsch")]
FORMAT_MODULE_PATH = "config.formats"
TIME_ZONE = environment.time_zone("KEYTITLE_TIME_ZONE")

# Accounts

LOGIN_URL = "login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "/"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "catalog.web.limits.PasswordQuotaBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 60 * 60
KEYTITLE_REQUIRE_SECOND_FACTOR = environment.flag("KEYTITLE_REQUIRE_SECOND_FACTOR", default=False)
# Name and address together, so that one person's typing does not lock out a whole library.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "catalog.accounts.clients.client_address"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # Hours.
AXES_LOCKOUT_TEMPLATE = "registration/locked_out.html"
AXES_RESET_ON_SUCCESS = True
AXES_SENSITIVE_PARAMETERS = ["username", "ip_address", "one_time_password"]
AXES_ENABLE_ADMIN = False

# allauth. None of its routes is mounted: Keytitle's own views call it.

KEYTITLE_OIDC = environment.identity_provider()
SOCIALACCOUNT_REQUESTS_TIMEOUT = 5  # Seconds.

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "catalog.web.api.access.BearerAuthentication",
        "catalog.web.api.access.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["catalog.web.api.access.Access"],
    "DEFAULT_PARSER_CLASSES": [],  # Views read their bodies with catalog.web.api.bodies.
    "DEFAULT_RENDERER_CLASSES": ["catalog.web.api.bodies.JsonRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "catalog.web.api.bodies.FirstRenderer",
    "DEFAULT_SCHEMA_CLASS": "catalog.web.api.openapi.AutoSchema",
    "DATETIME_FORMAT": None,  # The renderer writes times, in UTC.
    "EXCEPTION_HANDLER": "issn.numbers.api.problems.exception_handler",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Keytitle API",
    "DESCRIPTION": "Look up ISSNs, and search and edit serials. Errors are RFC 9457 problem documents.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_AUTHENTICATION": [],
    "SERVE_INCLUDE_SCHEMA": False,
    "POSTPROCESSING_HOOKS": [
        "catalog.web.api.openapi.add_components",
        "drf_spectacular.hooks.postprocess_schema_enum_id_removal",
    ],
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
}

# Security

# Lazy, so that commands which sign nothing make no data folder.
SECRET_KEY = environment.secret_key("KEYTITLE_SECRET_KEY") or lazy(data_folder.secret_key, str)(KEYTITLE_DATA)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.words("KEYTITLE_ALLOWED_HOSTS")]
if KEYTITLE_URL:
    ALLOWED_HOSTS.append(_url.netloc.removesuffix(f":{_url.port}"))
    CSRF_TRUSTED_ORIGINS = [KEYTITLE_URL]
if KEYTITLE_URL.startswith("https:"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = _url.netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^metrics$"]  # Monitoring does not come through the proxy.
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    },
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"()": "config.runtime.logs.LineFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": environment.log_level("KEYTITLE_LOG_LEVEL")},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        # Django warns of every 4xx, and an unknown ISSN is an ordinary answer here.
        "django.request": {"level": "ERROR"},
        # At DEBUG it prints a page's whole context, with whatever was typed into its form.
        "django.template": {"level": "INFO"},
    },
}
