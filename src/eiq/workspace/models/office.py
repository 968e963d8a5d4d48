"""Who works on which packet, what they note of it, and what the search box looks in."""

from django.db import models

from eiq.workspace.models.packets import Packet

__all__ = ["Docket", "DueDate", "Note", "SiteNames", "Tag"]


class Docket(models.Model):
    """What the office knows of a packet that its pages do not say."""

    packet = models.OneToOneField(Packet, models.PROTECT, primary_key=True, related_name="docket")
    assignee = models.TextField(blank=True, db_index=True)
    postmarked_on = models.DateField(null=True)
    reply_by = models.DateField(null=True, help_text="When the answer to its deficiency letter is due.")
    answered_on = models.DateField(null=True)


class Note(models.Model):
    packet = models.ForeignKey(Packet, models.PROTECT, related_name="notes")
    text = models.TextField()
    who = models.TextField()
    at = models.DateTimeField(auto_now_add=True)


class Tag(models.Model):
    packet = models.ForeignKey(Packet, models.PROTECT, related_name="tags")
    name = models.CharField(max_length=40, db_index=True)

    class Meta:
        ordering = ("name",)
        constraints = (models.UniqueConstraint(fields=("packet", "name"), name="one_tag_of_a_name"),)


class DueDate(models.Model):
    """Only a year whose inventories are not due on the usual day has one."""

    year = models.PositiveSmallIntegerField(unique=True)
    day = models.DateField()


class SiteNames(models.Model):
    """The names in a site's records and packet for a year. It is made from them, and can be made again."""

    rn = models.CharField(max_length=11)
    year = models.PositiveSmallIntegerField()
    stamp = models.TextField(help_text="It differs once the records or the packet have changed.")
    names = models.JSONField(help_text="Each is what it names, and the name.")
    folded = models.TextField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("rn", "year"), name="names_once_a_site_and_year"),)
