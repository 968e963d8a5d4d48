"""What a supervisor watches: the measured error rate, the share accepted unseen, and the work done."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import pairwise
from math import sqrt
from statistics import median

from django.db.models import Count, Sum
from django.utils import timezone

from eiq.workspace.models import OPEN, BlindCheck, Event, Packet, SourceFile

DAYS = 14
BY_HAND = "Written by the filer"
_Z_FOR_95 = 1.96
_DECISIONS = ("accepted", "corrected", "removed row")
_A_BREAK = timedelta(minutes=2)


@dataclass(frozen=True)
class Rate:
    count: int
    out_of: int

    @property
    def share(self) -> float:
        return self.count / self.out_of if self.out_of else 0

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's, at 95%. It stays sound where few or none are counted."""
        spread = _Z_FOR_95 * sqrt(self.count * (1 - self.share) + _Z_FOR_95**2 / 4)
        middle, total = self.count + _Z_FOR_95**2 / 2, self.out_of + _Z_FOR_95**2
        return max(0.0, (middle - spread) / total), min(1.0, (middle + spread) / total)


def error_rates() -> dict[str, Rate]:
    """A difference that no one has looked at again counts as an error, so that leaving it cannot flatter the reader."""
    counts = list(BlindCheck.objects.values_list("by_hand", "outcome").annotate(Count("pk")))

    def rate(*by_hand: bool) -> Rate:
        own = [(outcome, count) for written, outcome, count in counts if written in by_hand]
        return Rate(sum(n for outcome, n in own if outcome != BlindCheck.Outcome.RIGHT), sum(n for _, n in own))

    return {BY_HAND: rate(True), "Printed or blank": rate(False), "All fields": rate(True, False)}


def accepted_unseen() -> Rate:
    sums = Packet.objects.aggregate(unseen=Sum("unseen_count", default=0), fields=Sum("field_count", default=0))
    return Rate(sums["unseen"], sums["fields"])


def open_work() -> dict[str, int]:
    return Packet.objects.filter(OPEN).aggregate(packets=Count("pk"), doubts=Sum("doubt_count", default=0))


@dataclass
class Work:
    pages: int = 0
    decisions: int = 0
    corrections: int = 0
    blind_checks: int = 0
    confirmed: int = 0
    decided_at: list[datetime] = field(default_factory=list)

    @property
    def seconds_a_decision(self) -> float | None:
        gaps = [(b - a).total_seconds() for a, b in pairwise(self.decided_at) if b - a < _A_BREAK]
        return median(gaps) if gaps else None

    def add(self, action: str, at: datetime) -> None:
        self.decisions += action in _DECISIONS
        self.corrections += action in _DECISIONS[1:]
        self.blind_checks += action == "keyed blind"
        self.confirmed += action == "confirmed"
        self.decided_at += [at] * (action in _DECISIONS)


def throughput() -> tuple[dict[date, Work], dict[str, Work]]:
    """By day, newest first, and by person."""
    since = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(days=DAYS - 1)
    days: dict[date, Work] = defaultdict(Work)
    people: dict[str, Work] = defaultdict(Work)
    zone = timezone.get_current_timezone()
    events = Event.objects.filter(at__gte=since, action__in=(*_DECISIONS, "keyed blind", "confirmed")).order_by("at")
    for who, action, at in events.values_list("who", "action", "at").iterator():
        days[at.astimezone(zone).date()].add(action, at)
        people[who].add(action, at)
    for at, count in SourceFile.objects.filter(received_at__gte=since).values_list("received_at", "page_count"):
        days[at.astimezone(zone).date()].pages += count
    return dict(sorted(days.items(), reverse=True)), dict(sorted(people.items()))
