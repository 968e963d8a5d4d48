"""Drafts the letter that tells a filer what to put right."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import groupby

from eiq.reconcile.records import Key
from eiq.reconcile.results import Finding
from eiq.reconcile.rules.rule import OUR_OWN

_REQUESTS = {
    "error": "Please correct the following:",
    "warning": "Please check the following, and either correct it or tell us why it is right:",
}
_AGAIN = {"error": "Please correct:", "warning": "Please check:"}
# These are about the agency's own files, and are nothing that the filer can mend.
NOT_THE_FILERS = ("prior-records-found", "years-missing", "pages-repeated")


def deficiency_letter(
    findings: Iterable[Finding],
    records: Mapping[Key, str],
    rn: str,
    year: int,
    today: date,
    reviewer: str = "",
    unread: Sequence[str] = (),
) -> str:
    """Plain text, with one line to a paragraph. What the records lack is left in square brackets to be filled in.

    The findings keep their order. `unread` names the fields that the agency must ask about, with no blame.
    """

    def site(field: str) -> str:
        return records.get(Key("site", "", "", "", "", field), "")

    def contact(field: str) -> str:
        return records.get(Key("contact", "", "", "", "ei", field), "")

    town = " ".join(filter(None, (contact("city") and f"{contact('city')},", contact("state"), contact("zip"))))
    name = contact("name") or "[Name of the emissions inventory contact]"
    account = site("account") and f"air account {site('account')}"
    open_findings = [finding for finding in findings if finding.rule not in NOT_THE_FILERS]
    blocks = [
        [f"{today:%B} {today.day}, {today.year}"],
        [name, contact("title"), site("company"), contact("address") or "[Mailing address]", town],
        [f"Re: {year} emissions inventory", ", ".join(filter(None, (site("site_name"), rn, account)))],
        [f"Dear {name}:"],
        *_body(open_findings, unread, year),
        ["Sincerely,"],
        [reviewer or "[Reviewer]", "Emissions Assessment Section"],
    ]
    return "\n\n".join("\n".join(filter(None, block)) for block in blocks) + "\n"


def _body(findings: list[Finding], unread: Sequence[str], year: int) -> list[list[str]]:
    opening = f"We have reviewed the emissions inventory that you sent for {year}"
    if not findings and not unread:
        return [[f"{opening}. [Say what must be corrected.]"]]
    blocks, count = [[f"{opening}, and need your help to complete it."]], 0
    requests = dict(_REQUESTS)
    for severity, alike in groupby(findings, lambda finding: finding.severity):
        blocks.append([requests.pop(severity, _AGAIN[severity])])
        for (_, source), own in groupby(alike, lambda finding: (finding.rule, finding.source)):
            count += 1
            first, *rest = dict.fromkeys(finding.message for finding in own)
            lines = [*rest, f"(See {source}{'.' * (source[-1] != '?')})"] if source not in ("", OUR_OWN) else rest
            blocks.append([f"{count}. {first}", *(f"{' ' * len(f'{count}. ')}{line}" for line in lines)])
    if unread:
        blocks.append(["We could not make out what is entered for the following. Please tell us what it should be:"])
        blocks += [[f"{number}. {name}."] for number, name in enumerate(unread, count + 1)]
    closing = (
        "Please reply by [date] with the revised pages, marked in permanent ink and printed on one side. If any "
        "rate changes, send updated criteria totals and sample calculations too, with a signed cover letter that "
        "describes the revisions. The references above are to the Emissions Inventory Guidelines (RG-360) and the "
        "instructions for its forms."
    )
    return [*blocks, [closing]]
