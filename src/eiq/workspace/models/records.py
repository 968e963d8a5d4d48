"""What packets are read against: each year's records, and code tables."""

from django.db import models
from django.db.models import Q

from eiq.workspace.models.packets import Keyed
from eiq.workspace.models.paper import Page

__all__ = ["Amendment", "CodeList", "Inventory", "Load", "Record", "YearChange"]


class Inventory(models.Model):
    """A site's full records for a year: loaded from a file, or written by confirming its packet."""

    rn = models.CharField(max_length=11)
    year = models.PositiveSmallIntegerField(db_index=True)
    confirmed_by = models.TextField(blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("rn", "year"), name="one_inventory_a_site_and_year"),)

    def __str__(self) -> str:
        return f"{self.rn} for {self.year}"


class Load(models.Model):
    """A table that records were loaded from."""

    name = models.TextField()
    sha256 = models.CharField(max_length=64, blank=True)
    who = models.TextField()
    at = models.DateTimeField(auto_now_add=True)


class _InForce(models.Manager["Record"]):
    def get_queryset(self) -> models.QuerySet["Record"]:
        return super().get_queryset().filter(beneath=False)


class Record(Keyed):
    class Source(models.TextChoices):
        WRITTEN = "written"
        PRINTED = "printed"
        CARRIED = "carried"
        LOADED = "loaded"
        RECOVERED = "recovered"
        AGENCY = "agency"

    inventory = models.ForeignKey(Inventory, models.CASCADE, related_name="records")
    value = models.TextField(blank=True, help_text="Empty only to say, in the change report, that it was removed.")
    change = models.JSONField(null=True, help_text="Last year's value, the source and the reviewer, if it changed.")
    confidential = models.BooleanField(default=False)
    source = models.CharField(max_length=10, choices=Source, default=Source.LOADED)
    page = models.ForeignKey(Page, models.PROTECT, null=True, db_index=False, related_name="+")
    load = models.ForeignKey(Load, models.PROTECT, null=True, db_index=False, related_name="+")
    line = models.PositiveIntegerField(null=True)
    proof = models.JSONField(null=True, help_text="As they apply: box, who, at, sheet, year, filed, reason.")
    beneath = models.BooleanField(default=False, help_text="It came before a confirmation, and is back if that ends.")

    objects = _InForce()
    with_those_beneath = models.Manager["Record"]()

    class Meta:
        indexes = (
            models.Index(fields=("record",), condition=Q(field="account"), name="account_numbers"),
            models.Index(fields=("inventory",), condition=Q(confidential=True), name="confidential_records"),
        )


class Amendment(Keyed):
    """The agency's correction of a confirmed value. The latest holds, as long as `filed` is what was filed."""

    rn = models.CharField(max_length=11, db_index=True)
    year = models.PositiveSmallIntegerField()
    filed = models.TextField(blank=True)
    value = models.TextField(blank=True)
    reason = models.TextField()
    who = models.TextField()
    at = models.DateTimeField(auto_now_add=True)


class YearChange(models.Model):
    """One line for each time that a site's records for a year changed."""

    rn = models.CharField(max_length=11)
    year = models.PositiveSmallIntegerField()
    at = models.DateTimeField(auto_now_add=True, db_index=True)
    digest = models.CharField(max_length=64, help_text="Of the records afterwards.")

    class Meta:
        indexes = (models.Index(fields=("rn", "year"), name="changes_of_a_year"),)


class CodeList(models.Model):
    """Codes that a user loaded, on top of the shipped table or in place of it."""

    name = models.CharField(max_length=30, unique=True)
    replaces = models.BooleanField(default=False)
    codes = models.JSONField(default=list)
    updated_at = models.DateTimeField(auto_now=True)
