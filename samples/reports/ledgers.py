"""A spreadsheet printed for field work: tight ruled cells, short print, and columns to fill in. It is no EIQ."""

import random
from dataclasses import replace
from string import ascii_uppercase

from eiq.layouts.schema import Section
from samples.paper import Page
from samples.reports.setter import BrowserSetter, fitted
from samples.reports.style import ReportStyle
from samples.site import Entry
from samples.typesetter import Column

_KEYS = ("Tag", "ID", "Meter No.", "Sample", "Stock #", "Well")
_PRINTED = ("Bay", "Lot", "Zone", "Type", "Shelf", "Line", "Grade", "Qty")
_WRITTEN = ("A", "B", "Wt", "Count", "Depth", "Reading", "Len", "Hours")
_REMARKS = ("ok", "gone", "see back", "new", "?", "moved", "C4", "check", "no tag")


def print_ledger(style: ReportStyle, seed: int) -> tuple[Page, Section, dict[tuple[str, str], Entry]]:
    """The page, its layout, and each entry by its row's key and its field."""
    rng = random.Random(seed)
    style = replace(
        style,
        ruling=rng.choice(["grid", "grid", "grid", style.ruling]),
        size=rng.uniform(8, 13),
        leading=1.15,
        padding=rng.uniform(0.3, 2.5),
        landscape=rng.random() < 0.2,
        gap=rng.uniform(2, 18),
        blank_scale=rng.uniform(0.5, 1.2),
        vertical_align=rng.choice(["bottom", "middle"]),
        framed=False,
    )
    key, printed, written = rng.choice(_KEYS), rng.sample(_PRINTED, rng.randint(1, 3)), rng.sample(_WRITTEN, 2)
    headings = [*printed, *written]
    headings.insert(rng.choice([0, 0, len(printed)]), key)
    kinds = (
        {key: "count"} | {each: rng.choice(["letter", "count"]) for each in printed} | dict.fromkeys(written, "number")
    )
    columns = [Column(each, room=rng.randint(4, 6) * (each in written)) for each in headings]
    if style.ruling == "grid":
        columns += [Column(rng.choice(["", "Notes"]), room=7)]
        columns[-3:-3] = [Column("", room=1)] * (rng.random() < 0.4)
    across, entries = rng.choice([1, 2]), {}

    def cells(tag: int) -> list[Entry | str]:
        skipped, row = rng.random() < 0.12, list[Entry | str]()
        for column in columns:
            kind = kinds.get(column.heading)
            if column.heading == key:
                row.append(str(tag))
                continue
            if kind == "number":
                figure = f"{rng.uniform(0, rng.choice([10, 10, 100])):.{rng.randint(0, 2)}f}"
                entry = Entry() if skipped else Entry(written=figure, mark="blank")
            elif kind:
                entry = Entry(rng.choice(ascii_uppercase[:10]) if kind == "letter" else str(rng.randint(1, 12)))
                entry.mark = "crossed" if rng.random() < 0.1 else "untouched"
            else:
                entry = (
                    Entry(written=rng.choice(_REMARKS)[: column.room], mark="blank") if rng.random() < 0.2 else Entry()
                )
            row.append(entry)
            if kind:
                entries[str(tag), column.heading.lower()] = entry
        return row

    tags = rng.sample(range(1, rng.choice([300, 2000])), 24 * across)
    rows = [[cell for tag in tags[at : at + across] for cell in cells(tag)] for at in range(0, len(tags), across)]

    def set_pages(style: ReportStyle) -> list[Page] | None:
        setter = BrowserSetter(replace(style, table_blanks="beside"), random.Random(seed), lambda _: None)
        setter.table(columns * across, rows, bare_cells=True)
        return setter.pages()

    described = [
        {"heading": each, "kind": kinds[each], "printed": "nothing" if each in written else "value"}
        | ({"key": "item"} if each == key else {"field": each.lower()})
        for each in headings
    ]
    layout = {"form": "ledger", "section": "ledger", "record": "entry", "tables": [{"columns": described}]}
    return fitted(style, set_pages)[0], Section.model_validate(layout), entries
