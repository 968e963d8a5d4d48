"""The agency's own correction of a confirmed value. What was filed is kept beside it."""

from django.db import transaction

from eiq.errors import NotAllowedError
from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.results import Field
from eiq.workspace.models import Amendment, Packet, Record
from eiq.workspace.review.values.decisions import checked
from eiq.workspace.safekeeping.history import changing, log
from eiq.workspace.years.succession import rewrite, tell_later_years


@transaction.atomic
def amend(packet_id: int, key: Key, text: str, reason: str, who: str) -> None:
    """Giving the filed value again ends the correction."""
    with changing(packet_id) as packet:
        if packet.state != Packet.State.CONFIRMED:
            raise NotAllowedError("Only a confirmed value is corrected in this way. This packet is not confirmed.")
        if not reason.strip():
            raise NotAllowedError("Give the reason for the correction.")
        own = Record.objects.filter(inventory__rn=packet.rn, inventory__year=packet.year, **key._asdict())
        if (record := own.first()) is None:
            raise NotAllowedError(f"{packet} has no record {' '.join(filter(None, key))}.")
        kind = kind_of(key.record, key.field).name
        value = checked(text, Field(**key._asdict(), value="", confidence=1, page=0, kind=kind))
        said = {"filed": (record.proof or {}).get("filed", record.value), "reason": reason.strip(), "who": who}
        Amendment.objects.create(rn=packet.rn, year=packet.year, **key._asdict(), value=value, **said)
        log(who, "agency corrected", packet, **key._asdict(), old=record.value, new=value, note=reason.strip())
    rewrite(packet_id)
    tell_later_years(packet.rn, packet.year)
