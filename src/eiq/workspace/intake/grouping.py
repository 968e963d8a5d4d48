"""Puts pages into packets by RN and year, keeps them in order, and tells revised pages from repeated ones."""

from collections import Counter
from collections.abc import Sequence

from django.db.models import F

from eiq.layouts.kinds import KINDS
from eiq.reconcile.records import Key
from eiq.workspace.models import Packet, Page, Value, Version
from eiq.workspace.safekeeping.history import changing, log
from eiq.workspace.upkeep.proposals import VALUES_TO_A_PAGE, refresh

_PAGES_TO_A_QUERY = 500
_SURE = 0.95


def place(pages: Sequence[Page], rn: str, year: int, who: str) -> Packet:
    with changing(Packet.objects.get_or_create(rn=rn, year=year)[0].pk) as packet:
        numbers = set(packet.pages.filter(superseded=False).values_list("printed_number", flat=True))
        revised = [old for page in pages if page.printed_number in numbers for old in _revised_by(page, packet)]
        if revised or (not packet.is_open and any(page.kind in ("form", "unreadable") for page in pages)):
            _new_version(packet, who)
        Page.objects.filter(pk__in=[page.pk for page in revised]).update(superseded=True)
        for page in pages:
            page.packet, page.version, page.set_aside, page.superseded = packet, packet.version, False, False
        for start in range(0, len(pages), _PAGES_TO_A_QUERY):
            ids = [page.pk for page in pages[start : start + _PAGES_TO_A_QUERY]]
            Page.objects.filter(pk__in=ids).update(
                packet=packet, version=packet.version, set_aside=False, superseded=False
            )
            Value.objects.filter(page__in=ids).update(packet=packet)
        for file, count in Counter(page.file for page in pages).items():
            log(who, "received", packet, note=f"{count} of the pages of {file.name}")
        rearrange(packet)
    return packet


def rearrange(packet: Packet) -> None:
    """Orders the pages by their printed numbers, and reconciles. A page without one stays behind its neighbour."""
    own = packet.pages.filter(superseded=False).only("packet", "file", "index", "printed_number", "position")
    pages, number, order, moved = list(own.order_by("file", "index")), 0, {}, []
    for before, page in zip([None, *pages], pages, strict=False):
        number = page.printed_number or (number if before and before.file_id == page.file_id else 10**6)
        order[page] = (number, page.file_id, page.index)
    for position, page in enumerate(sorted(pages, key=lambda page: order[page]), 1):
        if page.position != position:
            if page.position:  # a page that is new has no values yet
                page.values.update(position=F("position") % VALUES_TO_A_PAGE + position * VALUES_TO_A_PAGE)
            page.position = position
            moved.append(page)
    Page.objects.bulk_update(moved, ["position"], batch_size=100)
    if packet.is_open:
        refresh(packet)


def _revised_by(page: Page, packet: Packet) -> list[Page]:
    """Earlier copies of this page that it replaces. While a packet is open, a copy that says the same replaces none."""
    if page.kind != "form" or not page.printed_number:
        return []
    copies = packet.pages.filter(printed_number=page.printed_number, superseded=False).exclude(file=page.file)
    says = _says(page)
    same_matter = [old for old in copies if old.kind == "unreadable" or _subject(old) == _subject(page)]
    return [old for old in same_matter if not packet.is_open or old.kind != "form" or _differ(_says(old), says)]


def _subject(page: Page) -> tuple[list[str], dict[str, str]]:
    reading = page.reading
    keys = reading.end.keys
    return reading.sections, {
        name: printed.best for name in ("fin", "epn") if name in keys and (printed := keys[name].printed)
    }


def _says(page: Page) -> list[str | None]:
    """What is written in each field. None stands for writing that is hard to read."""
    return [
        ""
        if not cell.written
        else KINDS[cell.kind].comparable(cell.written.best)
        if cell.written.confidence > _SURE
        else None
        for group in page.reading.groups
        for cell in group.cells
    ]


def _differ(old: list[str | None], new: list[str | None]) -> bool:
    return len(old) != len(new) or any(
        a != b and (None not in (a, b) or "" in (a, b)) for a, b in zip(old, new, strict=True)
    )


def _new_version(packet: Packet, who: str) -> None:
    values = packet.values.filter(role=Value.Role.FIELD, removed=False).values_list(*Key._fields, "value")
    Version.objects.create(packet=packet, number=packet.version, values=list(values))
    log(who, "new version", packet, old=str(packet.version), new=str(packet.version + 1))
    packet.version += 1
    packet.state = Packet.State.RECEIVED
