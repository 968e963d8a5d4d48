"""What a supervisor watches: the measured error rate, the share accepted unseen, and the work done."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from math import sqrt
from statistics import median

from django.db.models import Count, Exists, OuterRef, Q, Sum
from django.utils import timezone

from eiq.workspace.models import OPEN, BlindCheck, Event, Packet, SourceFile

DAYS = 14
BY_HAND = "Written by the filer"
_Z_FOR_95 = 1.96
_DECISIONS = ("accepted", "corrected", "removed row")
_DECISIONS_TIMED = 500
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
    seconds_a_decision: float | None = None

    def add(self, action: str, count: int) -> None:
        self.decisions += count * (action in _DECISIONS)
        self.corrections += count * (action in _DECISIONS[1:])
        self.blind_checks += count * (action == "keyed blind")
        self.confirmed += count * (action == "confirmed")


def throughput() -> tuple[dict[date, Work], dict[str, Work]]:
    """By day, newest first, and by person."""
    today = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0)
    days: dict[date, Work] = defaultdict(Work)
    people: dict[str, Work] = defaultdict(Work)
    for back in range(DAYS):
        start, end = today - timedelta(back), today - timedelta(back - 1)
        events = Event.objects.filter(at__gte=start, at__lt=end, action__in=(*_DECISIONS, "keyed blind", "confirmed"))
        again = Event.objects.filter(packet=OuterRef("packet"), action="confirmed", pk__gt=OuterRef("pk"))
        events = events.filter(~Q(action="confirmed") | ~Exists(again))  # a packet counts once
        for who, action, count in events.values_list("who", "action").annotate(Count("pk")):
            days[start.date()].add(action, count)
            people[who].add(action, count)
        files = SourceFile.objects.filter(received_at__gte=start, received_at__lt=end)
        if pages := files.aggregate(pages=Sum("page_count"))["pages"]:
            days[start.date()].pages = pages
    for who, work in people.items():
        decided = Event.objects.filter(at__gte=start, who=who, action__in=_DECISIONS).order_by("-at")
        decided = decided.filter(to_undo__isnull=False)  # of an action's many lines, one says how to undo it
        gaps = [later - at for later, at in pairwise(decided.values_list("at", flat=True)[:_DECISIONS_TIMED])]
        seconds = [gap.total_seconds() for gap in gaps if gap < _A_BREAK]
        work.seconds_a_decision = median(seconds) if seconds else None
    return dict(days), dict(sorted(people.items()))
