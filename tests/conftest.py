import gc
import os
import secrets
from contextlib import ExitStack, contextmanager, nullcontext
from urllib.parse import urlsplit

import cv2
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
cv2.setNumThreads(1)  # the tests themselves run on every core

# A developer's own workspace and database must never be the tests'.
os.environ.pop("EIQ_WORKSPACE", None)
os.environ.pop("EIQ_DATABASE_URL", None)

# Two workers end together only if the short files come last.
SLOWEST_FIRST = (
    "tests/test_",
    "tests/review_ui/office/test_demo.py",
    "tests/review_ui/test_browser.py",
    "tests/review_ui/screen/",
    "tests/cli/",
    "tests/extract/",
    "tests/workspace/safekeeping/",
    "tests/workspace/intake/",
    "tests/review_ui/",
    "tests/workspace/",
)


@contextmanager
def new_database(server_url):
    import psycopg

    name = f"eiq_{secrets.token_hex(6)}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(server_url)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def pytest_sessionstart(session):
    """Django's models can be imported only once a workspace is open, and a process has one."""
    from eiq.review_ui.settings import site_settings
    from eiq.workspace.opening.setup import open_workspace

    with pytest.MonkeyPatch.context() as patch:
        if url := os.environ.get("EIQ_TEST_DATABASE_URL"):
            session.config.add_cleanup((until_the_end := ExitStack()).close)
            patch.setenv("EIQ_DATABASE_URL", until_the_end.enter_context(new_database(url)))
        fast_hashing = {"PASSWORD_HASHERS": ["django.contrib.auth.hashers.MD5PasswordHasher"]}
        open_workspace(session.config._tmp_path_factory.mktemp("workspace"), site_settings() | fast_hashing)


def pytest_collection_modifyitems(items):
    def rank(item):
        return next((at for at, start in enumerate(SLOWEST_FIRST) if item.nodeid.startswith(start)), len(SLOWEST_FIRST))

    items.sort(key=rank)


def pytest_collection_finish():
    """What is imported by now stays to the end, and need not be searched for cycles again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_report_header():
    from django.db import connection

    return f"workspace database: {connection.vendor}"


@pytest.fixture
def workspace():
    """An empty workspace: whatever a test stores is rolled back."""
    from django.db import transaction

    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@pytest.fixture
def database():
    """For a second workspace: an empty PostgreSQL database's address if the tests run on that, else "" for SQLite."""
    url = os.environ.get("EIQ_TEST_DATABASE_URL")
    with new_database(url) if url else nullcontext("") as address:
        yield address
