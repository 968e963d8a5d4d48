"""Reads stored scans again, with today's layouts and models. Pages are marked first, so a run that stops goes on."""

from collections.abc import Callable

from django.db import transaction
from django.db.models import Q, QuerySet

from eiq.errors import InputError
from eiq.extract.files.limits import NEEDS_PASSWORD
from eiq.extract.page import Hints
from eiq.extract.workers.jobs import outcome_of
from eiq.extract.workers.pool import Workers
from eiq.extract.workers.tasks import Outcome, PageTask, read_one
from eiq.layouts.kinds import KINDS
from eiq.workspace.intake.new_layouts import take_up_layouts
from eiq.workspace.intake.receiving import out_of_reach
from eiq.workspace.models import Event, Packet, Page, SourceFile, Value
from eiq.workspace.reference.layouts import layouts_checksum
from eiq.workspace.safekeeping.history import changing, log
from eiq.workspace.safekeeping.originals import source_of
from eiq.workspace.upkeep.backlog import bring_up_to_date
from eiq.workspace.upkeep.catching_up import behind, up_to_date
from eiq.workspace.upkeep.confidentiality import close_what_quotes, follow_packet
from eiq.workspace.upkeep.pages.page_order import order_pages
from eiq.workspace.upkeep.pages.pairing import plan_pairing
from eiq.workspace.upkeep.pages.pairing_task import pair_together
from eiq.workspace.upkeep.pages.stored_readings import keep_alone, keep_sheet, keep_words
from eiq.workspace.upkeep.proposals import pair_later
from eiq.workspace.upkeep.values.fresh_values import fresh_values

_ASKED = "asked to reread"


def waiting() -> QuerySet[Page]:
    return Page.objects.filter(is_to_be_reread=True)


@transaction.atomic
def ask_for(rn: str | None, year: int | None, tray: bool, who: str) -> int:
    """Gives the number of pages that wait. If the same was asked last and is not done, that run goes on."""
    named = {name: value for name, value in (("rn", rn), ("year", year)) if value}
    in_packets = Q(packet__isnull=False, **{f"packet__{name}": value for name, value in named.items()})
    in_the_tray = Q(packet=None, **{f"guess__{name}": value for name, value in named.items()})
    pages = Page.objects.filter(in_the_tray if tray else in_packets | in_the_tray, superseded=False, set_aside=False)
    pages = pages.filter(file__state=SourceFile.State.READ).exclude(hints__has_key="kind")
    what = " ".join(["the tray"] * tray + list(map(str, named.values()))) or "everything"
    last = Event.objects.filter(action=_ASKED).order_by("pk").values_list("note", flat=True).last() or ""
    if not (last.startswith(f"{what}:") and waiting().exists()):
        log(who, _ASKED, note=f"{what}: {pages.update(is_to_be_reread=True)} pages")
    return waiting().count()


def try_refused_again(claim: str = "") -> list[SourceFile]:
    """A newer release may open what an older one refused. They wait to be opened, as if they had just come."""
    refused = SourceFile.objects.filter(state=SourceFile.State.REFUSED, sha256__isnull=False, dismissed=False)
    ids = list(refused.exclude(reason=NEEDS_PASSWORD).values_list("pk", flat=True))
    for pk in ids:
        refused.filter(pk=pk).update(state=SourceFile.State.WAITING, reason="", claim=claim)
    return [SourceFile.objects.get(pk=pk) for pk in sorted(ids)]


def reread(workers: Workers, most: int | None = None, saved: Callable[[], None] = lambda: None) -> None:
    ids, layouts = list(waiting().order_by("file", "index").values_list("pk", flat=True)[:most]), layouts_checksum()
    pages = (Page.objects.select_related("file", "packet").get(pk=pk) for pk in ids)
    try:
        for page, seeing in workers.each(read_one, ((page, _task(page)) for page in pages)):
            _keep(page, outcome_of(seeing, page.index), layouts)
            saved()
    except InputError as error:
        raise out_of_reach(error) from error
    if not waiting().exists():
        take_up_layouts(workers)
        for packet_id in list(to_compare().values_list("pk", flat=True)):
            _compare(packet_id)
        bring_up_to_date(behind(), workers)


def to_compare() -> QuerySet[Packet]:
    return Packet.objects.filter(state=Packet.State.CONFIRMED, due=Packet.Due.PAIRING)


def _task(page: Page) -> PageTask:
    """A page that people have worked on stays the way up that they saw it."""
    is_worked_on = page.values.filter(Q(decided_by__gt="") | Q(is_confirmed=True)).exists()
    hints = ({"quarter_turns": round(page.rotation / 90) % 4} if is_worked_on else {}) | page.hints
    return PageTask(source_of(page.file), page.index, Hints(**hints))


@transaction.atomic
def _keep(seen: Page, outcome: Outcome, layouts: str) -> None:
    page = Page.objects.select_for_update().get(pk=seen.pk)
    page.is_to_be_reread = False
    page.save(update_fields=["is_to_be_reread"])
    if outcome.refusal or page.hints != seen.hints:  # what it has is better
        return
    is_newly_stamped = "CONFIDENTIAL" in set(outcome.reading.stamps) - set(page.reading.stamps)
    keep_alone(page, outcome.reading, layouts)
    keep_sheet(page, outcome.sheet, layouts)
    keep_words(page, outcome.reading)
    marks = {"confidential": True, "inherited": None} if is_newly_stamped else {}
    Page.objects.filter(pk=page.pk).update(rotation=outcome.reading.rotation, refusal="", **marks)
    if page.refusal and not page.file.pages.exclude(refusal="").exists():
        SourceFile.objects.filter(pk=page.file_id).update(reason="")
    if page.packet_id:
        with changing(page.packet_id) as packet:
            if packet.is_open and page.printed_number != seen.printed_number:
                order_pages(packet)
            pair_later(packet)
            if is_newly_stamped:
                close_what_quotes(packet)
                follow_packet(packet)


def _compare(packet_id: int) -> None:
    """A confirmed value never changes. One that now reads differently, with confidence, is listed for a supervisor."""
    pairing = plan_pairing(Packet.objects.get(pk=packet_id))
    paired = pair_together(pairing.task)
    with changing(packet_id) as packet:
        if packet.is_open or packet.merge_count != pairing.packet.merge_count:
            return
        for write in pairing.steps(paired):
            write()
        pages = {page.position: page for page in packet.pages.filter(superseded=False).order_by("position")}
        stored = {value.key: value for value in packet.values.filter(role=Value.Role.FIELD)}
        packet.read_differently, packet.due = [], Packet.Due.NOTHING
        for new in fresh_values(packet, pages):
            old, same = stored.get(new.key), KINDS[new.proposal.kind].same
            was_read_so = old and same(old.proposal.value, new.value)  # then whoever changed it has seen this reading
            confirmed = old.value if old and not old.removed else ""
            if new.role == Value.Role.FIELD and not (new.is_doubt or was_read_so or same(confirmed, new.value)):
                packet.read_differently.append([list(new.key), confirmed, new.value])
    up_to_date(packet_id)
