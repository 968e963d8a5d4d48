"""What reviewers did, kept so that it can be undone, and what they are about to do."""

from django.db import models

from eiq.workspace.models.packets import Event, Packet, Value

__all__ = ["Claim", "Edit"]


class Edit(models.Model):
    """One action on a person's undo stack. Its line of history, which never changes, says how to undo it."""

    packet = models.ForeignKey(Packet, models.CASCADE, related_name="edits")
    event = models.OneToOneField(Event, models.CASCADE, related_name="edit")
    who = models.TextField()
    token = models.CharField(max_length=40, blank=True, help_text="The browser's name for it, so a retry is known.")
    undone = models.BooleanField(default=False, help_text="Also if it was tried, and can no longer be undone.")

    class Meta:
        indexes = (models.Index(fields=("who", "token"), name="edits_by_token"),)


class Claim(models.Model):
    """A doubt that is on someone's grid. Others are given other doubts."""

    value = models.OneToOneField(Value, models.CASCADE, primary_key=True, related_name="claim")
    who = models.TextField()
    at = models.DateTimeField()
