"""Finds the printed page numbers that a packet lacks, or has more than once."""

from collections import Counter

from eiq.reconcile.results import Finding
from eiq.workspace.models import Packet

_FIRST_PAGE_WITH_DATA = 2


def _numbers(packet: Packet) -> Counter[int]:
    return Counter(filter(None, packet.pages.filter(superseded=False).values_list("printed_number", flat=True)))


def missing_pages(packet: Packet) -> list[int]:
    numbers = _numbers(packet)
    missing = [number for number in range(_FIRST_PAGE_WITH_DATA, max(numbers, default=0)) if number not in numbers]
    return _but_for_those_keyed_in(missing, packet) if missing else []


def _but_for_those_keyed_in(missing: list[int], packet: Packet) -> list[int]:
    """A printout's page that was keyed in is there, though no number could be read off it."""
    of_a_printout = packet.values.filter(keyed_in=True, stored_proposal__section__icontains="/")
    unnumbered = set(of_a_printout.filter(page__printed_number=None).values_list("page", flat=True))
    left, number = set(missing), _FIRST_PAGE_WITH_DATA - 1
    pages = packet.pages.filter(superseded=False).order_by("position").values_list("pk", "printed_number")
    for pk, printed in pages if unnumbered else ():
        number = printed or number
        if pk in unnumbered and number + 1 in left:
            left.remove(number := number + 1)
            unnumbered.remove(pk)
    # One that was scanned apart could be any of them, so it counts only if none is then left.
    return [] if len(unnumbered) >= len(left) else sorted(left)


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
