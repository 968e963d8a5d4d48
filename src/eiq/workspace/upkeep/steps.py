"""Writes work that was planned with no lock held, in short transactions, so that other writers do not wait for it."""

import time
from collections.abc import Callable, Sequence

from django.db import transaction

from eiq.workspace.models import Packet
from eiq.workspace.safekeeping.history import locked

Step = Callable[[], bool]
"""Writes a part, and says whether it could write all of that."""

# SQLite keeps no queue: a writer that waits tries again every 100 ms.
_SECONDS_FOR_OTHER_WRITERS = 0.11


def write_in_steps(seen: Packet, steps: Sequence[Step], finish: Callable[[Packet, bool], None]) -> bool:
    """`finish` is told whether all was written. Says no if someone has changed the packet, and so taken over."""
    all_written = True
    for index, write in enumerate([*steps, None]):
        time.sleep(_SECONDS_FOR_OTHER_WRITERS * (0 < index < len(steps)))
        with transaction.atomic():
            packet = locked(seen.pk)
            if packet.merge_count != seen.merge_count + index or not packet.is_open:
                return False
            packet.merge_count += 1
            if write:
                all_written &= write()
            else:
                finish(packet, all_written)
            packet.count_doubts()
            packet.save()
    return True
