"""Deficiency letters that wait for the filer's reply."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Max, Q, QuerySet
from django.utils.timezone import localdate

from eiq.workspace.models import Docket, Event, Letter, Packet

_ASKED_BY = re.compile(
    r"(?:reply|respond|response)[^.]{0,40}?\b(?:by|before|than)\s+\[?(?:[a-z]+day,?\s+)?"
    r"([a-z]{3,9}\.?\s+\d{1,2}(?:st|nd|rd|th)?,?\s+\d{4}|\d{1,2}\s+[a-z]{3,9}\.?,?\s+\d{4}|\d{1,4}[-/]\d{1,2}[-/]\d{1,4})",
    re.IGNORECASE,
)
_WAYS_TO_WRITE_A_DAY = ("%b %d %Y", "%d %b %Y", "%m %d %Y", "%m %d %y", "%Y %m %d")


class Awaited(NamedTuple):
    packet_id: int
    written_on: date | None
    """None for a letter that was written elsewhere."""
    reply_by: date | None


def reply_date_in(letter: str) -> date | None:
    if not (match := _ASKED_BY.search(letter)):
        return None
    parts = " ".join(part[:3] if part.isalpha() else part for part in re.findall(r"\d+|[A-Za-z]{3,}", match[1]))
    for way in _WAYS_TO_WRITE_A_DAY:
        with suppress(ValueError):
            return datetime.strptime(parts, way).date()
    return None


def awaited(packets: QuerySet[Packet]) -> Iterator[Awaited]:
    """A letter is answered once pages come after it, the packet is confirmed, or the day of the reply is entered."""
    packets = packets.exclude(state=Packet.State.CONFIRMED)
    letters = {each.packet_id: each for each in Letter.objects.filter(packet__in=packets).defer("findings")}
    dated = Docket.objects.filter(Q(reply_by__isnull=False) | Q(answered_on__isnull=False), packet__in=packets)
    dockets = {each.packet_id: each for each in dated}
    arrivals = Event.objects.filter(action="received", packet__in=packets.filter(letter__isnull=False))
    last_arrival = dict(arrivals.values_list("packet").annotate(Max("at")))
    for pk in sorted({*letters, *dockets}):
        letter, docket = letters.get(pk), dockets.get(pk) or Docket()
        written_on = localdate(letter.at) if letter else None
        has_pages_since = letter and last_arrival.get(pk, letter.at) > letter.at
        if not has_pages_since and not (docket.answered_on and docket.answered_on >= (written_on or date.min)):
            days = (docket.reply_by, reply_date_in(letter.text) if letter else None)
            yield Awaited(pk, written_on, max(filter(None, days), default=None))
