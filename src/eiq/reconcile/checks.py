"""The workspace's earlier entry to the rules."""

from collections.abc import Mapping

from eiq.reconcile import rules
from eiq.reconcile.codes import CodeTable, builtin_tables
from eiq.reconcile.paper import EIQ, Paper
from eiq.reconcile.records import Key
from eiq.reconcile.results import Finding
from eiq.reconcile.submission import Entry, Submission
from eiq.reconcile.totals import POLLUTANTS, RATES, SEASONS, counted_as, number, path_sums

__all__ = ["POLLUTANTS", "RATES", "SEASONS", "check", "counted_as", "number", "path_sums"]


def check(values: Mapping[Key, str], contaminants: CodeTable) -> list[Finding]:
    submission = Submission(None, [Entry(key, value, 1) for key, value in values.items()], {1: Paper(EIQ)}, None)
    findings = rules.check(submission, {**builtin_tables(), "contaminants": contaminants})
    return [
        each
        for each in findings
        if each.rule in ("totals-match-paths", "seasons-sum-to-100") or (each.rule == "signed" and each.fields)
    ]
