"""What holds of a row that the filer added, wherever its parts stand."""

from eiq.extract.fields.slots import Placement, Row
from eiq.layouts.kinds import KINDS


def settle_added_rows(page: Placement) -> None:
    for row in (row for row in page.rows if row.added):
        # The filer made all of it, however much like print a letter looks.
        for slot in row.slots:
            slot.entry, slot.printed = [*slot.printed, *slot.entry], []
        _start_with_its_key(row)


def _start_with_its_key(row: Row) -> None:
    """A code that was set under the next heading still names the row."""
    key = next((slot for slot in row.slots if row.grid and slot.ask is row.grid.table.key), None)
    first = next((slot for slot in row.slots if slot.entry), None)
    if key and first and not key.entry and first.ask.key and key.ask.codes and key.ask.kind != "text":
        text = "".join(token.text for token in first.entry)
        if text.isdigit() and KINDS[key.ask.kind].parse(text):
            key.entry, first.entry = first.entry, []
