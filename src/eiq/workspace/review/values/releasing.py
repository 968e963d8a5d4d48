"""Releases the other suspects of a sum at the moment when a correction closes it.

Weighing a whole packet takes too long to come between one doubt and the next. So only the suspects near the correction
are weighed here, with everything else held as it stands. The whole packet is weighed afterwards, and has the last word.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cache

from django.db.models import Q, QuerySet

from eiq.reconcile.evidence.weighing import weigh
from eiq.reconcile.results import Field
from eiq.reconcile.submissions.totals import RATES, counted_as, number
from eiq.workspace.models import Packet, Value
from eiq.workspace.reference.circumstances import office_circumstances
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.upkeep.values.merging import propose

_MOST_SUSPECTS = 20


def release_suspects(packet: Packet, corrected: Value) -> None:
    values = packet.values.filter(role=Value.Role.FIELD, removed=False)
    table = Q(record=corrected.record, fin=corrected.fin, epn=corrected.epn, cin=corrected.cin)
    is_summed = corrected.record in ("emission", "totals") and corrected.field in RATES
    near = table | Q(record__in=("emission", "totals"), field=corrected.field) if is_summed else table
    in_doubt = values.filter(near, is_doubt=True, tier__lt=Value.ORDINARY_TIER, decided_by="").order_by(
        "tier", "position"
    )
    contaminants = code_tables()["contaminants"]

    @cache
    def pollutants(record: str, item: str) -> set[str]:
        return set(counted_as(item, contaminants)) if record == "emission" else {item}

    ids = [
        pk
        for pk, record, item, *owner in in_doubt.values_list("pk", "record", "item", "fin", "epn", "cin")
        if (record, *owner) == corrected.key[:4]
        or pollutants(record, item) & pollutants(corrected.record, corrected.item)
    ]
    suspects = Value.objects.in_bulk(ids[:_MOST_SUSPECTS])
    if not suspects:
        return
    held = [*values.filter(table), *values.filter(record="totals", field=corrected.field)]
    weighed = {value.pk: value for value in held} | suspects
    fields = {pk: value.proposal for pk, value in weighed.items()}
    rest = list(_summed(values.filter(record="emission", field=corrected.field), set(weighed))) if is_summed else []
    decided = {value.key: value.value for pk, value in weighed.items() if pk not in suspects}
    weigh([*fields.values(), *rest], contaminants, replace(office_circumstances(), decided=decided))
    for pk, value in suspects.items():
        field = fields[pk]
        if not (field.review or field.suspicion) and field.value == value.value:
            propose(value, field)
            value.save(update_fields=["stored_proposal", "is_doubt", "tier", "reason"])


def _summed(rates: QuerySet[Value], but: set[int]) -> Iterator[Field]:
    """One figure for each contaminant stands in for all the other paths."""
    sums: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for pk, item, rate, value in rates.values_list("pk", "item", "field", "value"):
        if pk not in but:
            sums[item, rate] += number(value) or 0
    for (item, rate), total in sums.items():
        yield Field(
            record="emission",
            item=item,
            field=rate,
            value=f"{total:f}",
            kind="number",
            exact=True,
            confidence=1,
            page=0,
        )
