"""What a reviewer has said of a packet as a whole, and a supervisor of a rule."""

from django.db import models

from eiq.workspace.models.packets import Packet

__all__ = ["Letter", "PathRuling", "RenameRuling", "RuleSetting", "Waiver"]


class Waiver(models.Model):
    """It holds however the finding is worded. If the figures change, it lapses."""

    packet = models.ForeignKey(Packet, models.PROTECT, related_name="waivers")
    message = models.TextField()
    mark = models.CharField(max_length=64, blank=True, help_text="Its finding's. Empty until that is next checked.")
    reason = models.TextField()
    who = models.TextField()


class RuleSetting(models.Model):
    """A rule with no row has its defaults."""

    rule = models.CharField(max_length=64, unique=True)
    changes = models.JSONField(help_text="Its severity and limits, where they differ from the defaults.")
    who = models.TextField()


class RenameRuling(models.Model):
    """It holds for the names as they were shown: if one is corrected, it lapses."""

    packet = models.ForeignKey(Packet, models.PROTECT, related_name="rename_rulings")
    what = models.CharField(max_length=3)
    existing = models.TextField()
    requested = models.TextField()
    approved = models.BooleanField()
    who = models.TextField()


class Letter(models.Model):
    """The deficiency letter, as a reviewer last saved it."""

    packet = models.OneToOneField(Packet, models.PROTECT, related_name="letter")
    text = models.TextField()
    revision = models.PositiveIntegerField(default=0)
    findings = models.JSONField(default=list, help_text="The messages that were open when it was saved.")
    confidential = models.BooleanField(default=False)
    who = models.TextField()
    at = models.DateTimeField(auto_now=True)


class PathRuling(models.Model):
    """Whether a path that last year had, and a whole EIQ lacks, still exists."""

    packet = models.ForeignKey(Packet, models.PROTECT, related_name="path_rulings")
    fin = models.TextField()
    epn = models.TextField()
    kept = models.BooleanField()
    who = models.TextField()
