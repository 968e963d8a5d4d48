"""Brings many packets up to date. Workers pair them, while this process stores and reconciles.

A packet with a fault is left behind, for `catch_up_all` to report.
"""

from collections.abc import Iterable
from concurrent.futures import Future

from eiq.extract.workers.pool import Workers
from eiq.extract.workers.process import GaveUpError
from eiq.workspace.models import OPEN, Packet
from eiq.workspace.upkeep.catching_up import sparing_the_rest, up_to_date
from eiq.workspace.upkeep.pages.pairing import Pairing, plan_pairing
from eiq.workspace.upkeep.pages.pairing_task import Paired, pair_together
from eiq.workspace.upkeep.proposals import save_pairing


class Backlog:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._under_way: dict[int, tuple[Pairing, Future[dict[int, Paired]]]] = {}

    def __contains__(self, packet_id: int) -> bool:
        return packet_id in self._under_way

    def add(self, packet_id: int) -> None:
        """A packet that changes while it is under way is begun again when it comes back."""
        if packet_id not in self:
            self._begin(packet_id)
        while len(self._under_way) >= self._workers.room:
            self._end(next(iter(self._under_way)))

    def collect(self) -> None:
        """Those that have come back. It waits for none."""
        for packet_id in [packet_id for packet_id, (_, future) in self._under_way.items() if future.done()]:
            self._end(packet_id)

    def finish(self) -> None:
        while self._under_way:
            self._end(next(iter(self._under_way)))

    @sparing_the_rest()
    def _begin(self, packet_id: int) -> None:
        packet = Packet.objects.filter(OPEN, pk=packet_id, due=Packet.Due.PAIRING).first()
        if packet and (pairing := plan_pairing(packet)).page_ids:
            self._under_way[packet_id] = pairing, self._workers.submit(pair_together, pairing.task)
        else:
            up_to_date(packet_id)

    @sparing_the_rest()
    def _end(self, packet_id: int) -> None:
        pairing, future = self._under_way.pop(packet_id)
        try:
            outcome = future.result()
        except GaveUpError:  # the time limit is for one page, and must not decide how a large packet reads
            outcome = pair_together(pairing.task)
        if save_pairing(pairing, outcome):
            up_to_date(packet_id)
        else:
            self._begin(packet_id)


def bring_up_to_date(packet_ids: Iterable[int], workers: Workers) -> None:
    backlog = Backlog(workers)
    for packet_id in list(packet_ids):
        backlog.add(packet_id)
    backlog.finish()
