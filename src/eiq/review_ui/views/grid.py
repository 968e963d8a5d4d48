"""Doubts of one kind from many packets, side by side."""

from typing import Any

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from eiq.review_ui.access import needs, visible, who, whole_number
from eiq.review_ui.doubts import described
from eiq.review_ui.pictures import crop_address
from eiq.review_ui.progress import own_edits
from eiq.workspace.models import OPEN, Packet, Value
from eiq.workspace.review.values import claims

_COLUMNS, _ROWS = 4, 3
_CELLS = _COLUMNS * _ROWS
_LONG_SPOT = 0.22
"""A spot wider than this share of its page gets two columns."""
_OF_THE_GRID, _MOST_TO_UNDO = "grid-", 200
# The reasons that a crop can answer. The others need the page, or another page.
_KINDS = {
    "unsure-writing": "Handwriting",
    "unsure-print": "Print",
    "arithmetic-fails": "Sum fails",
    "arithmetic-differs": "Sum suggests another",
    "no-point": "No point",
    "point-supplied": "Point supplied",
    "none-chosen": "No choice",
    "faint-point": "Faint point",
    "odd-places": "A place short",
    "extra-place": "A place more",
    "crossed": "Struck only",
    "dash": "Dash",
    "circled": "Circled",
    "scribble": "Scribble",
    "near-tie": "Two codes fit",
    "unknown-code": "Unknown code",
    "wrong-kind": "Wrong kind",
    "differs-from-prior": "Differs from last year",
    "differs-from-next-year": "Differs from next year",
}


@needs("review")
def grid(request: HttpRequest) -> HttpResponse:
    in_open_packets = Value.objects.filter(packet__in=Packet.objects.filter(OPEN).values("pk"))
    every = visible(request, in_open_packets).filter(is_doubt=True, role=Value.Role.FIELD, sign="")
    doubts = claims.free_for(who(request), every)
    counts = dict(doubts.filter(reason__in=_KINDS).values_list("reason").annotate(Count("pk")))
    kinds = [(code, title, counts[code]) for code, title in _KINDS.items() if code in counts]
    reason = request.GET.get("reason", "")
    if reason not in counts:
        reason = kinds[0][0] if kinds else ""
    skipped = whole_number(request.GET.get("skipped"), 0) * (reason == request.GET.get("reason"))
    skipped *= skipped < counts.get(reason, 0)
    # Equal readings stand together, so that the odd one out catches the eye.
    alike = doubts.filter(reason=reason).order_by("value", "pk").values_list("pk", flat=True)
    ids = list(alike[skipped : skipped + 2 * _CELLS]) if reason else []
    loaded = (
        Value.objects.select_related("page", "packet").defer("page__stored_reading", "packet__findings").in_bulk(ids)
    )
    values = [loaded[pk] for pk in ids if pk in loaded]
    count = _fitting(values)
    own = claims.claim(who(request), [value.pk for value in values[:count]])
    if count and not own:  # a colleague came at the same moment
        return redirect(request.get_full_path())
    from_the_grid = own_edits(request).filter(token__startswith=_OF_THE_GRID, packet__in=Packet.objects.filter(OPEN))
    context = {
        "kinds": kinds,
        "reason": reason,
        "skipped": skipped,
        "cells": [_cell(value) for value in values[:count] if value.pk in own],
        "undoable": " ".join(f"{edit.packet_id}:{edit.event_id}" for edit in from_the_grid[:_MOST_TO_UNDO]),
        "with_others": not kinds and every.filter(reason__in=_KINDS).exists(),
        "weighing": Packet.objects.filter(OPEN, due__gt=Packet.Due.NOTHING).count(),
        "ahead": " ".join(crop_address(value, _shape(value)) for value in values[count : count + _CELLS]),
    }
    return render(request, "grid.html", context)


def _shape(value: Value) -> str:
    left, _, right, _ = value.stored_proposal.get("box") or (0, 0, 0, 0)
    return "long-cell" if right - left > _LONG_SPOT or len(value.value) > 20 else "cell"


def _fitting(values: list[Value]) -> int:
    used = 0
    for index, value in enumerate(values):
        columns = 1 + (_shape(value) == "long-cell")
        used += columns + (used % _COLUMNS + columns > _COLUMNS)
        if used > _CELLS:
            return index
    return len(values)


def _cell(value: Value) -> dict[str, Any]:
    shown = described(value)
    # The tab says all there is to say of a plain doubt.
    is_plain = len(shown["reasons"]) == 1 and value.reason in ("unsure-writing", "unsure-print")
    why = "" if is_plain else " ".join(shown["reasons"])
    return shown | {
        "packet": value.packet,
        "shape": _shape(value),
        "crop": crop_address(value, _shape(value)),
        "why": f'It reads as "{value.value}", which is hard to believe.' if shown["is_junk"] else why,
    }
