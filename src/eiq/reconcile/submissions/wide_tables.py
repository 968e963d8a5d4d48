"""Understands the headings of a table that has one row a thing, by their usual wording or by a mapping file."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from pathlib import Path

import yaml

from eiq.errors import InputError, plainly
from eiq.reconcile.codes.characteristics import characteristic_called
from eiq.reconcile.codes.code_tables import bare, code_called
from eiq.reconcile.records import identified_by
from eiq.reconcile.spreadsheets.table import Row, heading, quoted
from eiq.reconcile.submissions.shapes import CHARACTERISTIC, DERIVED, OTHER_SHAPES, SHAPES, Shape

ColumnMap = Mapping[str, str]
"""What each heading means: one of NAMING, IGNORE, `record.field` or `record.field[ITEM]`."""

IGNORE = "ignore"
STATES = ("confirmed", "reopened", "loaded", "recovered", "unconfirmed", "returned", "withdrawn")
NAMING = {
    "rn": "rn|rn number|rn no|regulated entity|regulated entity number|regulated entity no|reference number",
    "year": "year|inventory year|ei year|eiq year|reporting year|emissions year|emission year",
    "fin": "fin|facility id|facility identification number",
    "epn": "epn|emission point number|emission point id|point id",
    "cin": "cin|control identification number|control id",
    "item": "contaminant|contaminant code|contam code|contam|contam cd|pollutant code|pollutant",
    "status": "status",
    "confidential": "confidential",
}
_USUAL = {
    "annual": "annual emissions|annual emissions tpy|annual tons|tons per year|tpy|tons|emissions tpy",
    "ozone": "ozone season|ozone season ppd|ozone lbs day|ozone lb day|ozone season lbs day|ozone rate|ppd",
    "ee": "emissions events|emissions events tpy|emission events tpy",
    "method": "determination method|method code|determination|determination methodology",
    "name": "facility name|point name|fin name|epn name|control name",
    "scc": "scc code|source classification code",
    "account": "account number|account no|air account",
    "company": "company name",
    "site_name": "site|plant name",
    "primary_sic": "sic|sic code",
    "annual_hours": "operating hours|annual operating hours",
    "latitude": "lat",
    "longitude": "long|lon",
}
# A report of emissions often repeats these on each row.
_OF_ITS_OWNERS = {"finname": "facility.name", "epnname": "point.name", "scc": "facility.scc", "scccode": "facility.scc"}
_NAMED_BY = {"facility": "fin", "point": "epn"}
_OF_THE_SITE = ("account", "company", "site_name", "county", "region", "primary_sic")
_TOTALS = {
    heading(f"{name} {wording}"): f"totals.annual[{name}]"
    for name in ("PM10", "PB", "SO2", "NOX", "CO", "VOC", "PM2.5")
    for wording in ("tpy", "tons", "tons per year")
}
_CODE_AND_NAME = re.compile(r"(\d{5})\W+(.*[A-Za-z].*)")
# These may be the sum of a path's other rows, or only what is left unclassified.
_MAYBE_A_TOTAL = {"VOC", "VOCS", "PM", "PM10", "TSP", "PARTICULATE", "PARTICULATEMATTER", "TOTALPARTICULATE"}
_MEANING = re.compile(r"([a-z_]+)\.([a-z_0-9]+)(?:\[(.+)\])?")
_NO_VALUE = ("", "NULL", "null", "\\N")  # as databases write it
_LONGEST_MAP = 100_000
_NAMED = {heading(each): name for name, wordings in NAMING.items() for each in wordings.split("|")}


def load_map(path: Path) -> dict[str, str]:
    try:
        with path.open("rb") as file:
            found = yaml.load(file.read(_LONGEST_MAP), yaml.BaseLoader)  # every value stays text
    except OSError as error:
        raise InputError(path, f"cannot be opened: {plainly(error)}") from error
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(path, f"is not valid YAML: {error}") from error
    columns = found.get("columns", found) if isinstance(found, dict) else None
    if not columns or not isinstance(columns, dict) or not all(isinstance(each, str) for each in columns.values()):
        raise InputError(path, 'must give each heading and its meaning, as in "Tons: emission.annual"')
    meanings = {name: _tidied(meaning) for name, meaning in columns.items()}
    for name, meaning in meanings.items():
        if meaning not in (*NAMING, *DERIVED, IGNORE) and not _MEANING.fullmatch(meaning):
            words = ", ".join((*NAMING, IGNORE)).replace("item", "contaminant")
            raise InputError(path, f'"{name}" is to mean "{meaning}", which is neither record.field nor one of {words}')
    return meanings


def _tidied(meaning: str) -> str:
    name, bracket, item = meaning.strip().partition("[")
    return "item" if name.lower() == "contaminant" else name.lower() + bracket + item


def parts_of(meaning: str) -> tuple[str, str, str] | None:
    """Record, field and item."""
    match = _MEANING.fullmatch(meaning)
    return (match[1], match[2], match[3] or "") if match else None


class WideTables:
    def __init__(self, column_map: ColumnMap | None) -> None:
        self._map = {heading(name): meaning for name, meaning in (column_map or {}).items()}
        self._unseen = {heading(name): name for name in column_map or {}}
        self._notes: list[str] = []
        self.lacking = ""
        """What kept the likeliest row from being a header."""

    @property
    def notes(self) -> list[str]:
        """How each heading was understood."""
        unseen = self._unseen.values() if self._notes else ()
        return self._notes + [f"{quoted(name)} is in the map, and not in the table" for name in unseen]

    def header(self, cells: list[str]) -> dict[str, int] | None:
        given = [self._map.get(heading(cell)) or _NAMED.get(heading(cell), "") for cell in cells]
        codes = [at for at, own in enumerate(given) if own == "item" and heading(cells[at]).endswith(("code", "cd"))]
        # Beside a column of codes, "Contaminant" holds the names.
        given = [IGNORE if own == "item" and codes and at not in codes else own for at, own in enumerate(given)]
        naming = set(given) & {"fin", "epn", "cin", "item"}
        shapes = (*SHAPES.values(), *OTHER_SHAPES)
        shape = max((each for each in shapes if naming >= set(each.identified_by)), key=lambda s: len(s.identified_by))
        meanings = [own or _usual(cell, shape, naming) for cell, own in zip(cells, given, strict=True)]
        is_long = not {"record", "field"}.isdisjoint(map(heading, cells))
        if is_long or not {"rn", "year"} <= set(meanings) or not any(map(parts_of, meanings)):
            self.lacking = self.lacking or ("" if is_long else _lacking(meanings))
            return None
        positions: dict[str, int] = {}
        for position, (cell, meaning) in enumerate(zip(cells, meanings, strict=True)):
            is_taken = meaning not in ("", IGNORE, *DERIVED) and positions.setdefault(meaning, position) == position
            told = "contaminant" if meaning == "item" else meaning
            if cell and (note := f'"{cell}" is {told if is_taken else "left out"}') not in self._notes:
                self._notes.append(note)
            self._unseen.pop(heading(cell), None)
        if "status" in positions and "status" in shape.fields:  # it may be the thing's own, and not the row's
            positions[f"{shape.record}?status"] = positions["status"]
        return positions


def _lacking(meanings: list[str]) -> str:
    named = set(meanings)
    if len(named - {""}) < 3:
        return ""
    # Rates are known only under a full set of identifiers.
    wanted = ("rn", "year", *(("fin", "epn") if "item" in named else ()))
    return " or ".join(name for name in wanted if name not in named) or "a value that eiq knows"


def _usual(cell: str, shape: Shape, naming: set[str]) -> str:
    if cell.lower().startswith(CHARACTERISTIC) and shape.record in ("facility", "point"):
        return f"{shape.record}.value[{cell[len(CHARACTERISTIC) :].split('[')[0].strip()}]"
    if derived := next((name for name in DERIVED if heading(name) == heading(cell)), ""):
        return derived
    for own in (shape, SHAPES["sites"]):
        for field in own.fields:
            wordings = (field, own.heading(field), *_USUAL.get(field, "").split("|"))
            is_the_sites = own is shape or field in _OF_THE_SITE
            if is_the_sites and heading(cell) in filter(None, map(heading, wordings)):
                return f"{own.record}.{field}"
    if (measured := characteristic_called(cell)) and _NAMED_BY[measured.record] in naming:
        # Beside a FIN, a bare height or diameter may be a tank's own.
        is_a_tanks = "fin" in naming and measured.record == "point" and heading(cell).startswith(("height", "dia"))
        return "" if is_a_tanks else f"{measured.record}.value[{measured.name}]"
    if (owners := _OF_ITS_OWNERS.get(heading(cell), "")) and _NAMED_BY[owners.split(".")[0]] in naming:
        return owners
    return "" if naming else _TOTALS.get(heading(cell), "")


def as_long_rows(row: Row) -> Iterator[Row]:
    """One for each value in a wide row."""
    cells = row.cells
    if row.flaw:
        yield row
        return
    code = _as_a_code(cells["item"])
    for meaning, naming in _value_columns(tuple(cells)):
        text = cells[meaning]
        item = code if naming["record"] == "emission" else cells["item"]
        if text not in _NO_VALUE and not (meaning.endswith("?status") and text.lower() in STATES):
            yield Row(row.sheet, row.line, {**cells, "item": item, **naming, "value": text})


@lru_cache(maxsize=4096, typed=True)
def _as_a_code(text: str) -> str:
    """A report may give a contaminant's name, alone or after its code."""
    if both := _CODE_AND_NAME.fullmatch(text):
        return both[1] if code_called(both[2]) in ("", both[1]) else text
    is_a_name = any(map(str.isalpha, text)) and bare(text) not in _MAYBE_A_TOTAL
    return (code_called(text) if is_a_name else "") or text


@lru_cache(maxsize=64)
def _value_columns(meanings: tuple[str, ...]) -> list[tuple[str, dict[str, str]]]:
    """Each with the cells of a long row that it settles."""
    columns = []
    for meaning in meanings:
        if parts := parts_of(meaning.replace("?status", ".status")):
            record, field, item = parts
            used = identified_by(record, field)
            naming = {name: "" for name in ("fin", "epn", "cin", "item") if used is not None and name not in used}
            columns.append((meaning, naming | {"record": record, "field": field} | ({"item": item} if item else {})))
    return columns
