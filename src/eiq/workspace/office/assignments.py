"""Hands out packets, oldest first, so that no two reviewers work on one."""

from collections.abc import Iterable

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet

from eiq.errors import NotAllowedError
from eiq.workspace.models import OPEN, Docket, Packet, Page, SourceFile, Value
from eiq.workspace.office.dockets import RECEIVED_ON
from eiq.workspace.office.replies import awaited
from eiq.workspace.oversight.users import ROLES
from eiq.workspace.safekeeping.history import log


def reviewers() -> list[str]:
    roles = [role for role, abilities in ROLES.items() if "review" in abilities]
    able = User.objects.filter(is_active=True, groups__name__in=roles)
    return sorted(set(able.values_list("username", flat=True)), key=str.casefold)


def oldest_first(packets: QuerySet[Packet]) -> QuerySet[Packet]:
    """Each with its `received_on`. Of one day's mail an earlier year comes first, as the next is read against it."""
    dated: QuerySet[Packet] = packets.annotate(received_on=RECEIVED_ON).defer("findings", "totals", "renames")
    return dated.order_by(F("received_on").asc(nulls_first=True), "year", "pk")


def unassigned() -> Q:
    """With those of someone who can no longer review."""
    return ~Q(pk__in=Docket.objects.filter(assignee__in=reviewers()).values("packet"))


def next_packet(who: str, with_confidential: bool, after: int | None = None) -> Packet | None:
    """The reviewer's own come first. `after` is the packet that is being left, with those before it."""
    ready = list(oldest_first(_workable(with_confidential)).values_list("pk", "docket__assignee"))
    able, waiting = set(reviewers()), {reply.packet_id for reply in awaited(Packet.objects.filter(OPEN))}
    own = [pk for pk, assignee in ready if assignee == who]
    for pk in own[own.index(after) + 1 :] if after in own else own:
        if pk not in waiting:
            return Packet.objects.get(pk=pk)
    for pk, assignee in ready:
        if assignee not in able and pk != after and pk not in waiting and _claim(pk, assignee or "", who):
            return Packet.objects.get(pk=pk)
    return None


def _workable(with_confidential: bool) -> QuerySet[Packet]:
    being_read = Page.objects.filter(file__state=SourceFile.State.WAITING, packet__isnull=False).values("packet")
    packets = Packet.objects.filter(OPEN).exclude(pk__in=being_read)
    doubts = Value.objects.filter(packet=OuterRef("pk"), is_doubt=True)
    only_secrets = Exists(doubts.filter(confidential=True)) & ~Exists(doubts.filter(confidential=False))
    return packets if with_confidential else packets.exclude(only_secrets)


@transaction.atomic
def _claim(packet_id: int, seen_with: str, who: str) -> bool:
    """It fails if someone else has taken the packet since."""
    Docket.objects.get_or_create(packet_id=packet_id)
    if is_taken := Docket.objects.filter(packet=packet_id, assignee=seen_with).update(assignee=who):
        log(who, "assigned", packet_id=packet_id, old=seen_with, new=who)
    return bool(is_taken)


@transaction.atomic
def assign(packets: Iterable[Packet], assignee: str, who: str) -> None:
    """To no one, if `assignee` is empty."""
    if assignee and assignee not in reviewers():
        raise NotAllowedError(f"{assignee} is no reviewer or supervisor.")
    for packet in packets:
        docket = Docket.objects.select_for_update().get_or_create(packet=packet)[0]
        if docket.assignee != assignee:
            Docket.objects.filter(pk=docket.pk).update(assignee=assignee)
            log(who, "assigned", packet, old=docket.assignee, new=assignee)
