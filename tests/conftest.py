import os

import cv2
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
cv2.setNumThreads(1)  # the tests themselves run on every core

# A developer's own workspace and database must never be the tests'.
os.environ.pop("EIQ_WORKSPACE", None)
os.environ.pop("EIQ_DATABASE_URL", None)


def pytest_sessionstart(session):
    """Django's models can be imported only once a workspace is open, and a process has one."""
    from eiq.review_ui.settings import site_settings
    from eiq.workspace.opening.setup import open_workspace

    with pytest.MonkeyPatch.context() as patch:
        if url := os.environ.get("EIQ_TEST_DATABASE_URL"):
            patch.setenv("EIQ_DATABASE_URL", url)
        fast_hashing = {"PASSWORD_HASHERS": ["django.contrib.auth.hashers.MD5PasswordHasher"]}
        open_workspace(session.config._tmp_path_factory.mktemp("workspace"), site_settings() | fast_hashing)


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
