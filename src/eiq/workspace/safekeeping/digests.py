"""A digest of each year's records is kept whenever eiq changes them, so that a change by anything else shows."""

import hashlib
from collections.abc import Iterable, Sequence

from eiq.reconcile.records import Key
from eiq.workspace.models import Record, YearChange


def digest_of(rows: Iterable[Sequence[str]]) -> str:
    """Each row is a key with its value last."""
    return hashlib.sha256("\x1e".join(sorted(map("\x1f".join, rows))).encode()).hexdigest()


def stored_digest(rn: str, year: int) -> str:
    return digest_of(Record.objects.filter(inventory__rn=rn, inventory__year=year).values_list(*Key._fields, "value"))


def last_digest(rn: str, year: int) -> str | None:
    return YearChange.objects.filter(rn=rn, year=year).order_by("pk").values_list("digest", flat=True).last()


def note_change(rn: str, year: int) -> None:
    YearChange.objects.create(rn=rn, year=year, digest=stored_digest(rn, year))
