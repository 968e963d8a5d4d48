"""Shows a result in the terminal: what the filer changed, and what a person must look at."""

from collections import Counter

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from eiq.cli.common import printable
from eiq.reconcile.results import Field, Packet, Page, Reason, Result


def plain(text: str, style: str = "") -> Text:
    """Text from a scan must not act as markup."""
    return Text(printable(text), style)


def show(result: Result, console: Console) -> None:
    for packet in result.packets:
        pages = [page for page in result.pages if page.number in packet.pages]
        changed = [field for field in packet.fields if field.mark not in ("untouched", "carried") and not field.review]
        doubtful = [field for field in packet.fields if field.review]
        whole = [page for page in pages if page.review]
        console.rule(plain(_title(packet), "bold"))
        if changed:
            console.print(_changes(changed))
        if doubtful or whole:
            console.print(_doubts(doubtful, whole))
        for finding in packet.findings:
            console.print(plain(f"{finding.severity.capitalize()}: {finding.message}"))
        kinds = ", ".join(f"{count} {kind}" for kind, count in Counter(page.kind for page in pages).items())
        console.print(
            f"Pages: {kinds}. Fields: {len(packet.fields)} read, {len(changed)} changed and accepted, "
            f"{len(doubtful)} to review. Whole pages to review: {len(whole)}.",
            highlight=False,
        )


def _title(packet: Packet) -> str:
    company = next((field.value for field in packet.fields if field.key == ("site", "", "", "", "", "company")), "")
    return "  ".join(filter(None, (packet.rn or "No RN", str(packet.year or ""), company)))


def _table(title: str, *headings: str) -> Table:
    table = Table(title=title, title_justify="left", title_style="bold", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("Page", "Field", *headings):
        table.add_column(heading, justify="right" if heading == "Page" else "left", overflow="fold")
    return table


def _name(field: Field) -> Text:
    path = "/".join(filter(None, (field.fin, field.epn, field.cin)))
    return plain(" ".join(filter(None, (field.record, path, field.item, field.field))))


def _changes(fields: list[Field]) -> Table:
    table = _table("Changed by the filer", "Last year", "This year")
    for field in fields:
        value = plain("(removed)", "dim") if field.mark == "replaced" else plain(field.value, "green")
        table.add_row(str(field.page), _name(field), plain(field.prior or "", "dim"), value)
    return table


def _doubts(fields: list[Field], pages: list[Page]) -> Table:
    table = _table("To review", "Last year", "Proposed", "Why")
    for page in pages:
        table.add_row(str(page.number), "the whole page", "", "", plain(_why(page.reasons)))
    for field in fields:
        others = [
            other.value for other in field.alternatives if other.value != field.value and other.probability > 0.02
        ]
        why = _why(field.reasons) + (f" It may be {' or '.join(others[:2])}." if others else "")
        table.add_row(
            str(field.page), _name(field), plain(field.prior or "", "dim"), plain(field.value, "yellow"), plain(why)
        )
    return table


def _why(reasons: list[Reason]) -> str:
    sentences = []
    for reason in reasons:
        nearest = ", ".join(f"{other.value} {other.name}".strip() for other in reason.candidates[:3])
        sentences.append(reason.message + (f" Nearest: {nearest}." if nearest else ""))
    return " ".join(sentences)
