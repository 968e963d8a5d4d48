"""What a rule is, and the wording that its messages share."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

from eiq.reconcile.records import Key

Severity = Literal["error", "warning"]

OUR_OWN = "eiq's own"
"""The source of a rule that the agency's guidelines do not state."""

_MOST_NAMED = 8


class Fault(NamedTuple):
    subject: str
    message: str
    fields: Iterable[Key] = ()
    """Every value that the message draws on, so that a confidential one can be kept out of it."""
    mild: bool = False
    """This case is only a warning, whatever the rule's severity."""
    tons: Decimal | float = 0
    """By how much the inventory may be wrong because of it."""
    suspects: Collection[Key] = ()
    """The values of which one slip would explain it. Faults that share one become one finding."""
    basis: object = ""
    """What it rests on besides this year's `fields`. A waiver lapses when either changes."""


class Limit(NamedTuple):
    """A figure of a rule that an agency may set."""

    default: float
    described: str
    least: float = 0


Test = Callable[..., Iterable[Fault]]
"""Takes the facts, and each of the rule's limits by its name."""


@dataclass(frozen=True)
class Rule:
    name: str
    severity: Severity
    source: str
    summary: str
    """What must hold, in one sentence."""
    test: Test
    needs_paper: bool = False
    """A table of records cannot show it."""
    limits: Mapping[str, Limit] = field(default_factory=dict)


def rule(
    name: str, severity: Severity, source: str, summary: str, *, needs_paper: bool = False, **limits: Limit
) -> Callable[[Test], Rule]:
    return lambda test: Rule(name, severity, source, summary, test, needs_paper, limits)


def absence_of(record: str) -> Key:
    """As a suspect, it stands for the page that would have had that record."""
    return Key(record, "", "", "", "", "")


def listed(names: Sequence[str], conjunction: str = "and") -> str:
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}" if len(names) > 1 else "".join(names)


def figure(amount: Decimal) -> str:
    return f"{amount.normalize():f}"


def rounded(amount: float) -> str:
    """To four decimals, as rates are, or to three figures if it is smaller than that shows."""
    decimals = 4 if not 0 < abs(amount) < 0.01 else min(12, 2 - Decimal(amount).adjusted())
    return f"{amount:,.{decimals}f}".rstrip("0").rstrip(".")


def counted(count: Decimal | int, one: str, many: str = "") -> str:
    return f"{figure(Decimal(count))} {one if count == 1 else many or one + 's'}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
