"""What the agency asks of the reader, and how that is measured."""

from django.db import models

from eiq.reconcile.evidence.weighing import DEFAULT_ERROR_RATE
from eiq.workspace.models.packets import Value

__all__ = ["BlindCheck", "Policy"]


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
