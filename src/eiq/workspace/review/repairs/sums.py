"""The sums that a page's figures are part of. The screen adds the page's own terms as they are typed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from eiq.reconcile.submissions.totals import RATES, counted_as, number
from eiq.workspace.models import Page, Value
from eiq.workspace.reference.code_lists import code_tables

_MOST_NAMED = 30


class Term(NamedTuple):
    value_id: int
    page_id: int
    name: str
    value: str


@dataclass
class CriteriaSum:
    pollutant: str
    rate: str
    total: Term | None = None
    """What the filer gives as the site's total."""
    here: list[int] = field(default_factory=list)
    """The ids of the page's own terms."""
    elsewhere: list[Term] = field(default_factory=list)
    """The first few of the other pages' terms that are not zero."""
    rest: Decimal = Decimal(0)
    """What the others come to."""


def criteria_sums(page: Page, values: QuerySet[Value]) -> list[CriteriaSum]:
    """`values` are the packet's."""
    contaminants = code_tables()["contaminants"]
    rates = values.filter(role=Value.Role.FIELD, record__in=("emission", "totals"), field__in=RATES)
    sums: dict[tuple[str, str], CriteriaSum] = {}

    def pollutants(record: str, item: str) -> Sequence[str]:
        return counted_as(item, contaminants) if record == "emission" else [item]

    for pk, record, item, rate in rates.filter(page=page).values_list("pk", "record", "item", "field"):
        for pollutant in pollutants(record, item):
            own = sums.setdefault((pollutant, rate), CriteriaSum(pollutant, rate))
            own.here += [pk] * (record == "emission")
    for term, record, item, rate in _terms(rates, page) if sums else ():
        for own in filter(None, (sums.get((pollutant, rate)) for pollutant in pollutants(record, item))):
            if record == "totals":
                own.total = term
            elif len(own.elsewhere) < _MOST_NAMED:
                own.elsewhere += [term] * bool(number(term.value))
            else:
                own.rest += number(term.value) or 0
    return list(sums.values())


def _terms(rates: QuerySet[Value], page: Page) -> Iterator[tuple[Term, str, str, str]]:
    others = rates.filter(record="emission", removed=False).exclude(page=page).exclude(value__in=("", "0", "0.0000"))
    columns = ("pk", "page", "record", "fin", "epn", "item", "field", "value")
    for own in (rates.filter(record="totals"), others):
        for pk, page_id, record, fin, epn, item, rate, value in own.order_by("position").values_list(*columns):
            yield Term(pk, page_id, f"{fin} / {epn}, {item}" if fin else item, value), record, item, rate
