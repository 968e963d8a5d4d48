"""What arrived: batches, files and their pages."""

from typing import Any

from django.db import models
from django.db.models import Q
from django.db.models.functions import Coalesce

from eiq.extract.readings import PageReading

__all__ = ["ALONE", "Batch", "Page", "PageSheet", "PageText", "SourceFile", "as_stored"]

ALONE = Coalesce("sheet__alone", "stored_reading")
"""A page's stored reading with nothing else known."""


def as_stored(reading: PageReading) -> dict[str, Any]:
    return reading.model_dump(mode="json", exclude_defaults=True)


class Batch(models.Model):
    """A box, or a day's mail."""

    label = models.TextField()
    received_on = models.DateField()
    is_filling = models.BooleanField(default=False, help_text="The run that brought it has not stored it all.")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("label", "received_on"), name="one_batch_a_label_and_day"),)

    def __str__(self) -> str:
        return f"{self.label}, received {self.received_on}"


class SourceFile(models.Model):
    """A file as it arrived. Its bytes are in the workspace's `originals` folder, under their checksum."""

    class State(models.TextChoices):
        WAITING = "waiting"
        READ = "read"
        REFUSED = "refused"

    sha256 = models.CharField(max_length=64, unique=True, null=True, help_text="Null if its bytes could not be had.")
    unlocked_sha256 = models.CharField(max_length=64, blank=True, help_text="Of its copy without encryption.")
    name = models.TextField()
    batch = models.ForeignKey(Batch, models.PROTECT, null=True, related_name="files")
    page_count = models.PositiveIntegerField(default=0, help_text="0 until it has been opened.")
    halved = models.JSONField(default=list, help_text="The sheets that hold two pages.")
    within = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="unopened", help_text="For an attachment that gave no pages."
    )
    state = models.CharField(max_length=10, choices=State, db_index=True)
    reason = models.TextField(blank=True, help_text="Why it, or a page of it, was refused.")
    received_at = models.DateTimeField(auto_now_add=True)
    received_by = models.TextField()
    dismissed = models.BooleanField(default=False, help_text="Someone has dealt with its refusal.")
    claim = models.CharField(max_length=16, blank=True, help_text="The run that reads it.")
    is_sorted = models.BooleanField(default=False, help_text="Its pages have their guesses.")

    class Meta:
        indexes = (models.Index(fields=("dismissed", "id"), condition=Q(reason__gt=""), name="refused_files"),)


class Page(models.Model):
    """A page with no packet waits in the tray."""

    file = models.ForeignKey(SourceFile, models.PROTECT, related_name="pages")
    index = models.PositiveIntegerField(help_text="From 0, within its file.")
    stored_reading = models.JSONField()
    kind = models.CharField(max_length=10)
    refusal = models.TextField(blank=True, help_text="Why it could not be read at all.")
    printed_number = models.PositiveIntegerField(null=True)
    rotation = models.FloatField(default=0)
    confidential = models.BooleanField(default=False)
    inherited = models.BooleanField(
        null=True, help_text="True: confidential only as it prints an earlier year's secret. False: a person said."
    )
    secrets = models.JSONField(null=True, help_text="The key and value of each such secret. They go where it goes.")
    packet = models.ForeignKey("Packet", models.PROTECT, null=True, related_name="pages")
    position = models.PositiveIntegerField(default=0, help_text="From 1, within its packet.")
    version = models.PositiveIntegerField(default=1, help_text="The packet's version in which it arrived.")
    superseded = models.BooleanField(default=False)
    set_aside = models.BooleanField(default=False, help_text="A person found that it belongs to no packet.")
    guess = models.JSONField(default=dict, help_text="The RN and year that it seems to name, and if that is sure.")
    site_doubts = models.JSONField(default=list)
    is_to_be_reread = models.BooleanField(default=False)
    hints = models.JSONField(default=dict, help_text="Which way is up and which form it is, as a person said.")
    corrections = models.JSONField(default=list, help_text="Identifiers as a person read them: about, box, value.")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("file", "index"), name="one_page_a_place_in_a_file"),)
        # Counting pages must not mean loading their readings.
        indexes = (
            models.Index(fields=("file", "kind", "refusal", "packet", "set_aside"), name="page_account"),
            models.Index(fields=("packet", "set_aside", "file", "index"), name="pages_in_the_tray"),
            models.Index(
                fields=("packet", "position", "superseded", "printed_number", "confidential", "file"),
                name="pages_in_order",
            ),
            models.Index(fields=("packet", "printed_number"), name="pages_by_number"),
            models.Index(fields=("file", "index"), condition=Q(is_to_be_reread=True), name="pages_to_reread"),
        )

    def __str__(self) -> str:
        return f"page {self.index + 1} of {self.file.name}"

    @property
    def reading(self) -> PageReading:
        return PageReading.model_validate(self.stored_reading)

    @reading.setter
    def reading(self, reading: PageReading) -> None:
        self.stored_reading = as_stored(reading)
        self.kind, self.printed_number, self.rotation = reading.kind, reading.number, reading.rotation
        if "CONFIDENTIAL" in reading.stamps:  # only a person takes the mark off
            self.confidential, self.inherited = True, None

    @property
    def alone(self) -> PageReading:
        """`reading` has what the rest of its packet and last year's records add to this."""
        return PageReading.model_validate(Page.objects.values_list(ALONE, flat=True).get(pk=self.pk))


class PageSheet(models.Model):
    """What was seen on a page, kept apart from what lists and reconciling load.

    A page that was refused has none, nor has one that the first release read. Those keep the reading that they have.
    """

    page = models.OneToOneField(Page, models.CASCADE, primary_key=True, related_name="sheet")
    layouts = models.CharField(max_length=64, blank=True, help_text="The checksum of those that it was paired under.")
    alone = models.JSONField(null=True, help_text="Its reading with nothing else known, if the page's differs.")
    packed = models.BinaryField()


class PageText(models.Model):
    page = models.OneToOneField(Page, models.CASCADE, primary_key=True, related_name="text")
    is_due = models.BooleanField(help_text="Tesseract has yet to read it.")
    text = models.TextField(blank=True, help_text="What a search looks in. Forms have none.")
    folded = models.TextField(blank=True, help_text="Its letters and digits alone. Empty until a search needs it.")
    words = models.JSONField(help_text="Each with its box on the upright page.")

    class Meta:
        indexes = (
            models.Index(fields=("page",), condition=Q(is_due=True), name="text_that_is_due"),
            models.Index(fields=("page",), condition=Q(text__gt=""), name="text_to_search"),
        )
