"""Runs the rules on a packet, and stores what its summary shows, so that a packet of any size opens at once."""

from typing import Any

from eiq.reconcile.packets import no_cycle_collection
from eiq.reconcile.records import Key
from eiq.reconcile.results import Finding
from eiq.reconcile.rules.checking import cases
from eiq.reconcile.submissions.renames import obstacle
from eiq.workspace.models import Packet
from eiq.workspace.reference.circumstances import rule_settings
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.upkeep.filings.envelopes import envelope_of
from eiq.workspace.upkeep.filings.inventories import Filing, filing_of
from eiq.workspace.upkeep.filings.page_findings import page_findings
from eiq.workspace.upkeep.filings.summary import totals_to_store
from eiq.workspace.upkeep.findings.dismissed_marks import fields_with_a_dismissed_mark
from eiq.workspace.upkeep.findings.waived import Part, part_by_figures, with_waivers
from eiq.workspace.upkeep.findings.year_findings import YEAR_RULES, year_findings

_MOST_LINKS = 6


@no_cycle_collection()
def run_checks(packet: Packet) -> Packet:
    """Does nothing if the packet has not changed since. A closed packet keeps the findings that it was closed with."""
    if not packet.is_behind:
        return packet
    filing = filing_of(packet)
    later = [_to_store(finding, filing) for finding in year_findings(filing)]
    checked: dict[str, Any] = {
        # While work is due the findings are the best there are, but the packet still counts as unchecked.
        "checked_revision": packet.revision - bool(packet.due and packet.is_open),
        "needs_second_look": packet.state == Packet.State.CONFIRMED and bool(later),
    }
    if packet.is_open or packet.checked_revision < 0:
        checked |= {
            "findings": _by_the_rules(filing) + later,
            "totals": totals_to_store(filing),
            "renames": _renames(filing),
            "lacking_paths": _lacking_paths(filing),
            "field_count": len(filing.value_ids),
            "unseen_count": filing.unseen_count,
        }
    else:
        checked["findings"] = later + [each for each in packet.findings if each["rule"] not in YEAR_RULES]
    severities = [each["severity"] for each in checked["findings"] if not each["waiver"]]
    checked |= {"error_count": severities.count("error"), "warning_count": severities.count("warning")}
    no_newer = Packet.objects.filter(pk=packet.pk, state=packet.state, checked_revision__lte=packet.revision)
    no_newer.update(**checked)
    for name, value in checked.items():
        setattr(packet, name, value)
    return packet


def _by_the_rules(filing: Filing) -> list[dict[str, Any]]:
    """In full: those that draw on a confidential value are marked, and shown only to who may see it."""
    stored = [_to_store(each, filing) | {"parts": [part_by_figures(each)]} for each in page_findings(filing.packet)]
    dismissed = fields_with_a_dismissed_mark(filing.packet)
    for case in cases(filing.submission, code_tables(), rule_settings(), envelope_of(filing)):
        unread = [list(key) for key in case.keys if key in dismissed]
        parts = [Part(each.mark, each.rule.name, each.fault.subject, each.fault.message) for each in case.errors]
        own = {"parts": parts, "confidential": bool(case.hidden), "unread": unread}
        stored.append(_to_store(case.in_full(), filing, case.keys) | own)
    return with_waivers(filing.packet, stored)


def _to_store(finding: Finding, filing: Filing, keys: list[Key] | None = None) -> dict[str, Any]:
    on_paper = [key for key in keys or finding.fields if key in filing.value_ids]
    return finding.model_dump(exclude={"fields"}) | {
        "values": [[filing.value_ids[key], *key] for key in on_paper[:_MOST_LINKS]],
        "more_values": len(on_paper) > _MOST_LINKS,
        "confidential": any(filing.hides(key) for key in finding.fields),
        "waiver": None,
    }


def _renames(filing: Filing) -> list[dict[str, Any]]:
    submission = filing.submission
    rulings = {(each.what, each.existing, each.requested): each for each in filing.packet.rename_rulings.all()}
    stored = []
    for rename in submission.requested:
        ruling, key = rulings.get(rename[:3]), Key("revision", "", "", "", rename.item, "requested")
        stored.append(
            rename._asdict()
            | {
                "value": filing.value_ids.get(key) or filing.value_ids.get(key._replace(field="existing")),
                "confidential": filing.hides(key),
                "obstacle": obstacle(rename, submission.unrenamed, submission.requested),
                "approved": ruling and ruling.approved,
                "who": ruling and ruling.who,
            }
        )
    return stored


def _lacking_paths(filing: Filing) -> list[dict[str, Any]]:
    rulings = {(each.fin, each.epn): each for each in filing.packet.path_rulings.all()}
    return [
        {"fin": fin, "epn": epn, "kept": ruling and ruling.kept, "who": ruling and ruling.who}
        for fin, epn in filing.submission.paths_in_question
        for ruling in [rulings.get((fin, epn))]
    ]
