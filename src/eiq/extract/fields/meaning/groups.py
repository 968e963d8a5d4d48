"""Gathers a page's cells into the records that they fill."""

import re
from dataclasses import dataclass, field

from eiq.extract.fields.meaning.cells import known, read_cell
from eiq.extract.fields.placing.placing import PAGE_KEYS
from eiq.extract.fields.placing.wording import shape
from eiq.extract.fields.slots import Band, Placement, Row, Slot
from eiq.extract.geometry import Box, around
from eiq.extract.readings import Candidate, Cell, Group, PageReading, Reading
from eiq.layouts.kinds import KINDS
from eiq.layouts.model import Ask, Table

_OWNERS = ("fin", "epn", "cin")
_WORTH_A_LOOK = 0.97
"""An empty blank of a form is left out, unless it is less surely placed than this."""

Answers = list[tuple[Ask, Cell]]


@dataclass
class Recorder:
    page: Placement
    reading: PageReading
    keys: dict[str, Cell] = field(default_factory=dict)
    """The FIN, EPN and CIN in force."""

    def band(self, band: Band) -> None:
        if band.part and band.part.repeats:
            if not any(slot.entry or slot.chosen for row in band.rows for slot in row.slots):
                return
            self.keys = {name: cell for name, cell in self.keys.items() if name not in band.part.identified_by}
        labelled = [(row, self._answers(row)) for row in band.rows if not row.grid]
        for row, answers in labelled:
            self._leave_the_last_owner(row, answers)
        if band.part and self._starts_afresh(band):
            own = {ask.key for ask in band.part.fields}
            self.keys = {name: cell for name, cell in self.keys.items() if name not in own}
        for ask, cell in (answer for _, answers in labelled for answer in answers):
            if ask.key in (*PAGE_KEYS, "account"):
                self.reading.header.setdefault(ask.key, cell.model_copy(update={"name": ask.key}))
            elif ask.key in _OWNERS and not ask.several and "not-found" not in cell.doubts:
                self.keys[ask.key] = cell
        for row, answers in labelled:
            self._labelled(row, answers)
        for table in dict.fromkeys(grid.table for grid in band.grids):
            copied = next(
                (cell for _, own in labelled for _, cell in own if cell.name == table.copies and cell.written), None
            )
            self._table(table, [row for row in band.rows if row.grid and row.grid.table is table], copied)

    def _starts_afresh(self, band: Band) -> bool:
        """A heading may be repeated at the top of a page. Anywhere else, what follows it is not the last device's."""
        above = (other for other in self.page.bands if other.top < band.top)
        return bool(band.heading) and any(not row.part.every_page for other in above for row in other.rows)

    def _leave_the_last_owner(self, row: Row, answers: Answers) -> None:
        """Under a new FIN, an EPN whose label was missed must not be the last path's."""
        for ask, cell in answers if row.part.starts_at else ():
            last = self.keys.get(ask.key or "")
            if last and last.printed and cell.printed and shape(last.printed.best) != shape(cell.printed.best):
                self.keys = {name: own for name, own in self.keys.items() if name not in row.part.identified_by}

    def _answers(self, row: Row) -> Answers:
        def is_kept(slot: Slot, cell: Cell) -> bool:
            if self.page.layout.is_printout and not row.added:
                return not (slot.ask.key in PAGE_KEYS and not cell.printed and not cell.written)
            is_doubtful = cell.doubts or cell.sign or cell.placed < _WORTH_A_LOOK
            return bool(cell.written or (slot.ask.field and not slot.ask.key and (cell.dash or is_doubtful)))

        cells = ((slot, read_cell(slot, self.page)) for slot in row.slots if slot.ask.name)
        return [(slot.ask, cell) for slot, cell in cells if is_kept(slot, cell)]

    def _labelled(self, row: Row, answers: Answers) -> None:
        title = (
            self.page.title.box if self.page.title else Box(0, 0, self.page.sheet.width, 0.1 * self.page.sheet.height)
        )
        for name, value in row.part.given.items():
            self._add(row, self._given(name, value, title))
        for ask, cell in _with_parts_joined(answers):
            if ask.several:
                self._devices(row, ask, cell)
            elif ask.field:
                self._add(row, cell, ask)

    def _given(self, name: str, value: str, box: Box, kind: str = "text") -> Cell:
        reading = known(value, box, self.page).model_copy(update={"exact": True})
        return Cell(name=name, kind=kind, box=reading.box, print_is="nothing", written=reading)

    def _add(
        self, row: Row, cell: Cell, *targets: Ask | Table, keys: dict[str, Cell] | None = None, item: str | None = None
    ) -> None:
        """Of the targets, the first that says where the cell goes counts."""
        part = row.part
        record = next((each.record for each in targets if each.record), part.record)
        owners = next((each.identified_by for each in targets if each.identified_by is not None), part.identified_by)
        if item is None:
            item = next((each.item for each in targets if isinstance(each, Ask) and each.item is not None), part.item)
        keys = {
            name: own for name, own in (self.keys | (keys or {})).items() if name in (*owners, "item", "name", "cas")
        }
        group = Group(
            section=part.name,
            record=record,
            identified_by=owners,
            keys=keys,
            cells=[cell],
            item=item,
            added=row.added or not self.page.layout.is_printout,
            replaced=row.replaced,
        )
        for other in reversed(self.reading.groups):
            is_alike = (other.section, other.record, other.item, other.added) == (part.name, record, item, group.added)
            if is_alike and other.keys.keys() == keys.keys() and all(other.keys[name] is keys[name] for name in keys):
                other.cells.append(cell)
                return
        self.reading.groups.append(group)

    def _devices(self, row: Row, ask: Ask, cell: Cell) -> None:
        """A list of CINs, the primary one first."""
        if not (reading := cell.written):
            return
        names = filter(None, re.split(r"\s*(?:[,;]|\s&|\sand\s)\s*|(?<=\w\w\w)\s+(?=\w\w\w)", reading.best.upper()))
        for index, name in enumerate(names):
            own = reading.model_copy(
                update={"text": name, "candidates": [Candidate(value=name, probability=reading.confidence)]}
            )
            key = cell.model_copy(update={"name": "cin", "written": own})
            link = key.model_copy(update={"name": ask.field, "kind": "yes_no"})
            link.written = own.model_copy(
                update={"candidates": [Candidate(value="N" if index else "Y", probability=1)]}
            )
            self._add(row, link, Ask(identified_by=(*row.part.identified_by, "cin")), keys={"cin": key})

    def _table(self, table: Table, rows: list[Row], copied: Cell | None) -> None:
        above: dict[str, Cell] = {}
        last: dict[Ask, str] = {}
        number = 0
        for row in rows:
            answers = self._answers(row)
            if row.added and not any(cell.written for _, cell in answers):
                continue
            keys, cells, number = dict(above), [], number + 1
            for ask, cell in answers:
                if cell.sign and cell.sign.code in ("ditto", "wavy-line") and ask in last:
                    cell.may_mean = [last[ask]]
                elif shown := cell.written or cell.printed:
                    last[ask] = shown.best
                if ask.as_above and cell.written and not any(map(str.isalnum, cell.written.text)):
                    continue
                if ask.key:
                    keys[ask.key] = cell
                    above |= {ask.key: cell} if ask.as_above else {}
                if ask.field:
                    given = (
                        self._given(name, value, row.level or Box(0, 0, 0, 0))
                        for name, value in ask.given.items()
                        if cell.written
                    )
                    cells += [(ask, each) for each in (cell, *given)]
            if table.key and not row.item and "item" not in keys and row.level:
                keys["item"] = Cell(
                    name="item", kind=table.key.kind, codes=table.key.codes, box=self.page.sheet.on_page(row.level)
                )
            if table.copies and row.level:
                self._add(row, copied or self._given(table.copies, "N", row.level, "yes_no"), table, keys=keys, item="")
            elif not cells:  # it was begun, and has no value
                self.page.taken.difference_update(token for slot in row.slots for token in slot.entry)
            for ask, cell in cells:
                item = row.item or ("" if table.key else f"{ask.item or ''} {number}".strip())
                self._add(row, cell, ask, table, keys=keys, item=item)


def _with_parts_joined(answers: Answers) -> Answers:
    """Degrees, minutes and seconds make one value."""
    joined = [(ask, cell) for ask, cell in answers if not ask.digits]
    for name in dict.fromkeys(cell.name for ask, cell in answers if ask.digits):
        parts = [(ask, cell) for ask, cell in answers if ask.digits and cell.name == name]
        readings = [(ask.digits, cell.written) for ask, cell in parts if cell.written]
        value, probability = "", 1.0
        for digits, reading in readings:
            whole, point, fraction = reading.best.lstrip("-").partition(".")
            value, probability = value + whole.zfill(digits) + point + fraction, probability * reading.confidence
        (ask, cell), box = parts[0], around(Box(*each.box) for _, each in parts)
        doubts = [doubt for _, each in parts for doubt in each.doubts] + ["unclear-mark"] * (0 < len(readings) != 3)
        found = [Candidate(value=value, probability=probability)] * bool(KINDS[cell.kind].parse(value))
        written = Reading(text=value, candidates=found, box=box, exact=all(reading.exact for _, reading in readings))
        update = {
            "written": written if readings else None,
            "box": tuple(box),
            "doubts": list(dict.fromkeys(doubts)),
            "placed": min(each.placed for _, each in parts),
        }
        joined.append((ask, cell.model_copy(update=update)))
    return joined
