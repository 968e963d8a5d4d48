"""Drafts the letter that tells a filer what to put right."""

from collections.abc import Iterable, Mapping
from datetime import date

from eiq.reconcile.records import Key
from eiq.reconcile.results import Finding

_PARTS = {
    "error": "Please correct the following:",
    "warning": "Please check the following, and either correct it or tell us why it is right:",
}
# These are about the agency's own files, and are nothing that the filer can mend.
_NOT_THE_FILERS = ("prior-records-found",)


def deficiency_letter(
    findings: Iterable[Finding], records: Mapping[Key, str], rn: str, year: int, today: date, reviewer: str = ""
) -> str:
    """Plain text, with one line to a paragraph. What the records lack is left in square brackets to be filled in."""

    def site(field: str) -> str:
        return records.get(Key("site", "", "", "", "", field), "")

    def contact(field: str) -> str:
        return records.get(Key("contact", "", "", "", "ei", field), "")

    town = " ".join(filter(None, (contact("city") and f"{contact('city')},", contact("state"), contact("zip"))))
    name = contact("name") or "[Name of the emissions inventory contact]"
    account = site("account") and f"air account {site('account')}"
    open_findings = [finding for finding in findings if finding.rule not in _NOT_THE_FILERS]
    blocks = [
        [f"{today:%B} {today.day}, {today.year}"],
        [name, contact("title"), site("company"), contact("address") or "[Mailing address]", town],
        [f"Re: {year} emissions inventory", ", ".join(filter(None, (site("site_name"), rn, account)))],
        [f"Dear {name}:"],
        *_body(open_findings, year),
        ["Sincerely,"],
        [reviewer or "[Reviewer]", "Emissions Assessment Section"],
    ]
    return "\n\n".join("\n".join(filter(None, block)) for block in blocks) + "\n"


def _body(findings: list[Finding], year: int) -> list[list[str]]:
    opening = f"We have reviewed the emissions inventory that you sent for {year}"
    if not findings:
        return [[f"{opening}. [Say what must be corrected.]"]]
    blocks, count = [[f"{opening}, and need your help to complete it."]], 0
    for severity, request in _PARTS.items():
        by_rule: dict[str, list[Finding]] = {}
        for finding in findings:
            if finding.severity == severity:
                by_rule.setdefault(finding.rule, []).append(finding)
        blocks += [[request]] if by_rule else []
        for own in by_rule.values():
            count += 1
            first, *rest = dict.fromkeys(finding.message for finding in own)
            lines = [*rest, f"(See {own[0].source}.)"] if own[0].source else rest
            blocks.append([f"{count}. {first}", *(f"{' ' * len(f'{count}. ')}{line}" for line in lines)])
    closing = (
        "Please reply by [date] with the revised pages, marked in permanent ink and printed on one side. If any "
        "rate changes, send updated criteria totals and sample calculations too, with a signed cover letter that "
        "describes the revisions. The references above are to the Emissions Inventory Guidelines (RG-360) and the "
        "instructions for its forms."
    )
    return [*blocks, [closing]]
