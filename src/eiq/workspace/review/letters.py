"""A packet's deficiency letter: drafted from its open findings, then edited and kept."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from eiq.errors import NotAllowedError
from eiq.reconcile.results import Finding
from eiq.reconcile.rules.deficiency_letter import deficiency_letter
from eiq.workspace.models import Letter, Packet
from eiq.workspace.safekeeping.history import OvertakenError, log
from eiq.workspace.upkeep.inventories import filing_of
from eiq.workspace.upkeep.year_findings import YEAR_RULES

LONGEST_LETTER = 500_000


def open_findings(packet: Packet, with_confidential: bool) -> list[dict[str, Any]]:
    """Those that the filer can answer."""
    theirs = (each for each in packet.findings if not each["waiver"] and each["rule"] not in YEAR_RULES)
    return [each for each in theirs if with_confidential or not each["confidential"]]


def draft(packet: Packet, who: str, with_confidential: bool) -> str:
    filing = filing_of(packet)
    records = {key: value for key, value in filing.submission.records.items() if key not in filing.confidential}
    findings = map(Finding.model_validate, open_findings(packet, with_confidential))
    return deficiency_letter(findings, records, packet.rn, packet.year, timezone.localdate(), who)


@transaction.atomic
def save_letter(packet_id: int, revision: int, text: str, who: str, with_confidential: bool) -> Letter:
    """`revision` is that of the saved letter that was edited, or 0 for none."""
    packet = Packet.objects.select_for_update().get(pk=packet_id)
    letter = Letter.objects.filter(packet=packet).first() or Letter(packet=packet)
    if not text.strip() or len(text) > LONGEST_LETTER:
        raise NotAllowedError(f"A letter has from 1 to {LONGEST_LETTER:,} characters.")
    if letter.revision != revision:
        raise OvertakenError(f"{letter.who} has just saved this letter. Copy your text, and load the page again.")
    findings = open_findings(packet, with_confidential)
    letter.text, letter.who, letter.revision = text, who, revision + 1
    letter.findings = [each["message"] for each in findings]
    letter.confidential |= any(each["confidential"] for each in findings)
    letter.save()
    log(who, "saved letter", packet, new=text)
    return letter
