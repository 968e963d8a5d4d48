"""Keeps a packet's values in line with its pages, the other years and the reviewers' decisions.

A small packet is paired and reconciled at once, under its lock. A large one is marked as due, worked out with no lock
held, and written in short transactions. It cannot be confirmed while anything is due, so stopping halfway does no harm.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial

from django.db import transaction
from django.db.models import Q

from eiq.reconcile.evidence.weighing import weigh
from eiq.reconcile.packets import no_cycle_collection
from eiq.reconcile.records import Key
from eiq.workspace.models import Packet, Page, Value
from eiq.workspace.reference.circumstances import office_circumstances
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.reference.next_year import next_years_print, tell_year_before
from eiq.workspace.upkeep.confidentiality import follow_packet
from eiq.workspace.upkeep.pages.pairing import Pairing, plan_pairing
from eiq.workspace.upkeep.pages.pairing_task import Paired, pair_together
from eiq.workspace.upkeep.steps import write_in_steps
from eiq.workspace.upkeep.values.fresh_values import fresh_values
from eiq.workspace.upkeep.values.merging import Merge, propose

MOST_PAGES_AT_ONCE = 12
_OWNER = ("record", "fin", "epn", "cin")


def refresh(packet: Packet) -> None:
    """Reconciles it again, after pairing it if that is due. The caller holds its lock."""
    packet.merge_count += 1
    packet.due = max(packet.due, Packet.Due.RECONCILING)
    if packet.pages.filter(superseded=False, position__gt=MOST_PAGES_AT_ONCE).exists():
        transaction.on_commit(partial(do_what_is_due, packet.pk))
        return
    if packet.due == Packet.Due.PAIRING:
        pairing = plan_pairing(packet)
        for write in pairing.steps(pair_together(pairing.task)):
            write()
        packet.due = Packet.Due.RECONCILING
    for write in _planned(packet).steps():
        write()
    _finish(packet, packet.due)
    packet.due = Packet.Due.NOTHING


def pair_later(packet: Packet) -> None:
    """After a change in its pages, last year's records or the layouts. The caller holds the packet's lock."""
    packet.merge_count += 1
    packet.due = Packet.Due.PAIRING


def weigh_later(packet: Packet) -> None:
    """After a change that may close a sum or break one. The caller holds the packet's lock."""
    packet.due = max(packet.due, Packet.Due.WEIGHING)


def refresh_renamed(packet: Packet, name: Value, names: Collection[str]) -> None:
    """After a person has said which row, FIN, EPN or CIN something is. `names` are the old and the new."""
    if name.field == "item":
        refresh_renamed_row(packet, name.key, names)
    else:
        refresh(packet)


def refresh_renamed_row(packet: Packet, row: Key, items: Collection[str]) -> None:
    """Does only that row again, under its old and new names, which is quick in a packet of any size."""
    table = Q(**dict(zip(_OWNER, row, strict=False)))
    pages = _by_position(packet.pages.filter(superseded=False, pk__in=packet.values.filter(table).values("page")))
    fresh = [value for value in fresh_values(packet, pages, table) if value.key[:4] == row[:4] and value.item in items]
    merge = Merge(list(packet.values.filter(table, item__in=items)))
    merge.take(fresh, pages.values())
    for write in merge.steps():
        write()
    packet.merge_count += 1
    weigh_later(packet)


def name_packet(packet: Packet) -> None:
    site = dict(packet.values.filter(record="site", field__in=("account", "company")).values_list("field", "value"))
    packet.account, packet.company = site.get("account", ""), site.get("company", "")


@no_cycle_collection()
def do_what_is_due(packet_id: int) -> None:
    """One round, with no lock held. What reviewers decide meanwhile leaves another round due."""
    seen = Packet.objects.get(pk=packet_id)
    if seen.due == Packet.Due.PAIRING and seen.is_open:
        pairing = plan_pairing(seen)
        save_pairing(pairing, pair_together(pairing.task))
        seen = Packet.objects.get(pk=packet_id)
    if seen.due in (Packet.Due.NOTHING, Packet.Due.PAIRING) or not seen.is_open:
        return
    steps = list(_planned(seen).steps())

    def finish(packet: Packet, all_written: bool) -> None:
        _finish(packet, seen.due)
        undisturbed = packet.revision == seen.revision
        packet.due = Packet.Due.NOTHING if undisturbed else Packet.Due.WEIGHING if all_written else seen.due
        packet.revision += bool(steps)

    write_in_steps(seen, steps, finish)


def save_pairing(pairing: Pairing, outcome: dict[int, Paired]) -> bool:
    """Leaves the packet due to be reconciled. Says no if it has changed since the pairing was planned."""

    def finish(packet: Packet, _: bool) -> None:
        packet.due = Packet.Due.RECONCILING

    return write_in_steps(pairing.packet, list(pairing.steps(outcome)), finish)


def _finish(packet: Packet, done: int) -> None:
    if done == Packet.Due.RECONCILING:
        name_packet(packet)
        follow_packet(packet)
        tell_year_before(packet)


def _by_position(pages: Iterable[Page]) -> dict[int, Page]:
    return {page.position: page for page in sorted(pages, key=lambda page: page.position)}


def _planned(packet: Packet) -> Merge:
    merge = Merge(list(packet.values.order_by("position")))
    if packet.due == Packet.Due.RECONCILING:
        pages = _by_position(packet.pages.filter(superseded=False))
        merge.take(fresh_values(packet, pages), pages.values())
    on_paper = [value for value in merge.values if value.role == Value.Role.FIELD and not value.removed]
    decided = {value.key: value.value for value in on_paper if value.decided_by or value.keyed_in}
    printed = next_years_print(packet, on_paper)
    if packet.due == Packet.Due.WEIGHING or decided or printed:
        fields = [value.proposal for value in on_paper]
        circumstances = replace(office_circumstances(), decided=decided, printed_next_year=printed)
        weigh(fields, code_tables()["contaminants"], circumstances)
        for value, field in zip(on_paper, fields, strict=True):
            if field.key not in decided:
                propose(value, field)
    return merge
