"""Settings. docs/deployment.md lists the environment variables that change them."""

import os
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
import django_stubs_ext
from django.core.exceptions import ImproperlyConfigured

from puvtt_site import language
from puvtt_site.data import data_directory, kept_secret
from scheduling import limits

ASSETS = language.ASSETS
DATA_DIR = data_directory()

SECRET_KEY = os.environ.get("PUVTT_SECRET_KEY") or kept_secret(DATA_DIR / "secret-key")
DEBUG = os.environ.get("PUVTT_DEBUG") == "1"
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *os.environ.get("PUVTT_HOSTS", "").replace(",", " ").split()]

NETWORK_ADDRESS = ""  # `puvtt serve` fills it in when it listens to the local network.
# Where people reach it, as through a proxy.
PUBLIC_URL = urlsplit(os.environ.get("PUVTT_URL", ""))
if PUBLIC_URL.geturl():
    if PUBLIC_URL.scheme not in ("http", "https") or not PUBLIC_URL.hostname or PUBLIC_URL.path.strip("/"):
        raise ImproperlyConfigured("PUVTT_URL should be like https://timetables.example.edu, with no path.")
    ALLOWED_HOSTS.append(PUBLIC_URL.hostname)
    CSRF_TRUSTED_ORIGINS = [f"{PUBLIC_URL.scheme}://{PUBLIC_URL.netloc}"]
if PUBLIC_URL.scheme == "https":
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS, SECURE_HSTS_INCLUDE_SUBDOMAINS, SECURE_HSTS_PRELOAD = 365 * 86400, True, True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        **{name: ["'none'"] for name in ("default-src", "base-uri", "frame-ancestors")},
        **{name: ["'self'"] for name in ("script-src", "style-src", "img-src", "connect-src", "form-action")},
    }
}

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "django_q",
    "scheduling",
    "solver",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "puvtt_site.middleware.VaryOnHtmx",
    "puvtt_site.middleware.LoginRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "scheduling.views.double_clicks.ActOnce",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "scheduling.views.refusals.ShowRefusals",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "puvtt_site.urls"
WSGI_APPLICATION = "puvtt_site.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "scheduling.templatetags.puvtt"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
FORM_RENDERER = "scheduling.forms.base.Renderer"
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True  # So that an installed package needs no collectstatic.

# In SQLite's default, deferred mode a transaction that reads and then writes fails at once if another is writing.
SQLITE_OPTIONS = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"}
DATABASES: dict[str, Any] = {
    "default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "puvtt.sqlite3", "OPTIONS": SQLITE_OPTIONS}
}
if os.environ.get("DATABASE_URL"):
    DATABASES["default"] = dj_database_url.config(conn_health_checks=True)
    if "sqlite" in DATABASES["default"]["ENGINE"]:
        DATABASES["default"]["OPTIONS"] = SQLITE_OPTIONS
DATABASES["default"]["CONN_MAX_AGE"] = 300  # SQLite too reads the whole schema for each new connection.
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

DATA_UPLOAD_MAX_MEMORY_SIZE = limits.PASTED_BYTES
FILE_UPLOAD_MAX_MEMORY_SIZE = limits.PASTED_BYTES  # Past it, each of many small files would hold a file open.
DATA_UPLOAD_MAX_NUMBER_FILES = limits.FILES_AT_ONCE
DATA_UPLOAD_MAX_NUMBER_FIELDS = limits.FORM_VALUES

EMAIL_HOST, SMTP_SECURITY = os.environ.get("PUVTT_SMTP_HOST", ""), os.environ.get("PUVTT_SMTP_SECURITY") or "starttls"
SMTP_PORT = os.environ.get("PUVTT_SMTP_PORT") or {"ssl": "465", "none": "25"}.get(SMTP_SECURITY, "587")
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = (os.environ.get(f"PUVTT_SMTP_{name}", "") for name in ("USER", "PASSWORD"))
DEFAULT_FROM_EMAIL = os.environ.get("PUVTT_MAIL_FROM") or EMAIL_HOST_USER
if SMTP_SECURITY not in ("starttls", "ssl", "none") or not SMTP_PORT.isdecimal():
    raise ImproperlyConfigured("PUVTT_SMTP_SECURITY should be starttls, ssl or none, and PUVTT_SMTP_PORT a number.")
if EMAIL_HOST and "@" not in DEFAULT_FROM_EMAIL:
    raise ImproperlyConfigured("PUVTT_MAIL_FROM should be the address that letters come from, and answers go to.")
EMAIL_PORT, EMAIL_TIMEOUT = int(SMTP_PORT), 30
EMAIL_USE_TLS, EMAIL_USE_SSL = SMTP_SECURITY == "starttls", SMTP_SECURITY == "ssl"

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_FAILURE_LIMIT, AXES_COOLOFF_TIME = 5, timedelta(minutes=15)
# By both together, so that a stranger cannot lock a director out, nor one typist a whole campus.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_ENABLE_ADMIN = False
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "terms"

LANGUAGE_CODE, LANGUAGES, LOCALE_PATHS = language.LANGUAGE_CODE, language.LANGUAGES, language.LOCALE_PATHS
LANGUAGE_COOKIE_AGE = 365 * 86400
TIME_ZONE = "UTC"
USE_TZ = True

SILENCE = os.environ.get("PUVTT_WORKER_SILENCE") or "20"
if not SILENCE.isdecimal() or not int(SILENCE):
    raise ImproperlyConfigured("PUVTT_WORKER_SILENCE should be a whole number of seconds, above 0.")
WORKER_SILENCE = timedelta(seconds=int(SILENCE))

# The run's own row is the truth. The queue only wakes a worker, and may do so twice.
Q_CLUSTER = {
    "name": "puvtt",
    "orm": "default",
    "workers": 1,  # A run uses every core.
    "timeout": 2 * 3600,
    "retry": 3 * 3600,
    "queue_limit": 1,
    "ack_failures": True,
    "max_attempts": 1,
    "save_limit": -1,
    "recycle": 10**9,
    "scheduler": False,
    "log_level": "WARNING",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "solver.tasks": {"level": "INFO"},
        "waitress.queue": {"level": "ERROR"},
    },
}

django_stubs_ext.monkeypatch()
