"""A packet's findings as its summary shows them: under their rule and its source, each with links to its fields."""

from typing import Any

from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.records import Key
from eiq.reconcile.rules.catalogue import RULES
from eiq.review_ui.wording import field_name, value_name

_IN_SIGHT, _MOST_OF_A_RULE = 4, 60
_OWN_RULES = {
    "pages-missing": "Every printed page is here.",
    "pages-repeated": "Each printed page is here once.",
    "differs-from-next-year": "Next year's printout repeats what was filed this year.",
    "last-year-changed": "What is carried forward comes from the latest earlier year.",
}


def by_rule(findings: list[dict[str, Any]], contaminants: CodeTable) -> list[dict[str, Any]]:
    """By the tons at stake, but open errors first, so that waiving those on view brings up the rest."""
    grouped: dict[str, list[dict[str, Any]]] = {}
    for finding in findings:
        grouped.setdefault(finding["rule"], []).append(finding)
    rules = []
    for name, own in grouped.items():
        own.sort(key=lambda finding: finding["severity"] != "error" or bool(finding["waiver"]))
        shown = [finding | {"links": _links(finding, contaminants)} for finding in own[:_MOST_OF_A_RULE]]
        open_errors = sum(each["severity"] == "error" and not each["waiver"] for each in shown)
        in_sight = max(open_errors, _IN_SIGHT + (len(own) == _IN_SIGHT + 1))  # nothing is waived unseen
        rules.append(
            {
                "name": name,
                "is_listed": name in RULES,
                "summary": _heading(name),
                "has_errors": bool(open_errors),
                "source": own[0].get("source", ""),
                "first": shown[:in_sight],
                "rest": shown[in_sight:],
                "waived_in_rest": sum(bool(each["waiver"]) for each in shown[in_sight:]),
                "left_out": len(own) - len(shown),
            }
        )
    return sorted(rules, key=lambda rule: not rule["has_errors"])


def _heading(name: str) -> str:
    summary = RULES[name].summary if name in RULES else _OWN_RULES.get(name, field_name(name))
    return summary.split(". ")[0].removesuffix(".")


def _links(finding: dict[str, Any], contaminants: CodeTable) -> list[tuple[int, str]]:
    """Each is named by no more than it takes to tell it from the others."""
    keys = {pk: Key(*parts) for pk, *parts in finding.get("values", ())}
    owners, items, fields = ({key[part] for key in keys.values()} for part in (slice(1, 4), 4, 5))

    def name(key: Key) -> str:
        owner = "/".join(filter(None, key[1:4])) if len(owners) > 1 else ""
        if key.record == "totals" and len(keys) > 1 and len(fields) == 1:
            return f"{key.item} total"
        if len(fields) == 1 and len(items) > 1:
            return f"{owner} {key.item}".strip()
        what = value_name(key if len(items) > 1 or key.field == "value" else key._replace(item=""), contaminants)
        return f"{owner} {what}".strip()

    return [(pk, name(key)) for pk, key in keys.items()]
