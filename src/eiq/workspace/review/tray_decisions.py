"""A page in the tray has no values. Its decisions are kept with the line of history, for when that is undone."""

from typing import Any

from django.db.models import Q

from eiq.workspace.models import Page, Value
from eiq.workspace.upkeep.values.fresh_values import VALUES_TO_A_PAGE

Decisions = list[dict[str, Any]]


def decisions_on(page: Page) -> Decisions:
    return [dict(each) for each in page.values.filter(Q(decided_by__gt="") | Q(keyed_in=True)).values()]


def restore(decisions: Decisions, page: Page) -> None:
    """Under their old ids, by which earlier actions are undone. Some have stayed, on another copy of the page."""
    page.refresh_from_db(fields=["position", "confidential"])
    stayed = set(Value.objects.filter(pk__in=[each["id"] for each in decisions]).values_list("pk", flat=True))
    values = [Value(**each) for each in decisions if each["id"] not in stayed]
    for value in values:
        value.position = value.position % VALUES_TO_A_PAGE + page.position * VALUES_TO_A_PAGE
        value.confidential |= page.confidential
        value.is_confirmed = False  # that ended when the page left
    Value.objects.bulk_create(values)
