"""What packets are read against: each year's records, and code tables."""

from django.db import models

from eiq.workspace.models.packets import Keyed

__all__ = ["CodeList", "Inventory", "Record"]


class Inventory(models.Model):
    """A site's full records for a year: loaded from a file, or written by confirming its packet."""

    rn = models.CharField(max_length=11)
    year = models.PositiveSmallIntegerField(db_index=True)
    confirmed_by = models.TextField(blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("rn", "year"), name="one_inventory_a_site_and_year"),)


class Record(Keyed):
    inventory = models.ForeignKey(Inventory, models.CASCADE, related_name="records")
    value = models.TextField(blank=True, help_text="Empty only to say, in the change report, that it was removed.")
    change = models.JSONField(null=True, help_text="Last year's value, the source and the reviewer, if it changed.")
    confidential = models.BooleanField(default=False)

    class Meta:
        indexes = (models.Index(fields=("record",), condition=models.Q(field="account"), name="account_numbers"),)


class CodeList(models.Model):
    """Codes that a user loaded, on top of the shipped table or in place of it."""

    name = models.CharField(max_length=30, unique=True)
    replaces = models.BooleanField(default=False)
    codes = models.JSONField(default=list)
    updated_at = models.DateTimeField(auto_now=True)
