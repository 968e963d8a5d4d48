"""What arrived: files and their pages."""

from django.db import models

from eiq.extract.readings import PageReading

__all__ = ["Page", "SourceFile"]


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


class Page(models.Model):
    """A page with no packet waits in the tray."""

    file = models.ForeignKey(SourceFile, models.PROTECT, related_name="pages")
    index = models.PositiveIntegerField(help_text="From 0, within its file.")
    stored_reading = models.JSONField()
    kind = models.CharField(max_length=10)
    printed_number = models.PositiveIntegerField(null=True)
    rotation = models.FloatField(default=0)
    confidential = models.BooleanField(default=False)
    packet = models.ForeignKey("Packet", models.PROTECT, null=True, related_name="pages")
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
        self.confidential |= "CONFIDENTIAL" in reading.stamps  # only a person takes the mark off
