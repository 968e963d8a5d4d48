"""Notes what an action changes, so that it can be undone, and makes sure that a repeated request acts once."""

from collections.abc import Callable
from typing import Any

from django.db import transaction

from eiq.workspace.models import Edit, Event, Page, Value
from eiq.workspace.safekeeping.history import locked, log

DECIDED = ("value", "is_doubt", "removed", "decided_by", "lot")
# Few actions change these, so they are kept only where they do.
RESHAPED = ("stored_proposal", "reason", "sign", "tier", "keyed_in", "page_id", "position", "item", "confidential")

PageChange = tuple[dict[str, Any], dict[str, Any]]
"""What to put back on a page, and what must still hold of it for that to be done."""


class Journal:
    def __init__(self, who: str) -> None:
        self.who = who
        self._before: dict[int, tuple[Value, dict[str, Any]]] = {}
        self._added: list[int] = []

    def keep(self, value: Value, **more: Any) -> None:
        """Before it is changed."""
        state = {name: getattr(value, name) for name in (*DECIDED, *RESHAPED)}
        self._before[value.pk] = value, self._before.get(value.pk, (value, state))[1] | more

    def added(self, value: Value) -> None:
        self._added.append(value.pk)

    def close(self, action: str, about: Value | Page, page: PageChange | None = None, **line: Any) -> Event:
        """Writes the action's line of history, and puts it on the person's undo stack."""
        values = [
            {name: was for name, was in before.items() if name not in RESHAPED or was != getattr(value, name)}
            | {"id": value.pk, "became": value.value, "by": value.decided_by}
            for value, before in self._before.values()
        ]
        to_undo = {"values": values, "added": self._added, "page": page}
        event = log(self.who, action, about, to_undo=to_undo, **line)
        if event.packet_id:
            Edit.objects.create(packet_id=event.packet_id, event=event, who=self.who)
        return event


def once(packet_id: int, who: str, token: str, act: Callable[[], object]) -> Event | None:
    """Gives the action's line. If its answer was lost and the browser asks again, it is not done again."""
    with transaction.atomic():
        locked(packet_id)
        own = Edit.objects.filter(packet=packet_id, who=who).select_related("event").order_by("pk")
        if token and (done := own.filter(token=token).first()):
            return done.event
        before = own.values_list("pk", flat=True).last() or 0
        act()
        if (edit := own.filter(pk__gt=before).last()) and token:
            edit.token = token
            edit.save(update_fields=["token"])
        return edit.event if edit else None
