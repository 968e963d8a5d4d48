"""A batch is known by its label and its date of receipt."""

from collections.abc import Iterable
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from eiq.errors import NotAllowedError, printable
from eiq.workspace.models import Batch
from eiq.workspace.safekeeping.history import log

_LONGEST_LABEL = 200
_EARLIEST = date(1970, 1, 1)


def tidy_label(label: str) -> str:
    return printable(" ".join(label.split()))[:_LONGEST_LABEL]


def is_possible_day(day: date) -> bool:
    return _EARLIEST <= day <= timezone.localdate() + timedelta(1)  # it may be tomorrow where the user is


def batch_for(label: str, received_on: date | None, is_a_long_run: bool) -> Batch:
    """With no date it is today's. But a run that was stopped, and goes on tomorrow, must not split its box in two."""
    label, is_filling = tidy_label(label), is_a_long_run and not received_on
    if is_filling and (begun := Batch.objects.filter(label=label, is_filling=True).last()):
        return begun
    day = received_on or timezone.localdate()
    return Batch.objects.update_or_create({"is_filling": is_filling}, label=label, received_on=day)[0]


def close_batches(labels: Iterable[str]) -> None:
    for label in labels:
        Batch.objects.filter(label=tidy_label(label)).update(is_filling=False)


@transaction.atomic
def relabel(batch: Batch, label: str, received_on: date, who: str) -> Batch:
    if not (label := tidy_label(label)):
        raise NotAllowedError("Give the batch a label.")
    if Batch.objects.filter(label=label, received_on=received_on).exclude(pk=batch.pk).exists():
        raise NotAllowedError("Another batch has that label and date.")
    old, batch.label, batch.received_on = str(batch), label, received_on
    batch.save(update_fields=["label", "received_on"])
    log(who, "relabelled batch", old=old, new=str(batch))
    return batch
