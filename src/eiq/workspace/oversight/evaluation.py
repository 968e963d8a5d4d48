"""Scores the reader against the agency's own records. It changes nothing in the workspace."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from eiq.extract.fields.packet import PacketPage, expected_in
from eiq.extract.readings import PageReading
from eiq.extract.workers.jobs import outcome_of
from eiq.extract.workers.pool import Workers
from eiq.extract.workers.tasks import PacketTask, PageTask, pair_again, read_one
from eiq.layouts.kinds import KINDS
from eiq.reconcile.packets import reconcile_packet
from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.results import Field
from eiq.workspace.models import Inventory, Packet, Page, Record, Value
from eiq.workspace.reference.circumstances import office_circumstances
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.reference.last_year import last_year
from eiq.workspace.reference.layouts import layout_folders
from eiq.workspace.safekeeping.originals import source_of
from eiq.workspace.upkeep.pages.pairing import GAP, as_scanned

CLASSES = ("print", "written numbers", "written text", "all fields")


class _Truth(NamedTuple):
    value: str
    verified: bool
    """It is more than the reader's own word."""
    page: int | None = None
    confidential: bool = False


class SilentError(NamedTuple):
    packet: str
    page: str
    key: Key
    read: str
    truth: str


@dataclass
class Evaluation:
    packets: int = 0
    counts: dict[str, Counter[str]] = field(default_factory=lambda: {name: Counter() for name in CLASSES})
    """By class: fields, right, to_review, silent_errors, and unverified."""
    silent_errors: list[SilentError] = field(default_factory=list)


def with_truth(year: int | None) -> QuerySet[Packet]:
    """Packets that were confirmed here, or whose own year's records were loaded from a file."""
    loaded = Inventory.objects.filter(rn=OuterRef("rn"), year=OuterRef("year"), confirmed_by="")
    packets = Packet.objects.filter(Q(state=Packet.State.CONFIRMED) | Exists(loaded)).only("rn", "year", "state")
    return (packets.filter(year=year) if year else packets).order_by("year", "rn")


def evaluate(packets: Iterable[Packet], error_rate: float, workers: Workers | None = None) -> Evaluation:
    """The reader gets last year's records, and nothing that a reviewer has said of the values.

    With `workers` the scans are read again; otherwise the stored readings are used.
    """
    evaluation = Evaluation()
    for packet in packets:
        pages = list(packet.pages.filter(superseded=False).select_related("file").order_by("position"))
        records = last_year(packet.rn, packet.year).records
        read = _read_again(pages, records, workers) if workers else (page.reading for page in pages)
        readings = {page.position: reading for page, reading in zip(pages, read, strict=True)}
        fields, doubts = reconcile_packet(
            readings, records, code_tables(), replace(office_circumstances(), error_rate=error_rate)
        )
        whole_pages = {number for number, reasons in doubts.items() if reasons}
        whole_pages |= {page.position for page in pages if page.site_doubts}
        _score(evaluation, packet, fields, whole_pages, {page.position: page for page in pages})
        evaluation.packets += 1
    return evaluation


def _read_again(pages: Sequence[Page], records: Mapping[Key, str] | None, workers: Workers) -> list[PageReading]:
    tasks = ((page, PageTask(source_of(page.file), page.index)) for page in pages)
    seen = {page: outcome_of(future, page.index) for page, future in workers.each(read_one, tasks)}
    in_order = list(as_scanned(pages))
    own = [PacketPage(seen[page].reading, seen[page].sheet) if page else GAP for page in in_order]
    paired = pair_again(PacketTask(own, tuple(layout_folders()), expected_in(records)))
    readings = {page: paired.get(index, own[index].alone) for index, page in enumerate(in_order)}
    return [readings[page] for page in pages]


def _score(
    evaluation: Evaluation, packet: Packet, fields: list[Field], whole_pages: set[int], pages: Mapping[int, Page]
) -> None:
    # What was not read at all is noticed where a mark or a row on its page is put to review.
    noticed = {each.page for each in fields if each.mark == "stray" or any(why.about for why in each.reasons)}
    for key, read, truth in _pairs(packet, {each.key: each for each in fields if each.mark != "stray"}):
        kind, number = KINDS[read.kind] if read else kind_of(key.record, key.field), read.page if read else truth.page
        value = read.value if read else ""
        right = kind.same(value, truth.value)
        to_review = number in whole_pages or (read.review if read else number in noticed)
        silent = not right and not to_review
        name = CLASSES[0] if read and read.written is None else CLASSES[1] if kind.numeric else CLASSES[2]
        for counts in (evaluation.counts[name], evaluation.counts[CLASSES[-1]]):
            counts.update(fields=1, right=int(right), to_review=int(to_review), silent_errors=int(silent))
            counts.update(unverified=int(not to_review and not truth.verified))
        if silent:
            page = pages.get(number or 0)
            told = ("confidential",) * 2 if truth.confidential or (page and page.confidential) else (value, truth.value)
            evaluation.silent_errors.append(SilentError(str(packet), str(page or ""), key, *told))


def _pairs(packet: Packet, read: dict[Key, Field]) -> Iterator[tuple[Key, Field | None, _Truth]]:
    if packet.state == Packet.State.CONFIRMED:
        columns = ("value", "removed", "decided_by", "blind_check", "page__position", "confidential")
        for row in packet.values.filter(role=Value.Role.FIELD).values_list(*Key._fields, *columns):
            key, (value, removed, decided_by, blind_check, page, confidential) = Key._make(row[:6]), row[6:]
            truth = _Truth("" if removed else value, bool(decided_by or blind_check), page, confidential)
            if key in read or truth.value:
                yield key, read.pop(key, None), truth
        yield from ((key, each, _Truth("", True)) for key, each in read.items() if each.value)
        return
    # Records do not say what stood on the paper, so only what was read, and is of a sort that they hold, is scored.
    stored = Record.objects.filter(inventory__rn=packet.rn, inventory__year=packet.year)
    rows = stored.values_list(*Key._fields, "value", "confidential")
    loaded = {Key._make(row[:6]): _Truth(row[6], True, None, row[7]) for row in rows}
    sorts = {(key.record, key.field) for key in loaded}
    for key, each in read.items():
        truth = loaded.get(key, _Truth("", True))
        is_carried = not each.value and truth.value == each.prior
        if (key.record, key.field) in sorts and not is_carried:
            yield key, each, truth
