"""Writes loaded records without making an object of each, which would take five times as long."""

import json
from collections.abc import Iterable
from typing import Any

from django.db import connection

from eiq.reconcile.records import Key
from eiq.workspace.models import Record

_COLUMNS = (*Key._fields, "value", "confidential", "line", "proof", "inventory_id", "load_id", "beneath", "source")

LoadedRow = tuple[Key, str, bool, tuple[str, int]]
"""Key, value, whether it is confidential, and its sheet and line."""


def insert_loaded(rows: Iterable[LoadedRow], inventory_id: int, load_id: int, beneath: bool) -> None:
    # SQLite's driver takes three times as long over a bool or None as over a number or text.
    shared = (inventory_id, load_id, int(beneath), Record.Source.LOADED.value)
    no_proof = None if connection.vendor == "postgresql" else ""
    cells = (
        (*key, value, int(confidential), line, json.dumps({"sheet": sheet}) if sheet else no_proof, *shared)
        for key, value, confidential, (sheet, line) in rows
    )
    target = f"{Record._meta.db_table} ({', '.join(map(connection.ops.quote_name, _COLUMNS))})"
    with connection.cursor() as wrapped, connection.wrap_database_errors:
        cursor: Any = wrapped.cursor
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in cells:
                    copy.write_row(row)
        else:
            places = ", ".join("NULLIF(%s, '')" if name == "proof" else "%s" for name in _COLUMNS)
            cursor.executemany(f"INSERT INTO {target} VALUES ({places})", cells)


def delete(record_ids: Iterable[int]) -> None:
    ids = list(record_ids)
    for start in range(0, len(ids), 500):
        Record.with_those_beneath.filter(pk__in=ids[start : start + 500]).delete()
