"""A packet under review: its values, history and versions."""

from collections.abc import Iterable
from typing import get_args

from django.db import models
from django.db.models import F, Q

from eiq.extract.readings import SignCode
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field, Reason
from eiq.workspace.models.paper import Page

__all__ = [
    "DOUBTS_BY_PAGE",
    "OPEN",
    "UNCHECKED",
    "Event",
    "Keyed",
    "Packet",
    "Value",
    "Version",
    "doubts_among",
    "is_asked_by_itself",
    "sign_among",
]

OPEN = Q(state__in=("received", "in_review"))
DOUBTS_BY_PAGE = Q(is_doubt=True, position__gte=0)
"""Every position passes. Without it, SQLite takes this index for counts that smaller ones are made for."""
UNCHECKED = Q(checked_revision__lt=F("revision"))
# With a box, each of these names one cause for the doubts of all the fields that have it.
_SIGN_CODES = frozenset({*get_args(SignCode), "hidden", "not-found", "bad-fit", "mark-beside", "key-in"})
# Two pages disagree, or a person's decision is at stake. The answer to a mark is no answer to that.
_ASKED_BY_ITSELF = ("conflict", "revised", "read-since", "was-confirmed", "repaired")


def sign_among(reasons: Iterable[Reason]) -> Reason | None:
    """The one that is about a cause that fields may share, such as a mark that is no value."""
    return next((each for each in reasons if each.code in _SIGN_CODES and each.box), None)


def is_asked_by_itself(reasons: Iterable[Reason]) -> bool:
    return any(each.code in _ASKED_BY_ITSELF for each in reasons)


def doubts_among(values: "models.QuerySet[Value]") -> int:
    """The fields under one mark count once."""
    # Every tier and page passes. Without them, SQLite reads all the packet's values in place of these indexes.
    in_doubt = values.filter(is_doubt=True, tier__gte=0).count()
    under_signs = list(values.filter(is_doubt=True, sign__gt="", page__gte=0).values_list("page", "sign"))
    return in_doubt - len(under_signs) + len(set(under_signs))


class _WithPages(models.Manager["Packet"]):
    def get_queryset(self) -> models.QuerySet["Packet"]:
        return super().get_queryset().filter(is_empty=False)


class Packet(models.Model):
    """One site's inventory for one year."""

    class State(models.TextChoices):
        RECEIVED = "received", "Received"
        IN_REVIEW = "in_review", "In review"
        CONFIRMED = "confirmed", "Confirmed"
        RETURNED = "returned", "Returned"

    class Due(models.IntegerChoices):
        """What must be done before its values are up to date. Each includes the one before."""

        NOTHING = 0
        WEIGHING = 1
        RECONCILING = 2
        PAIRING = 3

    rn = models.CharField(max_length=11)
    year = models.PositiveSmallIntegerField()
    account = models.TextField(blank=True)
    company = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.RECEIVED, db_index=True)
    version = models.PositiveIntegerField(default=1)
    revision = models.PositiveIntegerField(default=0, help_text="Goes up with every change.")
    due = models.PositiveSmallIntegerField(choices=Due, default=Due.NOTHING)
    merge_count = models.PositiveIntegerField(default=0, help_text="When it goes up, work planned before is void.")
    doubt_count = models.PositiveIntegerField(default=0)
    updated_at = models.DateTimeField(auto_now=True)
    is_empty = models.BooleanField(default=False, help_text="Its last page has left. It is kept for its history.")

    checked_revision = models.IntegerField(default=-1, help_text="The revision that the fields below describe.")
    error_count = models.PositiveIntegerField(default=0, help_text="Those that are not waived.")
    warning_count = models.PositiveIntegerField(default=0)
    field_count = models.PositiveIntegerField(default=0)
    unseen_count = models.PositiveIntegerField(default=0, help_text="Fields accepted with no one asked.")
    needs_second_look = models.BooleanField(default=False, help_text="It is confirmed, and another year disagrees.")
    findings = models.JSONField(default=list)
    totals = models.JSONField(default=dict)
    renames = models.JSONField(default=list, help_text="Those that the filer asks for, each with its ruling.")
    lacking_paths = models.JSONField(default=list, help_text="Last year's, that its whole EIQ lacks: fin, epn, kept.")
    read_differently = models.JSONField(default=list, help_text="Key, confirmed value and new reading, after a reread.")

    objects = _WithPages()
    with_the_empty = models.Manager["Packet"]()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("rn", "year"), name="one_packet_a_site_and_year"),)
        indexes = (models.Index(fields=("updated_at",), condition=UNCHECKED, name="unchecked"),)

    def __str__(self) -> str:
        return f"{self.rn} for {self.year}"

    def count_doubts(self) -> None:
        self.doubt_count = doubts_among(self.values.all())

    @property
    def is_open(self) -> bool:
        return self.state in (self.State.RECEIVED, self.State.IN_REVIEW)

    @property
    def is_behind(self) -> bool:
        return self.checked_revision < self.revision

    @property
    def unruled_rename_count(self) -> int:
        return sum(rename["approved"] is None for rename in self.renames)

    @property
    def unruled_path_count(self) -> int:
        return sum(path["kept"] is None for path in self.lacking_paths)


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

    FIRST_SUSPECT_TIER, ORDINARY_TIER = 1, 10_001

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
    is_confirmed = models.BooleanField(default=False, help_text="It was, with its packet. No other page changes it.")
    revision = models.PositiveIntegerField(default=0)
    confidential = models.BooleanField(default=False)
    tier = models.PositiveSmallIntegerField(default=ORDINARY_TIER, help_text="Doubts come by tier, then by position.")
    reason = models.TextField(blank=True, help_text="The code of its first reason.")
    sign = models.TextField(blank=True, help_text="Fields of a page that share it are under one mark, and one doubt.")
    lot = models.FloatField(null=True, help_text="From 0 to 1. Under the blind share, it is due for a blind check.")

    class Meta:
        indexes = (
            models.Index(fields=("packet", "tier", "position"), condition=Q(is_doubt=True), name="doubts_in_order"),
            models.Index(fields=("packet", "position"), condition=DOUBTS_BY_PAGE, name="doubts_by_page"),
            models.Index(fields=("packet",), condition=Q(is_doubt=True, confidential=True), name="confidential_doubts"),
            models.Index(
                fields=("packet", "page", "sign"), condition=Q(is_doubt=True, sign__gt=""), name="doubts_under_signs"
            ),
            models.Index(fields=("reason",), condition=Q(is_doubt=True), name="doubts_by_reason"),
            models.Index(fields=("lot",), condition=Q(is_doubt=False), name="accepted_by_lot"),
            models.Index(fields=("packet", "record", "fin", "epn"), name="values_by_owner"),
            models.Index(fields=("packet", "record", "field"), name="values_by_column"),
        )

    @property
    def proposal(self) -> Field:
        return Field.model_validate(self.stored_proposal)

    @proposal.setter
    def proposal(self, proposal: Field) -> None:
        self.stored_proposal = proposal.model_dump(mode="json", exclude_defaults=True, exclude={"review"})
        self.reason = proposal.reasons[0].code if proposal.reasons else ""
        sign = sign_among(proposal.reasons) if self.role in (self.Role.FIELD, self.Role.MARK) else None
        self.sign = f"{sign.code}@{sign.box}" if sign and not is_asked_by_itself(proposal.reasons) else ""
        # Pages and names come first, since values depend on them; then the suspects of a failed sum, likeliest first.
        by_suspicion = self.ORDINARY_TIER - round(proposal.suspicion * (self.ORDINARY_TIER - self.FIRST_SUSPECT_TIER))
        self.tier = 0 if self.role in (self.Role.PAGE, self.Role.IDENTIFIER) else by_suspicion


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

    class Meta:
        indexes = (models.Index(fields=("at",), name="history_by_time"),)


class Version(models.Model):
    """A packet's values at the moment when revised pages arrived."""

    packet = models.ForeignKey(Packet, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    values = models.JSONField(help_text="A list of keys, each with its value last.")
