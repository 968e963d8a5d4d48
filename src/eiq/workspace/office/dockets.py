"""A packet's notes, tags and dates."""

from datetime import date

from django.db import transaction
from django.db.models import F, OuterRef, QuerySet, Subquery

from eiq.errors import NotAllowedError, printable
from eiq.workspace.intake.batches import is_possible_day
from eiq.workspace.models import OPEN, Docket, Note, Packet, Page, Tag
from eiq.workspace.safekeeping.history import log
from eiq.workspace.upkeep.confidentiality import has_secrets

LONGEST_NOTE, LONGEST_TAG = 5000, 40
DATES = {"postmarked_on": "postmark", "reply_by": "reply date", "answered_on": "day of the reply"}
_MOST_TAGS = 20

RECEIVED_ON = Subquery(
    Page.objects.filter(packet=OuterRef("pk"), file__batch__isnull=False)
    .order_by("file__batch__received_on")
    .values("file__batch__received_on")[:1]
)
"""Of a packet: the day on which its first page came."""


def docket_of(packet: Packet) -> Docket:
    return Docket.objects.filter(packet=packet).first() or Docket(packet=packet)


def add_note(packet: Packet, text: str, who: str) -> Note:
    text = text.replace("\0", "").replace("\r\n", "\n").strip()
    if not 0 < len(text) <= LONGEST_NOTE:
        raise NotAllowedError(f"A note has from 1 to {LONGEST_NOTE:,} characters.")
    return Note.objects.create(packet=packet, text=text, who=who)


def notes_for(packet: Packet, who: str, with_confidential: bool) -> QuerySet[Note]:
    """A colleague's note may quote anything that the colleague could see."""
    notes = packet.notes.order_by("-pk")
    is_plain = not packet.pages.filter(confidential=True).exists() and not has_secrets(packet.rn, packet.year)
    return notes if with_confidential or is_plain else notes.filter(who=who)


@transaction.atomic
def add_tags(packet: Packet, typed: str, who: str) -> None:
    """Commas part them."""
    names = [printable(" ".join(each.lower().split())) for each in typed.split(",") if each.strip()]
    if not names or max(map(len, names)) > LONGEST_TAG:
        raise NotAllowedError(f"A tag has from 1 to {LONGEST_TAG} characters.")
    if len({*names, *packet.tags.values_list("name", flat=True)}) > _MOST_TAGS:
        raise NotAllowedError(f"A packet takes up to {_MOST_TAGS} tags.")
    for name in names:
        if Tag.objects.get_or_create(packet=packet, name=name)[1]:
            log(who, "tagged", packet, new=name)


@transaction.atomic
def remove_tag(packet: Packet, name: str, who: str) -> None:
    if packet.tags.filter(name=printable(name)).delete()[0]:
        log(who, "untagged", packet, old=name)


@transaction.atomic
def set_dates(packet: Packet, who: str, **days: date | None) -> None:
    """By the keys of DATES. None takes one away."""
    docket = Docket.objects.get_or_create(packet=packet)[0]
    received_on = Packet.objects.annotate(day=RECEIVED_ON).values_list("day", flat=True).get(pk=packet.pk)
    for name, day in days.items():
        if day == (old := getattr(docket, name)):
            continue
        if day and day.year < packet.year:
            raise NotAllowedError(f"The {DATES[name]} cannot be before {packet.year}, the inventory's year.")
        if day and name != "reply_by" and not is_possible_day(day):
            raise NotAllowedError(f"The {DATES[name]} cannot be after today.")
        if day and name == "postmarked_on" and received_on and day > received_on:
            raise NotAllowedError(f"The postmark cannot be after {received_on}, when the packet was received.")
        Docket.objects.filter(pk=docket.pk).update(**{name: day})
        log(who, "dated", packet, note=DATES[name], old=str(old or ""), new=str(day or ""))
        if name == "postmarked_on":
            check_again(Packet.objects.filter(pk=packet.pk))


def check_again(packets: QuerySet[Packet]) -> None:
    """A rule compares the postmark with the due date."""
    packets.filter(OPEN).update(revision=F("revision") + 1)
