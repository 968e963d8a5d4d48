"""A packet under review: its values, history, waivers and versions."""

from django.db import models
from django.db.models import Q

from eiq.reconcile.records import Key
from eiq.reconcile.results import Field
from eiq.workspace.models.paper import Page

__all__ = ["Event", "Keyed", "Packet", "Value", "Version", "Waiver"]


class Packet(models.Model):
    """One site's inventory for one year."""

    class State(models.TextChoices):
        RECEIVED = "received", "Received"
        IN_REVIEW = "in_review", "In review"
        CONFIRMED = "confirmed", "Confirmed"
        RETURNED = "returned", "Returned"

    rn = models.CharField(max_length=11)
    year = models.PositiveSmallIntegerField()
    account = models.TextField(blank=True)
    company = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.RECEIVED, db_index=True)
    version = models.PositiveIntegerField(default=1)
    revision = models.PositiveIntegerField(default=0, help_text="Goes up with every change.")
    checked_revision = models.IntegerField(default=-1)
    findings = models.JSONField(default=list)
    doubt_count = models.PositiveIntegerField(default=0)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("rn", "year"), name="one_packet_a_site_and_year"),)

    def __str__(self) -> str:
        return f"{self.rn} for {self.year}"

    @property
    def is_open(self) -> bool:
        return self.state in (self.State.RECEIVED, self.State.IN_REVIEW)

    @property
    def error_count(self) -> int:
        return sum(finding["severity"] == "error" and not finding["waiver"] for finding in self.findings)

    @property
    def warning_count(self) -> int:
        return sum(finding["severity"] == "warning" for finding in self.findings)


class Keyed(models.Model):
    record = models.TextField()
    fin = models.TextField(blank=True)
    epn = models.TextField(blank=True)
    cin = models.TextField(blank=True)
    item = models.TextField(blank=True)
    field = models.TextField()

    class Meta:
        abstract = True

    @property
    def key(self) -> Key:
        return Key(self.record, self.fin, self.epn, self.cin, self.item, self.field)


class Value(Keyed):
    """One thing that a reviewer can decide: a field's value, or another doubt about the packet."""

    class Role(models.TextChoices):
        FIELD = "field"
        IDENTIFIER = "identifier", "Which row, FIN, EPN or CIN this is"
        MARK = "mark", "A mark that fits no field"
        PAGE = "page", "A page to look at whole"

    packet = models.ForeignKey(Packet, models.PROTECT, related_name="values")
    page = models.ForeignKey(Page, models.PROTECT, related_name="values")
    role = models.CharField(max_length=10, choices=Role)
    position = models.BigIntegerField()
    stored_proposal = models.JSONField()
    value = models.TextField(blank=True)
    is_doubt = models.BooleanField(help_text="It still waits for a person.")
    is_changed = models.BooleanField(help_text="It differs from last year.")
    removed = models.BooleanField(default=False)
    keyed_in = models.BooleanField(default=False, help_text="A reviewer added it; no reading proposed it.")
    decided_by = models.TextField(blank=True)
    revision = models.PositiveIntegerField(default=0)

    class Meta:
        indexes = (
            models.Index(fields=("packet", "position"), condition=Q(is_doubt=True), name="doubts_in_order"),
            models.Index(fields=("packet", "record", "fin", "epn"), name="values_by_owner"),
        )

    @property
    def proposal(self) -> Field:
        return Field.model_validate(self.stored_proposal)

    @proposal.setter
    def proposal(self, proposal: Field) -> None:
        self.stored_proposal = proposal.model_dump(mode="json", exclude_defaults=True, exclude={"review"})


class Event(Keyed):
    """One line of history. The database itself refuses to change or delete it."""

    packet = models.ForeignKey(Packet, models.PROTECT, null=True, related_name="events")
    at = models.DateTimeField(auto_now_add=True)
    who = models.TextField()
    action = models.CharField(max_length=20)
    old = models.TextField(blank=True)
    new = models.TextField(blank=True)
    note = models.TextField(blank=True)
    page = models.ForeignKey(Page, models.PROTECT, null=True, related_name="events")
    box = models.JSONField(null=True)
    rotation = models.FloatField(default=0, help_text="How the page was turned when the box was measured.")
    to_undo = models.JSONField(null=True)


class Waiver(models.Model):
    """It holds for the finding as worded: if the figures change, it lapses."""

    packet = models.ForeignKey(Packet, models.PROTECT, related_name="waivers")
    message = models.TextField()
    reason = models.TextField()
    who = models.TextField()


class Version(models.Model):
    """A packet's values at the moment when revised pages arrived."""

    packet = models.ForeignKey(Packet, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    values = models.JSONField(help_text="A list of keys, each with its value last.")
