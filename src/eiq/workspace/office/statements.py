"""Where each page of a batch went, for the statement that ends it."""

from collections import defaultdict
from dataclasses import dataclass

from eiq.workspace.models import Batch, Page, SourceFile


@dataclass
class Run:
    """Pages that follow each other in a file, and went the same way."""

    first: int
    last: int
    went: str
    packet_id: int | None = None


def runs_of(batch: Batch) -> list[tuple[SourceFile, list[Run]]]:
    """A file that could not be opened has none."""
    columns = ("file", "index", "kind", "refusal", "set_aside", "superseded", "packet", "packet__rn", "packet__year")
    ways: dict[int, dict[int, tuple[str, int | None]]] = defaultdict(dict)
    for page in Page.objects.filter(file__batch=batch).values_list(*columns, named=True).iterator():
        packet = f"{page.packet__rn} for {page.packet__year}" if page.packet else ""
        ways[page.file][page.index] = (
            _way(page.kind, page.refusal, page.set_aside, page.superseded, packet),
            page.packet,
        )
    return [(file, _runs(file, ways[file.pk])) for file in batch.files.order_by("pk")]


def _way(kind: str, refusal: str, set_aside: bool, superseded: bool, packet: str) -> str:
    where = packet or ("set aside" if set_aside else "in the tray")
    if refusal:
        return f"Could not be read, {f'kept with {packet}' if packet else where}"
    if kind == "blank":
        return f"Blank, kept with {packet}" if packet else "Blank"
    if not packet:
        return where.capitalize()
    return f"Attached to {packet}" if kind == "attachment" else f"Placed in {packet}" + ", since replaced" * superseded


def _runs(file: SourceFile, ways: dict[int, tuple[str, int | None]]) -> list[Run]:
    absent = "Still to be read" if file.state == SourceFile.State.WAITING else "UNACCOUNTED FOR"
    runs: list[Run] = []
    for index in range(0 if file.state == SourceFile.State.REFUSED else file.page_count):
        went, packet_id = ways.get(index, (absent, None))
        if runs and runs[-1].went == went:
            runs[-1].last = index + 1
        else:
            runs.append(Run(index + 1, index + 1, went, packet_id))
    return runs
