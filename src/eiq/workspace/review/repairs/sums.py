"""The sums that a page's figures are part of. The screen adds the page's own terms as they are typed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, QuerySet

from eiq.reconcile.submissions.totals import RATES, counted_as, number
from eiq.workspace.models import Page, Value
from eiq.workspace.reference.code_lists import code_tables

_MOST_NAMED = 30
_RATES = Q(role=Value.Role.FIELD, record__in=("emission", "totals"), field__in=RATES)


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


def criteria_sums(page: Page, with_confidential: bool) -> list[CriteriaSum]:
    """There are none for someone who may not see all of their terms."""
    contaminants = code_tables()["contaminants"]
    rates = Value.objects.filter(_RATES, packet=page.packet_id or 0)
    sums: dict[tuple[str, str], CriteriaSum] = {}

    def pollutants(record: str, item: str) -> Sequence[str]:
        return counted_as(item, contaminants) if record == "emission" else [item]

    for pk, record, item, rate in page.values.filter(_RATES).values_list("pk", "record", "item", "field"):
        for pollutant in pollutants(record, item):
            own = sums.setdefault((pollutant, rate), CriteriaSum(pollutant, rate))
            own.here += [pk] * (record == "emission")
    for term, record, item, rate, is_confidential in _terms(rates, page) if sums else ():
        if is_confidential and not with_confidential:
            return []
        for own in filter(None, (sums.get((pollutant, rate)) for pollutant in pollutants(record, item))):
            if record == "totals":
                own.total = term
            elif len(own.elsewhere) < _MOST_NAMED:
                own.elsewhere += [term] * bool(number(term.value))
            else:
                own.rest += number(term.value) or 0
    return list(sums.values())


def _terms(rates: QuerySet[Value], page: Page) -> Iterator[tuple[Term, str, str, str, bool]]:
    """The totals, the other pages' rates that are not zero, and whatever is confidential."""
    of_no_account = Q(page=page) | Q(removed=True) | Q(value__in=("", "0", "0.0000"))
    wanted = rates.exclude(Q(record="emission", confidential=False) & of_no_account).order_by("position")
    columns = ("pk", "page", "record", "fin", "epn", "item", "field", "value", "removed", "confidential")
    for pk, page_id, record, fin, epn, item, rate, value, removed, is_confidential in wanted.values_list(*columns):
        counted = "" if removed or (record == "emission" and page_id == page.pk) else value
        yield Term(pk, page_id, f"{fin} / {epn}, {item}" if fin else item, counted), record, item, rate, is_confidential
