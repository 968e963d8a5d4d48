"""The last step of reconciling: all the evidence on each value, and from it whether a person is asked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from eiq.reconcile.codes import CodeTable
from eiq.reconcile.cross_checks import cross_check
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field

DEFAULT_ERROR_RATE = 0.002


@dataclass(frozen=True)
class Circumstances:
    """What bears on a packet's values from outside its paper."""

    error_rate: float = DEFAULT_ERROR_RATE
    """The share of handwritten values, of those accepted unseen, that may be wrong."""
    decided: Mapping[Key, str] = field(default_factory=dict)
    """What reviewers have settled."""
    printed_next_year: Mapping[Key, str] = field(default_factory=dict)
    """The next year's printout is a typed copy of this year's values."""


def weigh(fields: Sequence[Field], contaminants: CodeTable, circumstances: Circumstances) -> None:
    cross_check(fields, contaminants)
