"""The site's Django settings, on top of the workspace's."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

HERE = Path(__file__).parent
_WORKING_DAY = 10 * 60 * 60


def site_settings(host: str = "127.0.0.1", public_url: str | None = None) -> dict[str, Any]:
    """`public_url` is the address of the proxy through which people reach the site."""
    public = urlsplit(public_url or "")
    secure = public.scheme == "https"
    processors = ["django.contrib.messages.context_processors.messages", "eiq.review_ui.access.navigation"]
    return {
        "ROOT_URLCONF": "eiq.review_ui.urls",
        "ALLOWED_HOSTS": ["127.0.0.1", "localhost", "[::1]", host, *filter(None, [public.hostname])],
        "CSRF_TRUSTED_ORIGINS": [f"{public.scheme}://{public.netloc}"] if public_url else [],
        "MIDDLEWARE": [
            "django.middleware.security.SecurityMiddleware",
            "eiq.review_ui.access.protective_headers",
            "django.contrib.sessions.middleware.SessionMiddleware",
            "django.middleware.common.CommonMiddleware",
            "django.middleware.csrf.CsrfViewMiddleware",
            "django.contrib.auth.middleware.AuthenticationMiddleware",
            "eiq.review_ui.http_api.guard.token_guard",
            "django.contrib.auth.middleware.LoginRequiredMiddleware",
            "django.contrib.messages.middleware.MessageMiddleware",
        ],
        "TEMPLATES": [
            {
                "BACKEND": "django.template.backends.django.DjangoTemplates",
                "DIRS": [HERE / "templates"],
                "OPTIONS": {"context_processors": processors},
            }
        ],
        "MESSAGE_STORAGE": "django.contrib.messages.storage.session.SessionStorage",
        "LOGIN_URL": "sign-in",
        "SESSION_COOKIE_NAME": "eiq_session",
        "SESSION_COOKIE_AGE": _WORKING_DAY,
        "SESSION_COOKIE_SECURE": secure,
        "CSRF_COOKIE_NAME": "eiq_csrf",
        "CSRF_COOKIE_HTTPONLY": True,
        "CSRF_COOKIE_SECURE": secure,
        "SECURE_HSTS_SECONDS": 31_536_000 if secure else 0,
        "DATA_UPLOAD_MAX_NUMBER_FIELDS": 20_000,
        "LOGGING": {
            "version": 1,
            "disable_existing_loggers": False,
            "handlers": {"stderr": {"class": "logging.StreamHandler", "level": "ERROR"}},
            "root": {"handlers": ["stderr"]},
        },
    }
