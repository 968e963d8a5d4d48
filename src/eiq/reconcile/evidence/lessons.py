"""What an office's reviewers have taught: how its filers write, how far to believe the readers, and false alarms."""

import hashlib
from functools import cached_property

from pydantic import BaseModel

from eiq.extract.recognition.shapes import from_text
from eiq.reconcile.evidence.confidence import Calibration
from eiq.reconcile.evidence.writer import Figure, Hand
from eiq.reconcile.results import Field, Reason

MAY_BE_A_FALSE_ALARM = frozenset(
    {"unsure-place", "which-field", "unclear-mark", "blank-not-seen", "scribble", "partly-struck", "arithmetic-fails"}
)
"""Doubts that one look of paper can raise again and again. What a filer meant, and unread ink, are always asked."""


class Lesson(BaseModel):
    """Stored lessons must open in every later release: add keys with defaults, and change none."""

    models: str
    """It applies only to what these networks have read."""
    figures: dict[int, str] = {}
    """For each label, the shapes of figures from many values and in no order, so that it holds no value."""
    calibration: Calibration | None = None
    false_alarms: list[str] = []

    @cached_property
    def name(self) -> str:
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()[:8]

    @cached_property
    def hands(self) -> Hand:
        return Hand(Figure(look, label) for label, shapes in self.figures.items() for look in from_text(shapes)[1])

    def is_a_false_alarm(self, field: Field, why: Reason) -> bool:
        return not why.about and alarm(field, why) in self.false_alarms


def alarm(field: Field, why: Reason) -> str:
    """Names a doubt by its cause and by what the field holds."""
    return f"{why.code} {'written' if field.written is not None else 'printed' if field.value else 'empty'}"
