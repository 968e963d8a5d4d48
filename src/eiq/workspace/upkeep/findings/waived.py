"""Which of a packet's findings its waivers hold for."""

import hashlib
import re
from typing import Any, NamedTuple

from eiq.reconcile.results import Finding
from eiq.workspace.models import Packet, Waiver

Stored = dict[str, Any]

_FIGURE = re.compile(r"\d+(?:\.\d+)?")


class Part(NamedTuple):
    """What one waiver is for. A finding has several where one cause breaks several rules."""

    mark: str
    """It does not depend on the wording."""
    rule: str
    subject: str
    message: str


def parts_of(finding: Stored) -> list[Part]:
    """One that an earlier release stored has no marks."""
    alone = ("", finding["rule"], finding.get("subject", ""), finding["message"])
    return [Part(*each) for each in finding.get("parts", [alone])]


def part_by_figures(finding: Finding) -> Part:
    """For a finding that rests on no field, such as a list of missing pages."""
    mark = hashlib.sha256(repr((finding.rule, _FIGURE.findall(finding.message))).encode()).hexdigest()
    return Part(mark, finding.rule, finding.subject, finding.message)


def with_waivers(packet: Packet, findings: list[Stored]) -> list[Stored]:
    """A waiver holds while its fault rests on the same values, or is worded just as it was."""
    waivers = list(packet.waivers.order_by("pk"))
    for waiver in waivers:
        if not waiver.mark and (same := _successor(waiver, packet.findings, findings)):
            waiver.mark = same.mark
            packet.waivers.filter(pk=waiver.pk).update(mark=same.mark)
    holding = {name: each for each in waivers for name in (each.message, each.mark) if name}

    def waiver_of(finding: Stored) -> dict[str, str] | None:
        own = [holding.get(part.mark) or holding.get(part.message) for part in parts_of(finding)]
        return {"who": own[0].who, "reason": own[0].reason} if own[0] and all(own) else None

    return [each | {"waiver": waiver_of(each)} for each in findings]


def _successor(waiver: Waiver, earlier: list[Stored], findings: list[Stored]) -> Part | None:
    """Earlier releases kept only the wording. The findings that they stored tell its rule and its subject."""
    named = {part[1:3] for each in earlier for part in parts_of(each) if part.message == waiver.message}
    figures = _FIGURE.findall(waiver.message)
    parts = (part for each in findings for part in parts_of(each))
    return next(
        (
            part
            for part in parts
            if part.message == waiver.message or (part[1:3] in named and _FIGURE.findall(part.message) == figures)
        ),
        None,
    )
