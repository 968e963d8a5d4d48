"""What to ask before pages leave the tray, and sending pages back to it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.utils.text import capfirst
from rapidfuzz.distance import DamerauLevenshtein

from eiq.errors import NotAllowedError
from eiq.extract.readings import PageReading
from eiq.layouts.kinds import KINDS
from eiq.workspace.intake.companies import known_companies, other_company
from eiq.workspace.intake.grouping import bring_back_what_it_replaced, rearrange
from eiq.workspace.models import Inventory, Packet, Page
from eiq.workspace.review.packets.lifecycle import end_confirmation
from eiq.workspace.safekeeping.history import log, reviewing
from eiq.workspace.upkeep.pages.stored_readings import stand_alone
from eiq.workspace.upkeep.proposals import refresh

_MOST_OFFERED = 3


def site_and_year(rn: str, year: str) -> tuple[str, int]:
    if not rn.strip() or not year.strip():
        raise NotAllowedError("Give the RN and the year of the packet.")
    if not (site := KINDS["rn"].parse(rn)):
        raise NotAllowedError(f'"{rn}" is not {KINDS["rn"].described}.')
    if not (when := KINDS["year"].parse(year)):
        raise NotAllowedError(f'"{year}" is not a year.')
    return site, int(when)


def misgivings(pages: Sequence[Page], rn: str, year: int) -> list[str]:
    """What a person should know before these pages go to that packet. With none, there is nothing to ask."""
    known, packet = known_companies(rn), Packet.objects.filter(rn=rn, year=year).only("state").first()
    said = [] if packet else list(_of_a_new_packet(rn, year, known))
    if packet and not packet.is_open and any(page.kind in ("form", "unreadable") for page in pages):
        said.append(f"{rn} for {year} is {packet.state}. These pages would open it again, as a new version.")
    naming: dict[str, list[Page]] = defaultdict(list)
    for page in pages:
        reading = page.alone
        if (named := _rns_on(reading)) and rn not in named:
            naming[named[0]].append(page)
        if company := other_company(reading, known):
            naming[f"{company}, and {rn} is {known[0]}"].append(page)
    return said + [f"{_subject(own)} {what}." for what, own in naming.items()]


def _subject(pages: list[Page]) -> str:
    return f"{len(pages)} of the pages name" if pages[1:] else f"{capfirst(str(pages[0]))} names"


def _rns_on(reading: PageReading) -> list[str]:
    cell = reading.header.get("rn")
    read = (each.value for own in (cell.printed, cell.written) if own for each in own.candidates) if cell else ()
    return [*filter(None, map(KINDS["rn"].parse, read)), *reading.mentions]


def _of_a_new_packet(rn: str, year: int, known: list[str]) -> Iterator[str]:
    whose = f" ({known[0]})" if known else ""
    yield f"{rn}{whose} has no packet for {year}, so this would make a new one."
    if years := sorted(Packet.objects.filter(rn=rn).values_list("year", flat=True)):
        yield f"It has {'a packet' if len(years) == 1 else 'packets'} for {', '.join(map(str, years))}."
    sites = {*Inventory.objects.values_list("rn", flat=True), *Packet.objects.values_list("rn", flat=True)}
    if rn not in sites:
        yield "No site of that RN is known."
        for near in sorted(each for each in sites if DamerauLevenshtein.distance(rn, each) == 1)[:_MOST_OFFERED]:
            yield f"Did you mean {', '.join([near, *known_companies(near)[:1]])}?"


def send_back(packet_id: int, page_ids: Sequence[int], who: str, aside: bool = False) -> Packet:
    """To the tray, or aside. A decision stays if another copy of its page does. With its last page, the packet goes."""
    with reviewing(packet_id) as packet:
        pages = list(packet.pages.filter(pk__in=page_ids).select_related("file").order_by("-version", "pk"))
        if len(pages) != len(set(page_ids)):
            raise NotAllowedError("Someone has just moved some of those pages.")
        if packet.values.filter(page__in=page_ids, is_confirmed=True).exists():
            end_confirmation(packet, who, "pages that it was confirmed with were taken out")
        for page in pages:
            page.refresh_from_db(fields=["superseded"])
            bring_back_what_it_replaced(page)
            log(who, "set aside" if aside else "sent to the tray", page, old=str(packet))
            page.packet, page.position, page.superseded, page.set_aside = None, 0, False, aside
            page.guess, page.site_doubts = page.guess | {"sure": False}, []
            page.save(update_fields=["packet", "position", "superseded", "set_aside", "guess", "site_doubts"])
        stand_alone(page_ids)
        rearrange(packet)
        if packet.is_empty:
            end_confirmation(packet, who, "its last page was taken out")
        refresh(packet)
    return packet
