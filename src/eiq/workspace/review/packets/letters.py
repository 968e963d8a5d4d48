"""A packet's deficiency letter: drafted from its open findings, then edited and kept."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone

from eiq.errors import NotAllowedError
from eiq.reconcile.records import Key
from eiq.reconcile.results import Finding
from eiq.reconcile.rules.deficiency_letter import NOT_THE_FILERS, deficiency_letter
from eiq.workspace.models import Letter, Packet
from eiq.workspace.safekeeping.history import OvertakenError, log
from eiq.workspace.upkeep.filings.inventories import filing_of
from eiq.workspace.upkeep.findings.year_findings import YEAR_RULES

LONGEST_LETTER = 500_000

_OURS = (*YEAR_RULES, *NOT_THE_FILERS)


class Staleness(NamedTuple):
    """How a saved letter differs from the open findings, by their messages."""

    lacking: list[str]
    settled: list[str]

    def __bool__(self) -> bool:
        return bool(self.lacking or self.settled)


def open_findings(packet: Packet, with_confidential: bool) -> list[dict[str, Any]]:
    """Those that the filer can answer."""
    theirs = (each for each in packet.findings if not each["waiver"] and each["rule"] not in _OURS)
    return [each for each in theirs if with_confidential or not each["confidential"]]


def staleness(packet: Packet, letter: Letter) -> Staleness:
    """A letter that was written without the confidential findings is not out of date for lacking them."""
    now, then = [each["message"] for each in open_findings(packet, letter.confidential)], set(letter.findings)
    standing = {each["message"] for each in packet.findings if not each["waiver"]}
    return Staleness(
        [each for each in now if each not in then], [each for each in letter.findings if each not in standing]
    )


def _in_words(key: Key) -> str:
    return " ".join(filter(None, key))


def draft(packet: Packet, who: str, with_confidential: bool, called: Callable[[Key], str] = _in_words) -> str:
    """Where a reviewer dismissed a mark at a field, the fault may be ours: it asks for the value, and blames no one."""
    filing = filing_of(packet)
    records = {key: value for key, value in filing.submission.records.items() if key not in filing.confidential}
    stored = open_findings(packet, with_confidential)
    findings = (Finding.model_validate(each) for each in stored if not each.get("unread"))
    unread = dict.fromkeys(called(Key(*key)) for each in stored for key in each.get("unread", ()))
    return deficiency_letter(findings, records, packet.rn, packet.year, timezone.localdate(), who, list(unread))


@transaction.atomic
def save_letter(
    packet_id: int, revision: int, text: str, who: str, with_confidential: bool, answers: list[str] | None = None
) -> Letter:
    """`revision` is that of the saved letter that was edited, or 0 for none.

    `answers` are the findings that its text was written from. By default, they are those that are open now.
    """
    packet = Packet.objects.select_for_update().get(pk=packet_id)
    letter = Letter.objects.filter(packet=packet).first() or Letter(packet=packet)
    if not text.strip() or len(text) > LONGEST_LETTER:
        raise NotAllowedError(f"A letter has from 1 to {LONGEST_LETTER:,} characters.")
    if letter.revision != revision:
        raise OvertakenError(f"{letter.who} has just saved this letter. Copy your text, and load the page again.")
    findings = open_findings(packet, with_confidential)
    letter.text, letter.who, letter.revision = text, who, revision + 1
    letter.findings = [each["message"] for each in findings] if answers is None else answers
    letter.confidential |= any(each["confidential"] for each in findings)
    letter.save()
    log(who, "saved letter", packet, new=text)
    return letter
