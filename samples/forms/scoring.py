"""Holds what was read of a form against its sample's values."""

from collections.abc import Iterable
from typing import NamedTuple

from rapidfuzz import fuzz

from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field
from samples.forms.markup import Sample


class Outcome(NamedTuple):
    key: Key
    sort: str
    """typed, written numbers, written text, or boxes and circles; or invented, for a value that is not on the form."""
    expected: str
    field: Field | None
    right: bool
    misnamed: bool = False
    """It was filed under a FIN, EPN or CIN that was misread."""


def outcomes(sample: Sample, fields: Iterable[Field], handwritten: bool) -> list[Outcome]:
    read = {_plain(field.key): field for field in fields}
    wanted = {_plain(each.key) for each in sample.truth}
    found = []
    for key, value, chosen in ((each.key, each.value, each.chosen) for each in sample.truth):
        misnamed = _plain(key) not in read
        field = read.pop(_most_like(_plain(key), read.keys() - wanted) if misnamed else _plain(key), None)
        kind = KINDS[field.kind] if field else KINDS["text"]
        right = field is not None and kind.same(_listed(field, field.value), _listed(field, kind.parse(value) or value))
        number = not any(map(str.isalpha, value))
        sort = (
            "boxes and circles"
            if chosen
            else "typed"
            if not handwritten
            else f"written {'numbers' if number else 'text'}"
        )
        found.append(Outcome(key, sort, value, field, right, misnamed))
    return found + [
        Outcome(field.key, "invented", "", field, False) for field in read.values() if not _is_implied(field)
    ]


def _most_like(key: Key, others: Iterable[Key]) -> Key:
    same_field = sorted(other for other in others if other[:1] + other[4:] == key[:1] + key[4:])
    return max(same_field, key=lambda other: fuzz.ratio("/".join(other[1:4]), "/".join(key[1:4])), default=key)


def _plain(key: Key) -> Key:
    return Key(*(part.replace(" ", "") for part in key))


def _listed(field: Field, value: str) -> str:
    table = builtin_tables().get(field.codes or "")
    return code.code if table and (code := table.get(value)) else value


def _is_implied(field: Field) -> bool:
    """What the form says by being that form, and a box that is left empty."""
    implied = field.field in ("group", "profile", "kind", "identifier", "units") and field.exact
    return implied or (field.field.endswith("_exists") and field.value == "N")
