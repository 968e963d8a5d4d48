"""Sets a site's records out with one row a thing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from eiq.reconcile.records import identified_by
from eiq.reconcile.submissions.shapes import (
    CHARACTERISTIC,
    CHARACTERISTIC_UNITS,
    OTHER_SHAPES,
    SHAPES,
    Shape,
    degrees_of,
)
from eiq.reconcile.submissions.wide_tables import ColumnMap, parts_of
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.years.sites import SiteRecords, Stored

_NAMING = ("fin", "epn", "cin", "item")


def usual_map(shape: Shape, characteristics: Iterable[str]) -> dict[str, str]:
    meanings = {"rn": "rn", "year": "year"}
    meanings |= {"contaminant" if part == "item" else part: part for part in shape.identified_by}
    if shape.record == "emission":
        meanings |= {"contaminant_name": "contaminant_name", "cas_number": "cas_number"}
    for field in shape.fields:
        meanings[shape.heading(field)] = f"{shape.record}.{field}"
        if field in ("latitude", "longitude"):
            meanings[f"{field}_degrees"] = f"{field}_degrees"
    for item in characteristics:
        unit = f" [{CHARACTERISTIC_UNITS[item]}]" if shape.record == "point" and item in CHARACTERISTIC_UNITS else ""
        meanings[f"{CHARACTERISTIC} {item}{unit}"] = f"{shape.record}.value[{item}]"
    return meanings | {"status": "status"}


def shape_of(meanings: ColumnMap, asked: Shape | None = None) -> Shape:
    """By the identifiers that the map lists, and by those that its values need."""
    named = {*meanings.values(), *(asked.identified_by if asked else ())}
    for record, field, item in filter(None, map(parts_of, meanings.values())):
        named |= (identified_by(record, field) or set()) - ({"item"} if item else set())
    fitting = (each for each in (*SHAPES.values(), *OTHER_SHAPES) if set(each.identified_by) <= named)
    return max(fitting, key=lambda each: len(each.identified_by))


def is_complete(meanings: ColumnMap, shape: Shape) -> bool:
    """Else it gives only the headings that differ from the usual ones."""
    return {"rn", "year", *shape.identified_by} <= set(meanings.values())


def with_own_headings(usual: ColumnMap, meanings: ColumnMap) -> dict[str, str]:
    own = {meaning: name for name, meaning in meanings.items()}
    kept = {
        own.get(meaning, name): meaning for name, meaning in usual.items() if meaning in own or name not in meanings
    }
    return kept | dict(meanings)


class WideRows:
    def __init__(self, shape: Shape, meanings: ColumnMap) -> None:
        self._shape, self._contaminants = shape, code_tables()["contaminants"]
        self._meanings = list(meanings.values())
        self._own = [meaning.removeprefix(f"{shape.record}.") for meaning in self._meanings]
        parts = {meaning: parts_of(meaning) for meaning in self._meanings}
        self._foreign = {meaning: own for meaning, own in parts.items() if own and own[0] != shape.record}

    def of(self, site: SiteRecords, records: list[Stored]) -> Iterator[list[str]]:
        things: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
        has_items = "item" in self._shape.identified_by
        for each in records:
            if each.record == self._shape.record:
                cells = things[each.fin, each.epn, each.cin, each.item if has_items else ""]
                cells[each.field if has_items or not each.item else f"{each.field}[{each.item}]"] = each.value
                if each.confidential:
                    cells["confidential"] = "Y"
        others = {each[:6]: each for each in records} if self._foreign else {}
        for names, cells in things.items() if site.status != "withdrawn" else [(("",) * 4, {})]:
            cells[f"{self._shape.record}.status"] = cells.get("status", "")
            cells.update(zip(_NAMING, names, strict=True), rn=site.rn, year=str(site.year), status=site.status)
            self._derive(cells)
            for meaning, (record, field, item) in self._foreign.items():
                used = identified_by(record, field) or ()
                fin, epn, cin, own_item = (cells[part] if part in used else "" for part in _NAMING)
                if found := others.get((record, fin, epn, cin, item or own_item, field)):
                    cells[meaning] = found.value
                    cells.update({"confidential": "Y"} if found.confidential else {})
            cells.setdefault("confidential", "N")
            yield [
                cells.get(meaning) or (cells.get(own, "") if own != "status" else "")
                for meaning, own in zip(self._meanings, self._own, strict=True)
            ]

    def _derive(self, cells: dict[str, str]) -> None:
        if cells["item"] and (code := self._contaminants.get(cells["item"])):
            cas = code.cas.lstrip("0")
            cells.update(contaminant_name=code.name, cas_number=cas and f"{cas[:-3]}-{cas[-3:-1]}-{cas[-1:]}")
        for name, sign in (("latitude", 1), ("longitude", -1)):  # Texas lies north and west
            if name in cells and (degrees := degrees_of(cells[name])):
                cells[f"{name}_degrees"] = f"{sign * degrees:.6f}"
