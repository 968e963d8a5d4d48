"""Measures the errors among fields that were accepted unseen, by having a random share of them keyed blind.

Each value draws a lot when it is first stored. Checks go in the order of the lots, so that those done so far are a
random sample however many are still waiting.
"""

from contextlib import suppress

from django.db import transaction
from django.db.models import QuerySet

from eiq.errors import NotAllowedError
from eiq.layouts.kinds import KINDS
from eiq.workspace.models import BlindCheck, Packet, Policy, Value
from eiq.workspace.review.packets.confirming import confirm_again
from eiq.workspace.review.packets.lifecycle import reopen
from eiq.workspace.review.values.decisions import checked, decide
from eiq.workspace.safekeeping.history import OvertakenError, log

_TAKEN = "Someone has just dealt with that one. Here is the next."


def waiting() -> QuerySet[Value]:
    drawn = Value.objects.filter(is_doubt=False, lot__lt=Policy.current().blind_share, blind_check=None)
    return drawn.exclude(packet__state=Packet.State.RETURNED).order_by("lot")


def disputed() -> QuerySet[Value]:
    return Value.objects.filter(blind_check__outcome=BlindCheck.Outcome.DISPUTED).order_by("blind_check__pk")


@transaction.atomic
def key_blind(value_id: int, text: str, who: str) -> BlindCheck:
    value = waiting().filter(pk=value_id).select_related("page").first()
    if value is None:
        raise OvertakenError(_TAKEN)
    proposal = value.proposal
    keyed = checked(text, proposal, insist=True)
    outcome = BlindCheck.Outcome.RIGHT if _agree(value, keyed, value.value) else BlindCheck.Outcome.DISPUTED
    found = {"by_hand": proposal.written is not None, "read": value.value, "keyed": keyed, "outcome": outcome}
    check, is_new = BlindCheck.objects.get_or_create(value=value, defaults=found | {"who": who})
    if not is_new:
        raise OvertakenError(_TAKEN)
    log(who, "keyed blind", value, old=value.value, new=keyed)
    return check


def look_again(value_id: int, text: str, who: str) -> BlindCheck:
    """A keyer slips too, so a difference is settled with both values in view. A wrong value is put right at once."""
    value = disputed().filter(pk=value_id).select_related("page", "packet").first()
    if value is None:
        raise OvertakenError(_TAKEN)
    check, truth = value.blind_check, checked(text, value.proposal, insist=True)
    check.outcome = BlindCheck.Outcome.RIGHT if _agree(value, truth, check.read) else BlindCheck.Outcome.WRONG
    is_returned = value.packet.state == Packet.State.RETURNED  # the filer has it, and will send it anew
    if check.outcome == BlindCheck.Outcome.WRONG and not value.decided_by and not is_returned:
        _put_right(value, truth, who)
    else:
        log(who, "looked again", value, old=check.read, new=truth)
    check.save(update_fields=["outcome"])
    return check


def _agree(value: Value, one: str, other: str) -> bool:
    return KINDS[value.proposal.kind].same(one, other)


def _put_right(value: Value, truth: str, who: str) -> None:
    """A confirmed packet is confirmed again, unless the correction leaves it with a doubt or an error."""
    was_confirmed = value.packet.state == Packet.State.CONFIRMED
    if not value.packet.is_open:
        reopen(value.packet_id, who, "a blind check found a wrong value")
    now = Value.objects.filter(pk=value.pk).first()
    if now is None:
        raise OvertakenError("The packet has been read again, and this is no longer part of it.")
    decide(now.packet_id, now.pk, now.revision, truth, who, insist=True)
    if was_confirmed:
        with suppress(NotAllowedError):
            confirm_again(now.packet_id, who, "after a blind check")
