"""Long work that someone asked for in the site."""

from django.db import models

__all__ = ["Errand"]


class Errand(models.Model):
    class State(models.TextChoices):
        WAITING = "waiting"
        DONE = "done"
        FAILED = "failed"

    kind = models.CharField(max_length=10)
    details = models.JSONField(default=dict)
    who = models.TextField()
    at = models.DateTimeField(auto_now_add=True)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    outcome = models.TextField(blank=True)
