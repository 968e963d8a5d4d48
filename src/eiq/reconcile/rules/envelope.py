"""What is known of how a submission came, beyond the values in it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta

from eiq.reconcile.records import Key

ATTACHED = ("attachment", "unreadable")
"""The kinds of page that may be an attachment."""

_FRIDAY = 4


def usual_due_date(year: int) -> date:
    """March 31 of the next year, or the Monday after. A holiday or a written extension needs a date of its own."""
    day = date(year + 1, 3, 31)
    return day + timedelta(7 - day.weekday()) if day.weekday() > _FRIDAY else day


@dataclass(frozen=True)
class Envelope:
    is_a_table: bool = False
    marked: Collection[Key] = ()
    """The values that a table marks as confidential."""
    attachments: Mapping[int, str] | None = None
    """The print on each page that is no form, by page. None where the pages are not at hand."""
    postmarked: date | None = None
    due: date | None = None
    revised_pages: Collection[int] = ()
    """Those that came with the latest revision."""
    revised_from: Mapping[Key, str] = field(default_factory=dict)
    """The values before that revision."""
