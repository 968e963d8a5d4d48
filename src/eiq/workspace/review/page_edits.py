"""What a person can do to a whole page: turn it, say what it is, move it, or set it aside."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from eiq.errors import NotAllowedError
from eiq.layouts.kinds import KINDS
from eiq.workspace.intake.grouping import place, rearrange
from eiq.workspace.intake.rereading import read_again
from eiq.workspace.models import Event, Packet, Page
from eiq.workspace.reference.outlines import outlines
from eiq.workspace.review import tray_decisions
from eiq.workspace.review.journal import Journal
from eiq.workspace.review.packets.lifecycle import end_confirmation
from eiq.workspace.safekeeping.history import OvertakenError, log, reviewing
from eiq.workspace.upkeep.catching_up import refresh_open
from eiq.workspace.upkeep.confidentiality import close_what_quotes, follow_packet
from eiq.workspace.upkeep.proposals import refresh

MOVED = "moved page"
NOT_FORMS = {"attachment": "An attachment", "blank": "A blank page"}


def turn(page: Page, quarters: int, who: str) -> None:
    """Anticlockwise."""

    def change() -> None:
        page.hints["quarter_turns"] = (round(page.rotation / 90) + quarters) % 4
        if page.hints.get("kind"):
            page.rotation += 90 * quarters
        read_again(page, was_turned=True)

    _read_with(page, change, who, "turned page", f"{90 * quarters % 360} degrees anticlockwise")


def set_form(page: Page, choice: str, who: str) -> None:
    """`choice` is a key of NOT_FORMS, an outline's name, or empty to let eiq decide again."""
    if choice and choice not in NOT_FORMS and choice not in outlines():
        raise NotAllowedError("Choose what the page is.")

    def change() -> None:
        page.hints = {name: hint for name, hint in page.hints.items() if name == "quarter_turns"}
        if choice in NOT_FORMS:
            page.hints["kind"] = choice
        elif choice:
            page.hints |= dict(zip(("form", "section"), choice.split("/"), strict=False))
        read_again(page, was_turned=False)

    _read_with(page, change, who, "changed form", choice or "as read")


def mark_confidential(page: Page, confidential: bool, who: str) -> None:
    """For a mark that the reader missed, or saw where there is none."""
    with _in_its_packet(page):
        was = {"confidential": page.confidential, "inherited": page.inherited}
        _restrict(page, confidential, inherited=False)
        became = {"confidential": confidential, "packet_id": page.packet_id}
        Journal(who).close("marked confidential" if confidential else "marked public", page, (was, became))


def _restrict(page: Page, confidential: bool, inherited: bool | None) -> None:
    page.confidential, page.inherited = confidential, inherited
    page.save(update_fields=["confidential", "inherited"])
    page.values.update(confidential=confidential)
    if confidential and page.packet:
        close_what_quotes(page.packet)
        follow_packet(page.packet)


def move(pages: Sequence[Page], rn: str, year: str, who: str) -> Packet:
    """Decisions on a page go with it."""
    site, when = KINDS["rn"].parse(rn), int(KINDS["year"].parse(year) or 0)
    if not site or not when:
        raise NotAllowedError(f'"{year}" is not a year.' if site else f'"{rn}" is not {KINDS["rn"].described}.')
    with transaction.atomic():
        for page in pages:
            if page.packet and (page.packet.rn, page.packet.year) == (site, when):
                raise NotAllowedError("The page is already in that packet.")
            packet = _move(page, site, when, who)
    refresh_open([packet])
    return packet


def _move(page: Page, rn: str, year: int, who: str, doubts_before: list[Any] | None = None) -> Packet:
    """`doubts_before` are given when the page goes back to where it was."""
    with _in_its_packet(page):
        line = {"old": str(page.packet or "the tray"), "new": f"{rn} for {year}"}
        if doubts_before is None:
            became = {"packet_id": Packet.with_the_empty.get_or_create(rn=rn, year=year)[0].pk}
            Journal(who).close(MOVED, page, ({"site_doubts": page.site_doubts}, became), **line)
        else:
            log(who, "undid", page, note=MOVED, **line)
        if page.packet and page.values.filter(is_confirmed=True).exists():
            end_confirmation(page.packet, who, f"{page} was moved to {rn} for {year}")
        page.site_doubts = doubts_before or []
        page.save(update_fields=["site_doubts"])
        page.values.filter(decided_by="", keyed_in=False).delete()
        return place([page], rn, year, who)


def note_leaving(page: Page, where: str, who: str) -> None:
    """Before it goes to the tray, so that this can be undone as a move is."""
    change = {"site_doubts": page.site_doubts, "decisions": tray_decisions.decisions_on(page)}, {"packet_id": None}
    Journal(who).close(MOVED, page, change, old=str(page.packet), new=where)


def set_aside(pages: Sequence[Page], who: str, aside: bool = True) -> None:
    """For pages in the tray that belong to no site. They are kept, and can be brought back."""
    with transaction.atomic():
        for page in pages:
            if Page.objects.filter(pk=page.pk, packet=None).update(set_aside=aside):
                log(who, "set aside" if aside else "brought back", page)


def put_back(event: Event) -> None:
    """Undoes one of the actions above, unless the page has been changed since."""
    assert event.to_undo and event.packet
    page, (was, became) = Page.objects.get(pk=event.page_id or 0), event.to_undo["page"]
    if page.superseded or any(getattr(page, name) != state for name, state in became.items()):
        raise OvertakenError("The page has been changed since, so that cannot be undone.")
    if event.action == MOVED:
        _move(page, event.packet.rn, event.packet.year, event.who, was["site_doubts"])
        tray_decisions.restore(was.get("decisions", []), page)
        refresh_open([event.packet])
        return
    with _in_its_packet(page):
        if "confidential" in was:
            _restrict(page, **was)
        else:
            page.hints, page.rotation = was["hints"], was["rotation"]
            read_again(page, was_turned=event.action == "turned page")
        log(event.who, "undid", page, old=event.new, note=event.action)


def _read_with(page: Page, change: Callable[[], None], who: str, action: str, new: str) -> None:
    with _in_its_packet(page):
        was = {"hints": dict(page.hints), "rotation": page.rotation}
        change()
        Journal(who).close(action, page, (was, {"hints": page.hints, "packet_id": page.packet_id}), new=new)


@contextmanager
def _in_its_packet(page: Page) -> Iterator[None]:
    packet_id = page.packet_id
    if packet_id is None:
        with transaction.atomic():  # its sheet and its reading change together, or not at all
            if not Page.objects.select_for_update().filter(pk=page.pk, packet=None).exists():
                raise NotAllowedError("Someone has just placed this page.")
            yield
        return
    with reviewing(packet_id) as packet:
        page.refresh_from_db()
        if page.packet_id != packet_id:
            raise NotAllowedError("Someone has just moved this page.")
        yield
        rearrange(packet)
        refresh(packet)
