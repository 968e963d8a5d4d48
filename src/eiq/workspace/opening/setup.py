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
from django.db import DatabaseError, DataError, InterfaceError, OperationalError, connection, transaction
from filelock import FileLock

from eiq.drafts import replacing
from eiq.errors import EiqError, WorkspaceError, plainly
from eiq.workspace.opening import base_settings
from eiq.workspace.opening.shares import is_on_a_share

_KIND, _SQLITE = "database", "eiq.sqlite3"
_PAST_A_LIMIT = "54"  # PostgreSQL's class of errors


def open_workspace(
    path: Path, more_settings: dict[str, Any] | None = None, migrated: bool = True, must_exist: bool = False
) -> None:
    """A process has one workspace."""
    if must_exist and not exists(path) and not path.is_file():
        raise WorkspaceError(f"{path}: there is no workspace here; name it with --workspace")
    try:
        path = path.resolve()
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(path / "setup.lock"):
            base = {name: getattr(base_settings, name) for name in dir(base_settings) if name.isupper()}
            _check_kind(path, must_exist)
            own = {"EIQ_WORKSPACE": path, "SECRET_KEY": _secret(path), "DATABASES": {"default": _database(path)}}
            settings.configure(**base | own | (more_settings or {}))
            django.setup()
            _check_database(path, migrated, must_exist)
            if migrated:
                migrate()
                remember_database()
    except OSError as error:
        raise WorkspaceError(f"{path}: this cannot be used as a workspace: {plainly(error)}") from error
    except ImproperlyConfigured as error:
        raise WorkspaceError("PostgreSQL needs its driver: install eiq-intake[postgres]") from error
    except DatabaseError as error:
        raise database_fault(error) from error


def exists(path: Path) -> bool:
    return any((path / name).exists() for name in ("secret", _KIND, _SQLITE))


def is_kept_by_the_workspace(file: Path) -> bool:
    own = [folder() / name for name in ("secret", "originals", _KIND, _SQLITE, f"{_SQLITE}-wal")]
    return any(map(file.resolve().is_relative_to, own))


def remember_database() -> None:
    if not (folder() / _KIND).exists():
        with replacing(folder() / _KIND) as draft:
            draft.stream.write(connection.vendor.encode())


def _check_kind(path: Path, was_used: bool) -> None:
    """Before connecting, which would make an empty database of the wrong kind."""
    kind = (path / _KIND).read_text().strip() if (path / _KIND).exists() else ""
    has_url = bool(os.environ.get("EIQ_DATABASE_URL"))
    has_lost_its_store = (was_used or (path / "originals").exists()) and not (path / _SQLITE).exists()
    if not has_url and (kind == "postgresql" or (not kind and has_lost_its_store)):
        raise WorkspaceError(f"{path}: this workspace keeps its records in PostgreSQL; set EIQ_DATABASE_URL")
    if has_url and kind == "sqlite":
        raise WorkspaceError(
            f"{path}: this workspace keeps its records in SQLite; unset EIQ_DATABASE_URL, "
            "or move it by restoring a backup into a new folder"
        )


def _check_database(path: Path, must_be_whole: bool, was_used: bool) -> None:
    was_used |= (path / _KIND).exists() or (path / "originals").exists()
    was_used |= connection.vendor != "sqlite" and (path / _SQLITE).exists()
    if must_be_whole and was_used and not has_tables():
        raise WorkspaceError(
            f"{path}: its database is empty, though the workspace has been used. "
            + ("Restore a backup" if connection.vendor == "sqlite" else "Check EIQ_DATABASE_URL, or restore a backup")
        )


def has_tables() -> bool:
    return "workspace_packet" in connection.introspection.table_names()


def folder() -> Path:
    return Path(settings.EIQ_WORKSPACE)  # type: ignore[misc]


def database_fault(error: DatabaseError) -> WorkspaceError:
    return WorkspaceError(f"{folder()}: the database cannot be used: {' '.join(str(error).split())}")


def lies_in_the_data(error: Exception) -> bool:
    """Such a fault costs one page or packet. One of the machine or the database stops the run, and may pass."""
    if isinstance(error, OperationalError):
        return str(getattr(error.__cause__, "sqlstate", "")).startswith(_PAST_A_LIMIT)
    if isinstance(error, DatabaseError):
        return isinstance(error, DataError)
    return not isinstance(error, EiqError | OSError | MemoryError | InterfaceError)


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
    if not (path / _SQLITE).exists():  # the folder may be one that others can open
        (path / _SQLITE).touch(mode=0o600)
    # A writer takes its lock at once and others wait, in place of failing halfway through.
    journal = "DELETE" if is_on_a_share(path) else "WAL"  # WAL needs memory that all its users share
    options = {"transaction_mode": "IMMEDIATE", "timeout": 120, "init_command": f"PRAGMA journal_mode={journal}"}
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": path / _SQLITE,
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
