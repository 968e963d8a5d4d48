"""Reads a form's answers and tables into the records that they fill."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from rapidfuzz import fuzz

from eiq.extract.filled.entries import EntryReader
from eiq.extract.filled.face import Token, box_of, in_rows
from eiq.extract.filled.grids import Table
from eiq.extract.filled.tying import Band, Place
from eiq.extract.geometry import Box, around
from eiq.extract.readings import Candidate, Cell, Group, PageReading, PenDoubt, Reading
from eiq.layouts.blanks import Entered, Grid, Part, Question
from eiq.layouts.kinds import KINDS

_OF_THE_PAGE = ("rn", "year", "account")
_EMPTY = re.compile(r"N/?A|-+|_+", re.IGNORECASE)


@dataclass
class Recorder:
    page: PageReading
    reader: EntryReader
    keys: dict[str, Cell] = field(default_factory=dict)
    """The FIN, EPN and CIN in force."""

    def band(self, band: Band, tables: Sequence[Table], title: Box) -> None:
        part = band.part
        if part.repeats:
            self.keys = {name: cell for name, cell in self.keys.items() if name not in part.identified_by}
        answers = [(place, cell) for place in band.places if (cell := self._answer(place))]
        for place, cell in answers:
            if (name := place.question.key) in _OF_THE_PAGE:
                self.page.header.setdefault(name, cell.model_copy(update={"name": name}))
            elif name and not place.question.several:
                self.keys[name] = cell
        for given, value in part.given.items():
            self._add(part, [self._given(given, value, title)])
        for place, cell in _with_parts_joined(answers):
            if place.question.several:
                self._devices(part, place.question, cell)
            elif place.question.field:
                self._add(part, [cell], place.question)
        for table in tables:
            self._table(table, next((cell for place, cell in answers if cell.name == table.grid.copies), None))

    def _answer(self, place: Place) -> Cell | None:
        question, reader, doubts = place.question, self.reader, list(place.doubts)
        if not (question.field or question.key):
            return None
        if question.kind == "tick" and place.label:
            return self._cell(question, reader.known("Y" if place.chosen else "N", place.label.box), doubts)
        if question.kind == "signature" and place.label:
            reading = reader.signature(place.entry, doubts) if place.entry else reader.known("N", place.label.box)
            return self._cell(question, reading, doubts)
        if question.kind == "signature":
            return self._cell(question, reader.known("", Box(0, 0, *reader.face.ink.shape[::-1]), 0), ["not-found"])
        if place.entry:
            return self._entered(question, _without_unit(place), [] if question.boxed and not place.chosen else doubts)
        if question.boxed and place.chosen:  # ticked, with no number
            return self._cell(question, reader.known("", place.chosen[0][1], 0), ["unclear-mark"])
        if place.chosen:
            reading = reader.known(place.chosen[0][0], around(box for _, box in place.chosen))
            reading.candidates = [
                Candidate(value=value, probability=1 / len(place.chosen)) for value, _ in place.chosen
            ]
            return self._cell(question, reading, doubts)
        if question.required:
            printed = [hit.box for hit in (place.label, *place.options.values()) if hit]
            box = around(printed) if printed else Box(0, 0, *reader.face.ink.shape[::-1])
            return self._cell(question, reader.known("", box, 0), ["none-chosen"])
        return None

    def _entered(self, spec: Entered, tokens: list[Token], doubts: list[PenDoubt], comb: bool = False) -> Cell | None:
        kind = KINDS["text" if isinstance(spec, Question) and spec.several else spec.kind]
        if isinstance(spec, Question) and spec.unit and spec.kind == "number_or_text" and not spec.codes:
            kind = KINDS["large_number"]
        flat = box_of(tokens).height < 0.5 * self.reader.face.height
        reading = self.reader.read(tokens, kind, doubts, comb)
        cell = self._cell(spec, reading, doubts)
        if flat or _EMPTY.fullmatch(reading.text.strip()):
            return None if reading.exact or spec.key else cell.model_copy(update={"written": None, "dash": True})
        return cell

    def _cell(self, spec: Entered, reading: Reading, doubts: list[PenDoubt]) -> Cell:
        return Cell(
            name=spec.field or spec.key or "",
            kind={"short_year": "year", "tick": "yes_no"}.get(spec.kind, spec.kind),
            box=reading.box,
            codes=spec.codes,
            print_is="nothing",
            at_most=spec.at_most,
            written=reading,
            doubts=list(dict.fromkeys(doubts)),
        )

    def _given(self, name: str, value: str, box: Box, kind: str = "text") -> Cell:
        reading = self.reader.known(value, box).model_copy(update={"exact": True})
        return Cell(name=name, kind=kind, box=reading.box, print_is="nothing", written=reading)

    def _add(
        self,
        part: Part,
        cells: list[Cell],
        *targets: Entered | Grid,
        keys: dict[str, Cell] | None = None,
        item: str | None = None,
    ) -> None:
        """Of the targets, the first that says where the cells go counts."""
        record = next((each.record for each in targets if each.record), part.record)
        owners = next((each.identified_by for each in targets if each.identified_by is not None), part.identified_by)
        if item is None:
            item = next((each.item for each in targets if each.item is not None), part.item)
        keys = {name: cell for name, cell in (self.keys | (keys or {})).items() if name in (*owners, "item", "name")}
        for group in self.page.groups:
            if (group.record, group.item, group.keys) == (record, item, keys):
                group.cells += cells
                return
        self.page.groups.append(
            Group(
                section=self.page.form,
                record=record,
                identified_by=owners,
                keys=keys,
                cells=cells,
                item=item,
                added=True,
            )
        )

    def _devices(self, part: Part, question: Question, cell: Cell) -> None:
        """A list of CINs, the primary one first."""
        if not (reading := cell.written):
            return
        names = [
            name
            for name in re.split(r"\s*(?:[,;]|\s&|\sand\s)\s*|(?<=\w\w\w)\s+(?=\w\w\w)", reading.best.upper())
            if name
        ]
        for index, name in enumerate(names):
            own = reading.model_copy(
                update={"text": name, "candidates": [Candidate(value=name, probability=reading.confidence)]}
            )
            key = cell.model_copy(update={"name": "cin", "written": own})
            link = key.model_copy(update={"name": question.field, "kind": "yes_no"})
            link.written = own.model_copy(
                update={"candidates": [Candidate(value="N" if index else "Y", probability=1)]}
            )
            owners = question.model_copy(update={"identified_by": (*part.identified_by, "cin")})
            self._add(part, [link], owners, keys={"cin": key})

    def _table(self, table: Table, copied: Cell | None) -> None:
        part, grid = table.band.part, table.grid
        above: dict[str, Cell] = {}
        for number, line in enumerate(table.lines, 1):
            keys, cells = dict(above), []
            for heading, tokens in line.cells.items():
                column = heading.column
                if not (column.field or column.key) or not (cell := self._entered(column, tokens, [], column.comb)):
                    continue
                if column.as_above and _is_ditto(cell):
                    continue
                if column.key:
                    keys[column.key] = cell
                    above |= {column.key: cell} if column.as_above else {}
                if column.field:
                    given = (self._given(name, value, box_of(tokens)) for name, value in column.given.items())
                    cells += [(column, each) for each in (cell, *given)]
            by_key = any(column.key == "item" for column in grid.columns)
            if by_key and "item" not in keys:
                keys["item"] = self._cell(
                    next(c for c in grid.columns if c.key == "item"), self.reader.known("", line.box), []
                )
                keys["item"].written = None
            if grid.copies:
                link = copied or self._given(grid.copies, "N", line.box, "yes_no")
                self._add(part, [link], grid, keys=keys, item="")
            elif not cells:  # it was begun, and has no value
                self.reader.face.taken.difference_update(token for tokens in line.cells.values() for token in tokens)
            for column, cell in cells:
                item = line.item or ("" if by_key else f"{column.item or ''} {number}".strip())
                self._add(part, [cell], column, grid, keys=keys, item=item)


def _without_unit(place: Place) -> list[Token]:
    """A unit that was misread, or that the filer added, is no part of the number."""
    *rest, last = in_rows(place.entry)[-1]
    units = [unit.upper() for unit in place.question.unit if not place.unit]
    alike = any(fuzz.ratio(unit, last.text.upper()) >= 50 for unit in units) and not re.search(r"\d\d", last.text)
    after_pen = units and not last.pen and len(last.text) <= len(units[0]) + 1 and rest and all(t.pen for t in rest)
    is_unit = len(place.entry) > 1 and (alike or (after_pen and not last.text.isdigit()))
    return [token for token in place.entry if token is not last or not is_unit]


def _is_ditto(cell: Cell) -> bool:
    return cell.written is not None and not any(map(str.isalnum, cell.written.text))


def _with_parts_joined(answers: list[tuple[Place, Cell]]) -> list[tuple[Place, Cell]]:
    """Degrees, minutes and seconds make one value."""
    joined = [(place, cell) for place, cell in answers if not place.question.digits]
    for name in dict.fromkeys(cell.name for place, cell in answers if place.question.digits):
        parts = [(place, cell) for place, cell in answers if place.question.digits and cell.name == name]
        readings = [(place.question.digits, cell.written) for place, cell in parts if cell.written]
        value, probability = "", 1.0
        for digits, reading in readings:
            whole, point, fraction = reading.best.lstrip("-").partition(".")
            value, probability = value + whole.zfill(digits) + point + fraction, probability * reading.confidence
        place, cell = parts[0]
        box = around(Box(*each.box) for _, each in parts)
        doubts = [doubt for _, each in parts for doubt in each.doubts] + ["unclear-mark"] * (len(readings) != 3)
        exact = all(reading.exact for _, reading in readings)
        found = [Candidate(value=value, probability=probability)] * bool(KINDS[cell.kind].parse(value))
        whole_reading = Reading(text=value, candidates=found, box=box, exact=exact)
        joined.append((place, cell.model_copy(update={"written": whole_reading, "box": tuple(box), "doubts": doubts})))
    return joined
