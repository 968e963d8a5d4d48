"""What a rule is, and the wording that its messages share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from eiq.reconcile.records import Key
from eiq.reconcile.rules.facts import Facts

Severity = Literal["error", "warning"]

_MOST_NAMED = 8


class Fault(NamedTuple):
    subject: str
    message: str
    fields: Iterable[Key] = ()
    """Every value that the message draws on, so that a confidential one can be kept out of it."""
    mild: bool = False
    """This case is only a warning, whatever the rule's severity."""


Test = Callable[[Facts], Iterable[Fault]]


@dataclass(frozen=True)
class Rule:
    name: str
    severity: Severity
    source: str
    summary: str
    """What must hold, in one sentence."""
    test: Test


def rule(name: str, severity: Severity, source: str, summary: str) -> Callable[[Test], Rule]:
    return lambda test: Rule(name, severity, source, summary, test)


def listed(names: Sequence[str], conjunction: str = "and") -> str:
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}" if len(names) > 1 else "".join(names)


def figure(amount: Decimal) -> str:
    return f"{amount.normalize():f}"


def counted(count: Decimal | int, one: str, many: str = "") -> str:
    return f"{figure(Decimal(count))} {one if count == 1 else many or one + 's'}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
