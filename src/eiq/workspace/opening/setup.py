"""Opens a workspace: makes its folder, its secret and its database on first use, and brings them up to date."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import dj_database_url
import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction
from filelock import FileLock

from eiq.errors import WorkspaceError, plainly
from eiq.workspace.opening import base_settings


def open_workspace(path: Path, more_settings: dict[str, Any] | None = None, migrated: bool = True) -> None:
    """A process has one workspace."""
    try:
        path = path.resolve()
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(path / "setup.lock"):
            base = {name: getattr(base_settings, name) for name in dir(base_settings) if name.isupper()}
            own = {"EIQ_WORKSPACE": path, "SECRET_KEY": _secret(path), "DATABASES": {"default": _database(path)}}
            settings.configure(**base | own | (more_settings or {}))
            django.setup()
            if migrated:
                migrate()
    except OSError as error:
        raise WorkspaceError(f"{path}: this cannot be used as a workspace: {plainly(error)}") from error
    except ImproperlyConfigured as error:
        raise WorkspaceError("PostgreSQL needs its driver: install eiq-intake[postgres]") from error
    except DatabaseError as error:
        raise database_fault(error) from error


def folder() -> Path:
    return Path(settings.EIQ_WORKSPACE)  # type: ignore[misc]


def database_fault(error: DatabaseError) -> WorkspaceError:
    return WorkspaceError(f"{folder()}: the database cannot be used: {' '.join(str(error).split())}")


def _secret(path: Path) -> str:
    file = path / "secret"
    if not file.exists() or not file.read_text():
        file.touch(mode=0o600)
        file.write_text(secrets.token_urlsafe(50))
    return file.read_text()


def _database(path: Path) -> dict[str, Any]:
    if url := os.environ.get("EIQ_DATABASE_URL"):
        try:
            if url.startswith(("postgres://", "postgresql://")):
                return dict(dj_database_url.parse(url, conn_max_age=300, conn_health_checks=True))
        except ValueError:
            pass
        # The URL may hold a password, so it is not repeated.
        raise WorkspaceError("EIQ_DATABASE_URL must have the form postgresql://USER:PASSWORD@HOST/NAME")
    # A writer takes its lock at once and others wait, in place of failing halfway through.
    options = {"transaction_mode": "IMMEDIATE", "timeout": 120, "init_command": "PRAGMA journal_mode=WAL"}
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": path / "eiq.sqlite3",
        "OPTIONS": options,
        "CONN_MAX_AGE": None,
    }


def migrate() -> None:
    from django.db.migrations.executor import MigrationExecutor

    executor = MigrationExecutor(connection)
    if set(executor.loader.applied_migrations) - set(executor.loader.disk_migrations):
        raise WorkspaceError(f"{folder()}: a newer eiq has used this workspace; upgrade eiq to open it")
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        with all_or_nothing():
            call_command("migrate", verbosity=0, interactive=False)


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """A transaction that can make tables. Django alone notes a migration after it, and a kill may come between."""
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield
