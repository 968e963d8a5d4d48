"""What the agency asks of the reader, and how that is measured."""

from django.db import models

from eiq.reconcile.evidence.weighing import DEFAULT_ERROR_RATE
from eiq.workspace.models.packets import Value

__all__ = ["BlindCheck", "Learning", "Policy"]

_FIGURES = {
    "to_review": "Fields to review",
    "wrong": "Wrong proposals",
    "silent_errors": "Silent errors, known",
    "silent_estimate": "Silent errors, by the blind check",
}


def _default_error_rate() -> float:
    return DEFAULT_ERROR_RATE


class Policy(models.Model):
    """The workspace's settings. There is one row at most."""

    error_rate = models.FloatField(default=_default_error_rate)
    blind_share = models.FloatField(default=0.01)

    @classmethod
    def current(cls) -> "Policy":
        return cls.objects.first() or cls(pk=1)


class BlindCheck(models.Model):
    """A field that was accepted unseen, keyed by someone who was not shown the reading."""

    class Outcome(models.TextChoices):
        RIGHT = "right"
        WRONG = "wrong"
        DISPUTED = "disputed", "The two differ, and no one has looked again"

    value = models.OneToOneField(Value, models.SET_NULL, null=True, related_name="blind_check")
    by_hand = models.BooleanField()
    read = models.TextField(blank=True)
    keyed = models.TextField(blank=True)
    outcome = models.CharField(max_length=10, choices=Outcome, db_index=True)
    who = models.TextField()
    at = models.DateTimeField(auto_now_add=True)


class Learning(models.Model):
    """One run of `eiq learn`. The latest that has a lesson and is not undone is in effect."""

    who = models.TextField()
    at = models.DateTimeField(auto_now_add=True)
    packet_count = models.PositiveIntegerField()
    before = models.JSONField()
    after = models.JSONField()
    name = models.TextField(blank=True, help_text="Of its lesson. Empty if it did not take effect.")
    lesson = models.JSONField(null=True)
    undone_by = models.TextField(blank=True)

    @classmethod
    def standing(cls) -> "models.QuerySet[Learning]":
        return cls.objects.filter(name__gt="", undone_by="").defer("lesson").order_by("-pk")

    @property
    def figures(self) -> list[tuple[str, float, float]]:
        return [(called, self.before[name], self.after[name]) for name, called in _FIGURES.items()]

    @property
    def verdict(self) -> str:
        if self.name:
            return "It takes effect, in open packets too."
        is_worse = any(self.after[name] > self.before[name] for name in ("silent_errors", "silent_estimate"))
        return f"It does not take effect: {'more errors would pass unseen' if is_worse else 'it would gain nothing'}."
