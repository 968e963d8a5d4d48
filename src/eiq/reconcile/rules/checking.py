"""Runs every rule on a submission, and keeps confidential values out of the findings."""

from collections.abc import Iterator, Mapping
from itertools import islice

from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.results import Finding
from eiq.reconcile.rules.facts import Facts
from eiq.reconcile.rules.rule import Fault, Rule, listed
from eiq.reconcile.rules.topics import (
    certifications,
    combustion,
    coordinates,
    facilities,
    forms,
    notifications,
    rates,
    schedules,
    site_totals,
    speciation,
    structure,
)
from eiq.reconcile.submissions.paper import EIQ
from eiq.reconcile.submissions.submission import Submission

_MODULES = (
    certifications, site_totals, notifications, rates, speciation, schedules, facilities, combustion, coordinates,
    structure, forms,
)  # fmt: skip
RULES = {each.name: each for module in _MODULES for each in vars(module).values() if isinstance(each, Rule)}

_MOST_FIELDS = 50


def check(submission: Submission, tables: Mapping[str, CodeTable]) -> list[Finding]:
    """Errors come first. Paper that is none of the agency's forms is not judged."""
    if not any(paper.form == EIQ or paper.is_filled_in for paper in submission.pages.values()):
        return []
    facts = Facts(submission, tables)
    findings = [finding for each in RULES.values() for finding in _findings(each, facts)]
    return sorted(findings, key=lambda finding: finding.severity != "error")


def _findings(rule: Rule, facts: Facts) -> Iterator[Finding]:
    stated, withheld = facts.submission.stated, 0
    for fault in rule.test(facts):
        keys = list(fault.fields if facts.submission.confidential else islice(fault.fields, _MOST_FIELDS))
        if hidden := {key: page for key in keys if (page := facts.confidential_page(key)) is not None}:
            withheld += 1
            fault = _withheld(rule, fault, sorted(set(hidden.values())), withheld)
            keys = [key for key in keys if key not in hidden]
        yield Finding(
            rule=rule.name,
            severity="warning" if fault.mild else rule.severity,
            subject=fault.subject,
            message=fault.message,
            fields=[stated[key].key if key in stated else key for key in keys[:_MOST_FIELDS]],
            source=rule.source,
        )


def _withheld(rule: Rule, fault: Fault, pages: list[int], count: int) -> Fault:
    where = f"page{'s' * (len(pages) > 1)} {listed([str(page) for page in pages])}"
    message = f"{rule.summary} This fails on {where}, marked CONFIDENTIAL, so the figures are left out (case {count})."
    return fault._replace(subject=f"confidential {count}", message=message)
