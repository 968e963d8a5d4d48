"""Runs every rule on a submission, makes one finding of each cause, and keeps confidential values out of them."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.results import Finding
from eiq.reconcile.rules.amounts import size_of
from eiq.reconcile.rules.catalogue import RULES
from eiq.reconcile.rules.envelope import Envelope
from eiq.reconcile.rules.facts import Facts
from eiq.reconcile.rules.rule import Fault, Rule, Severity, listed
from eiq.reconcile.rules.settings import OFF, RuleSettings
from eiq.reconcile.submissions.paper import EIQ
from eiq.reconcile.submissions.submission import Submission

__all__ = ["RULES", "Case", "cases", "check"]

_SAME_CAUSE = "This may have the same cause:"
_MOST_FIELDS = 50
_MOST_TOLD = 6
_MOST_TONS = 1e18


@dataclass
class Case:
    """A fault, with the others that have the same cause."""

    facts: Facts
    rule: Rule
    severity: Severity
    fault: Fault
    own_keys: list[Key]
    hidden: set[Key]
    """Those of its keys that are confidential."""
    symptoms: list["Case"] = field(default_factory=list)

    @property
    def keys(self) -> list[Key]:
        """Every value that it draws on, under the names on paper."""
        stated = self.facts.submission.stated
        keys = dict.fromkeys(key for each in (self, *self.symptoms) for key in each.own_keys)
        return [stated[key].key if key in stated else key for key in keys]

    @property
    def errors(self) -> list["Case"]:
        """Itself, whatever its severity, and the errors among the rest. Each must be waived for the whole to be."""
        return [self, *(each for each in self.symptoms if each.severity == "error")]

    @property
    def tons(self) -> float:
        return round(min(max(abs(float(each.fault.tons)) for each in (self, *self.symptoms)), _MOST_TONS), 4)

    @property
    def mark(self) -> str:
        """Stays the same however the rule is worded, until a value that it rests on changes."""
        records = self.facts.submission.records
        values = (
            (key.record, key.item, key.field, kind_of(key.record, key.field).comparable(value))
            for key in self.own_keys
            if (value := records.get(key))
        )
        grounds = (self.rule.name, self.fault.subject, sorted(values), str(self.fault.basis))
        return hashlib.sha256(repr(grounds).encode()).hexdigest()

    def in_full(self) -> Finding:
        told = [each.fault.message for each in self.symptoms[: max(_MOST_TOLD, len(self.errors) - 1)]]
        if untold := len(self.symptoms) - len(told):
            told.append(f"There {'is 1 more such warning' if untold == 1 else f'are {untold} more such warnings'}.")
        return Finding(
            rule=self.rule.name,
            severity=self.severity,
            subject=self.fault.subject,
            message=" ".join([self.fault.message, *[_SAME_CAUSE] * bool(told), *told]),
            fields=self.keys[:_MOST_FIELDS],
            source=self.rule.source,
            tons=self.tons,
        )

    def withheld(self, count: int) -> Finding:
        pages = sorted({page for key in self.hidden if (page := self.facts.confidential_page(key)) is not None})
        where = f"page{'s' * (len(pages) > 1)} {listed([str(page) for page in pages])}," if pages else "values that are"
        stated = self.facts.submission.stated
        public = [stated[key].key if key in stated else key for key in self.own_keys if key not in self.hidden]
        unit = next((f" for facility {key.fin}" for key in public if key.fin and key in stated), "")
        return Finding(
            rule=self.rule.name,
            severity=self.severity,
            subject=f"confidential {count}",
            message=f"{self.rule.summary} This fails{unit} on {where} marked CONFIDENTIAL, so the figures are left "
            f"out (case {count}).",
            fields=public[:_MOST_FIELDS],
            source=self.rule.source,
        )


def check(
    submission: Submission,
    tables: Mapping[str, CodeTable],
    settings: RuleSettings | None = None,
    envelope: Envelope | None = None,
) -> list[Finding]:
    """Fit for anyone to see."""
    findings, withheld = [], Counter[str]()
    for each in cases(submission, tables, settings, envelope):
        withheld[each.rule.name] += bool(each.hidden)
        findings.append(each.withheld(withheld[each.rule.name]) if each.hidden else each.in_full())
    return sorted(findings, key=lambda finding: -finding.tons)  # a place among the others would tell a withheld size


def cases(
    submission: Submission,
    tables: Mapping[str, CodeTable],
    settings: RuleSettings | None = None,
    envelope: Envelope | None = None,
) -> list[Case]:
    """By the tons at stake, and then errors first. Paper that is none of the agency's forms is not judged."""
    if not any(paper.form == EIQ or paper.is_filled_in for paper in submission.pages.values()):
        return []
    facts = Facts(submission, tables, envelope or Envelope())
    found = [case for rule in RULES.values() for case in _cases_of(rule, facts, settings or RuleSettings())]
    return sorted(_one_to_a_cause(found), key=lambda each: (-each.tons, each.severity != "error", -_tons_behind(each)))


def _cases_of(rule: Rule, facts: Facts, settings: RuleSettings) -> Iterator[Case]:
    severity = settings.severity(rule)
    if severity == OFF or (rule.needs_paper and facts.envelope.is_a_table):
        return
    has_secrets = facts.submission.confidential or facts.envelope.marked
    for fault in rule.test(facts, **settings.limits(rule)):
        keys = list(dict.fromkeys(fault.fields))
        hidden = {key for key in keys if facts.is_confidential(key)} if has_secrets else set()
        yield Case(facts, rule, "error" if severity == "error" and not fault.mild else "warning", fault, keys, hidden)


def _one_to_a_cause(found: list[Case]) -> list[Case]:
    """Each joins the first case that shares a suspect. Errors go first, so that none is part of a warning."""
    leaders: list[Case] = []
    led_by: dict[tuple[bool, Key], Case] = {}
    for each in sorted(found, key=lambda each: each.severity != "error"):
        # A public case never joins a confidential one, which would hide it.
        suspects = [(bool(each.hidden), key) for key in each.fault.suspects]
        leader = next((led_by[own] for own in suspects if own in led_by), each)
        (leaders if leader is each else leader.symptoms).append(each)
        for own in suspects:
            led_by.setdefault(own, leader)
    return leaders


def _tons_behind(case: Case) -> float:
    """Where no tons are in question, as with a missing method, the larger source comes first."""
    records = case.facts.submission.records
    return sum(
        size_of(records.get(key._replace(field="annual")))
        for key in case.own_keys[:_MOST_FIELDS]
        if key.record == "emission"
    )
