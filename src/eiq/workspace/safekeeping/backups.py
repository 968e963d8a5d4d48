"""A workspace as one zip file. Tables are kept as JSON lines, so that either database can restore the other's."""

import base64
import hashlib
import json
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import BinaryField, Model

from eiq.drafts import replacing
from eiq.errors import InputError, WorkspaceError, plainly
from eiq.workspace.models import SourceFile
from eiq.workspace.opening.setup import all_or_nothing, folder, migrate, remember_database
from eiq.workspace.safekeeping.audit import stored_copies
from eiq.workspace.safekeeping.originals import drafting, put_in_place, storing

_CONTENTS = "eiq-backup.json"
_STORED_FILE = re.compile(r"originals/[0-9a-f]{2}/[0-9a-f]{64}(\.unlocked)?|layouts(/[^/.][^/]*)+")
_ROWS_AT_ONCE = 500

Progress = Callable[[int, int], None]


def back_up(target: Path, progress: Progress = lambda done, total: None) -> tuple[Path, list[str]]:
    """Of one moment, while others go on working. Gives the file, and the stored files that are missing or damaged.

    One that lacks any is written beside an earlier backup, which may hold the only good copy.
    """
    faults = []
    with replacing(target, is_private=True) as draft:
        with zipfile.ZipFile(
            draft.stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        ) as archive:
            with _one_moment():
                tables = {model._meta.db_table: _dump(model, archive) for model in _models(apps)}
                migrations = sorted(MigrationRecorder(connection).applied_migrations())
                copies = [copy for file in SourceFile.objects.order_by("pk").iterator() for copy in stored_copies(file)]
            for done, (path, sha256) in enumerate(copies, 1):
                faults += [] if _copy(path, archive) == sha256 else [f"{path} is missing or damaged"]
                progress(done, len(copies))
            for path in sorted(folder().glob("layouts/**/*")):
                if path.is_file() and _STORED_FILE.fullmatch(path.relative_to(folder()).as_posix()):
                    _copy(path, archive)
            archive.writestr(_CONTENTS, json.dumps({"migrations": migrations, "rows": tables}))
        if spoilt := zipfile.ZipFile(draft.stream).testzip():
            raise InputError(target, f"cannot be written: {spoilt} did not read back as it was written")
        if faults and target.exists():
            draft.target = target.with_name(f"{target.stem}.incomplete{target.suffix}")
    return draft.target, faults


@contextmanager
def _one_moment() -> Iterator[None]:
    with connection.cursor() as cursor:
        if connection.in_atomic_block:
            yield
        elif connection.vendor == "sqlite":
            cursor.execute("BEGIN DEFERRED")  # Django's own transaction would lock writers out
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield


def _models(registry: Any) -> list[type[Model]]:
    """Sessions are left out, with the secret that signs them."""
    return [model for model in registry.get_models(include_auto_created=True) if model._meta.app_label != "sessions"]


def _dump(model: type[Model], archive: zipfile.ZipFile) -> int:
    names, count = [field.attname for field in model._meta.concrete_fields], 0
    with archive.open(f"tables/{model._meta.db_table}.jsonl", "w", force_zip64=True) as stream:
        stream.write(json.dumps(names).encode() + b"\n")
        for row in model._base_manager.order_by("pk").values_list(*names).iterator(_ROWS_AT_ONCE):
            stream.write(json.dumps(row, default=_as_text).encode() + b"\n")
            count += 1
    return count


def _as_text(value: object) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _copy(path: Path, archive: zipfile.ZipFile) -> str | None:
    if not path.is_file():
        return None
    digest, member = hashlib.sha256(), zipfile.ZipInfo(path.relative_to(folder()).as_posix())  # not compressed again
    with path.open("rb") as source, archive.open(member, "w", force_zip64=True) as stream:
        while chunk := source.read(1 << 20):
            digest.update(chunk)
            stream.write(chunk)
    return digest.hexdigest()


def restore(backup: Path, progress: Progress = lambda done, total: None) -> None:
    """Into a workspace that holds nothing. The database gets all of it or none, so it can be run again if stopped."""
    try:
        archive = zipfile.ZipFile(backup)
    except OSError as error:
        raise InputError(backup, plainly(error)) from error
    except zipfile.BadZipFile as error:
        raise InputError(backup, "this is not a backup, or it is cut off") from error
    try:
        with archive, storing(str(backup)):
            if _CONTENTS not in archive.namelist():
                raise InputError(backup, "this zip file is not a backup that eiq made")
            contents = json.loads(archive.read(_CONTENTS))
            migrations = [(app, name) for app, name in contents["migrations"]]
            if set(migrations) - set(MigrationExecutor(connection).loader.disk_migrations):
                raise InputError(backup, "a newer eiq made this backup; upgrade eiq to restore it")
            _must_be_empty()
            _unpack([name for name in archive.namelist() if _STORED_FILE.fullmatch(name)], archive, progress)
            with all_or_nothing():
                _load(archive, migrations, contents["rows"])
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError) as error:
        raise InputError(backup, f"the backup is damaged: {error}") from error
    migrate()
    remember_database()


def _own_tables() -> list[str]:
    ours = ("workspace_", "auth_", "django_content_type", "django_migrations", "django_session")
    return [table for table in connection.introspection.table_names() if table.startswith(ours)]


def _must_be_empty() -> None:
    with connection.cursor() as cursor:
        for table in (table for table in _own_tables() if table.startswith(("workspace_", "auth_user"))):
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
            if cursor.fetchone():
                raise WorkspaceError(
                    f"{folder()}: this workspace is in use; restore into a new one, or an empty database"
                )


def _unpack(names: list[str], archive: zipfile.ZipFile, progress: Progress) -> None:
    for done, name in enumerate(names, 1):
        with drafting() as draft:
            with archive.open(name) as source, draft.open("wb") as copy:
                shutil.copyfileobj(source, copy, 1 << 20)
            put_in_place(draft, folder() / name)
        if name.startswith("layouts/"):
            (folder() / name).chmod(0o600)
        progress(done, len(names))


def _load(archive: zipfile.ZipFile, migrations: list[tuple[str, str]], counts: dict[str, int]) -> None:
    """Makes the tables as they were in the release that wrote the backup."""
    quoted = connection.ops.quote_name
    with connection.cursor() as cursor:
        for table in _own_tables():  # those of a workspace that was opened and never used
            cursor.execute(f"DROP TABLE {quoted(table)}" + " CASCADE" * (connection.vendor != "sqlite"))
        executor = MigrationExecutor(connection)
        steps = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
        plan = [(step, False) for step, _ in steps if (step.app_label, step.name) in migrations]
        models = _models(executor.migrate(None, plan).apps)
        if connection.vendor == "postgresql":  # a migration that adds a foreign key has it checked at once from then on
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        for model in sorted(models, key=lambda model: model._meta.db_table, reverse=True):
            table, count = model._meta.db_table, 0
            if model._base_manager.exists():  # rows that a migration made
                cursor.execute(f"DELETE FROM {quoted(table)}")
            with archive.open(f"tables/{table}.jsonl") as lines:
                fields: list[Any] = [model._meta.get_field(name) for name in json.loads(next(lines))]
                columns, places = ", ".join(quoted(field.column) for field in fields), ", ".join(["%s"] * len(fields))
                while rows := [_prepared(fields, json.loads(line)) for line in islice(lines, _ROWS_AT_ONCE)]:
                    cursor.executemany(f"INSERT INTO {quoted(table)} ({columns}) VALUES ({places})", rows)
                    count += len(rows)
            if count != counts[table]:
                raise ValueError(f"{table} has {count} rows, not {counts[table]}")
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
    connection.check_constraints()


def _prepared(fields: list[Any], row: list[Any]) -> list[Any]:
    database = transaction.get_connection()
    return [
        field.get_db_prep_save(field.to_python(value) if isinstance(field, BinaryField) else value, database)
        for field, value in zip(fields, row, strict=True)
    ]
