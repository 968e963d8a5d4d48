"""Hands doubts out for the grid, so that two reviewers never get the same ones."""

from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from eiq.workspace.models import Claim, Value

_HELD_FOR = timedelta(minutes=10)


def free_for(who: str, doubts: QuerySet[Value]) -> QuerySet[Value]:
    others = Claim.objects.filter(at__gt=timezone.now() - _HELD_FOR).exclude(who=who)
    return doubts.exclude(pk__in=others.values("value"))


@transaction.atomic
def claim(who: str, value_ids: Sequence[int]) -> set[int]:
    """Gives up what this person held before. Gives those that no one else has taken meanwhile."""
    now = timezone.now()
    Claim.objects.filter(Q(who=who) | Q(at__lte=now - _HELD_FOR)).delete()
    still_there = Value.objects.filter(pk__in=value_ids).values_list("pk", flat=True)
    Claim.objects.bulk_create([Claim(value_id=pk, who=who, at=now) for pk in still_there], ignore_conflicts=True)
    return set(Claim.objects.filter(who=who).values_list("value", flat=True))
