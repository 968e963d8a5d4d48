"""Finds the printed page numbers that a packet lacks, or has more than once."""

from collections import Counter

from eiq.reconcile.results import Finding
from eiq.workspace.models import Packet

_FIRST_PAGE_WITH_DATA = 2


def _numbers(packet: Packet) -> Counter[int]:
    return Counter(filter(None, packet.pages.filter(superseded=False).values_list("printed_number", flat=True)))


def missing_pages(packet: Packet) -> list[int]:
    numbers = _numbers(packet)
    return [number for number in range(_FIRST_PAGE_WITH_DATA, max(numbers, default=0)) if number not in numbers]


def page_findings(packet: Packet) -> list[Finding]:
    missing = missing_pages(packet)
    repeated = sorted(number for number, count in _numbers(packet).items() if count > 1)
    findings = []
    if missing:
        findings.append(Finding(rule="pages-missing", severity="error", message=f"Missing: {_listed(missing)}."))
    if repeated:
        findings.append(
            Finding(rule="pages-repeated", severity="warning", message=f"Here more than once: {_listed(repeated)}.")
        )
    return findings


def _listed(numbers: list[int]) -> str:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    listed = ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)
    return f"printed page{'s' * (len(numbers) > 1)} {listed}"
