"""Holds what was read of a form against its sample's values."""

from collections.abc import Iterable
from typing import NamedTuple

from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes import builtin_tables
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


def outcomes(sample: Sample, fields: Iterable[Field], handwritten: bool) -> list[Outcome]:
    """A misread FIN or code counts against every value that it was to name."""
    read = {_plain(field.key): field for field in fields}
    found = []
    for key, value, chosen in ((each.key, each.value, each.chosen) for each in sample.truth):
        field = read.pop(_plain(key), None)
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
        found.append(Outcome(key, sort, value, field, right))
    return found + [
        Outcome(field.key, "invented", "", field, False) for field in read.values() if not _is_implied(field)
    ]


def _plain(key: Key) -> Key:
    return Key(*(part.replace(" ", "") for part in key))


def _listed(field: Field, value: str) -> str:
    table = builtin_tables().get(field.codes or "")
    return code.code if table and (code := table.get(value)) else value


def _is_implied(field: Field) -> bool:
    """What the form says by being that form, and a box that is left empty."""
    implied = field.field in ("group", "profile", "kind", "identifier", "units") and field.exact
    return implied or (field.field.endswith("_exists") and field.value == "N")
