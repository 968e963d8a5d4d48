"""The tables. Names of people are kept as text, so that history outlives their accounts."""

from django.conf import settings
from django.db import models
from django.db.models import Q

from eiq.extract.readings import PageReading
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field


class SourceFile(models.Model):
    """A file as it arrived. Its bytes are in the workspace's `originals` folder, under their checksum."""

    class State(models.TextChoices):
        WAITING = "waiting"
        READ = "read"
        REFUSED = "refused"

    sha256 = models.CharField(max_length=64, unique=True)
    name = models.TextField()
    page_count = models.PositiveIntegerField(default=0)
    state = models.CharField(max_length=10, choices=State, db_index=True)
    reason = models.TextField(blank=True, help_text="Why it, or a page of it, was refused.")
    received_at = models.DateTimeField(auto_now_add=True)
    received_by = models.TextField()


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


class Page(models.Model):
    """A page with no packet waits in the tray."""

    file = models.ForeignKey(SourceFile, models.PROTECT, related_name="pages")
    index = models.PositiveIntegerField(help_text="From 0, within its file.")
    stored_reading = models.JSONField()
    kind = models.CharField(max_length=10)
    printed_number = models.PositiveIntegerField(null=True)
    rotation = models.FloatField(default=0)
    packet = models.ForeignKey(Packet, models.PROTECT, null=True, related_name="pages")
    position = models.PositiveIntegerField(default=0, help_text="From 1, within its packet.")
    version = models.PositiveIntegerField(default=1, help_text="The packet's version in which it arrived.")
    superseded = models.BooleanField(default=False)
    set_aside = models.BooleanField(default=False, help_text="A person found that it belongs to no packet.")
    guess = models.JSONField(default=dict, help_text="The RN and year that it seems to name.")
    site_doubts = models.JSONField(default=list)
    hints = models.JSONField(default=dict, help_text="Which way is up and which form it is, as a person said.")
    corrections = models.JSONField(default=list, help_text="Identifiers as a person read them: about, box, value.")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("file", "index"), name="one_page_a_place_in_a_file"),)

    def __str__(self) -> str:
        return f"page {self.index + 1} of {self.file.name}"

    @property
    def reading(self) -> PageReading:
        return PageReading.model_validate(self.stored_reading)

    @reading.setter
    def reading(self, reading: PageReading) -> None:
        self.stored_reading = reading.model_dump(mode="json", exclude_defaults=True)
        self.kind, self.printed_number, self.rotation = reading.kind, reading.number, reading.rotation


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


class CodeList(models.Model):
    """Codes that a user loaded, on top of the shipped table or in place of it."""

    name = models.CharField(max_length=30, unique=True)
    replaces = models.BooleanField(default=False)
    codes = models.JSONField(default=list)
    updated_at = models.DateTimeField(auto_now=True)


class SignInLink(models.Model):
    token_sha256 = models.CharField(max_length=64, unique=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE)
    expires_at = models.DateTimeField()


class SignInAttempt(models.Model):
    """It is deleted if it succeeds."""

    name = models.TextField()
    address = models.TextField()
    at = models.DateTimeField(auto_now_add=True, db_index=True)
