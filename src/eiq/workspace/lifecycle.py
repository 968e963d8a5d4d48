"""A packet's findings, and its way from received to confirmed or returned."""

from django.db.models import Q

from eiq.errors import NotAllowedError
from eiq.reconcile.checks import SEASONS, check
from eiq.reconcile.results import Finding
from eiq.workspace.grouping import page_findings
from eiq.workspace.history import OvertakenError, changing, log, reviewing
from eiq.workspace.imports import refresh_open
from eiq.workspace.inventories import carried_forward, full_records, this_year
from eiq.workspace.models import Inventory, Packet, Record, Value, Waiver
from eiq.workspace.proposals import refresh
from eiq.workspace.reference import code_tables

# What the rules look at.
CHECKED = Q(record__in=("emission", "totals", "certification")) | Q(field__in=SEASONS)
_MOST_PATHS_NAMED = 8


def run_checks(packet: Packet) -> Packet:
    """Brings the findings up to date, if the packet has changed since they were made."""
    if packet.checked_revision == packet.revision or (not packet.is_open and packet.checked_revision >= 0):
        return packet
    findings = [*page_findings(packet), *check(this_year(packet, CHECKED), code_tables()["contaminants"])]
    waivers = {waiver.message: {"who": waiver.who, "reason": waiver.reason} for waiver in packet.waivers.all()}
    packet.findings = [f.model_dump() | {"waiver": waivers.get(f.message)} for f in (*findings, *_not_on_paper(packet))]
    packet.checked_revision = packet.revision
    Packet.objects.filter(pk=packet.pk, revision=packet.revision).update(
        findings=packet.findings, checked_revision=packet.revision
    )
    return packet


def _not_on_paper(packet: Packet) -> list[Finding]:
    """Page numbers cannot show that the last pages are missing; last year's paths can."""
    on_paper = set(packet.values.filter(record="emission", role=Value.Role.FIELD).values_list("fin", "epn").distinct())
    recorded = {(key.fin, key.epn) for key in carried_forward(packet, Q(record="emission", field="annual"))}
    paths = ["/".join(path) for path in sorted(recorded - on_paper)]
    named = ", ".join(paths[:_MOST_PATHS_NAMED]) + (
        f" and {len(paths) - _MOST_PATHS_NAMED} more" if paths[_MOST_PATHS_NAMED:] else ""
    )
    message = f"The packet has no emissions page for {named}. Last year's rates are carried forward."
    return [Finding(rule="paths-missing", severity="warning", message=message)] if paths else []


def waive(packet_id: int, messages: list[str], reason: str, who: str) -> None:
    if not reason.strip():
        raise NotAllowedError("Give the reason for waiving this error.")
    with reviewing(packet_id) as packet:
        if not set(messages) <= {finding["message"] for finding in run_checks(packet).findings}:
            raise OvertakenError("The findings have changed since they were shown.")
        for message in dict.fromkeys(messages):
            Waiver.objects.create(packet=packet, message=message, reason=reason.strip(), who=who)
            log(who, "waived", packet, old=message, note=reason.strip())


def confirm(packet_id: int, revision: int, who: str) -> None:
    """`revision` is the packet's when the reviewer saw its summary."""
    with reviewing(packet_id) as packet:
        if packet.revision != revision:
            raise OvertakenError("The packet has changed since this summary was shown. Look it over again.")
        if doubts := packet.values.filter(is_doubt=True).count():
            raise NotAllowedError(f"Settle every doubt first; {doubts} still open.")
        if run_checks(packet).error_count:
            raise NotAllowedError("Fix each error, or waive it with a reason.")
        if not packet.values.filter(role=Value.Role.FIELD).exists():
            raise NotAllowedError("The packet has no values to confirm.")
        inventory, _ = Inventory.objects.update_or_create(
            rn=packet.rn, year=packet.year, defaults={"confirmed_by": who}
        )
        records = list(full_records(packet))
        inventory.records.all().delete()
        for record in records:
            record.inventory = inventory
        Record.objects.bulk_create(records, batch_size=2000)
        packet.state = Packet.State.CONFIRMED
        log(who, "confirmed", packet, note=f"version {packet.version}, {sum(bool(r.value) for r in records)} values")
    refresh_open(Packet.objects.filter(rn=packet.rn, year__gt=packet.year))


def return_to_filer(packet_id: int, reason: str, who: str) -> None:
    if not reason.strip():
        raise NotAllowedError("Give the reason for returning the packet.")
    with reviewing(packet_id) as packet:
        run_checks(packet).state = Packet.State.RETURNED
        log(who, "returned", packet, note=reason.strip())


def reopen(packet_id: int, who: str) -> None:
    """Its confirmed records stand until it is confirmed again."""
    with changing(packet_id) as packet:
        if packet.is_open:
            raise NotAllowedError("The packet is already open.")
        log(who, "reopened", packet, old=packet.state)
        packet.state = Packet.State.IN_REVIEW
        refresh(packet)
