"""Hands records out as the long table, as a change report, or in a wide shape. One site is in memory at a time."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from eiq.errors import NotAllowedError
from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.submissions.shapes import SHAPES, Shape
from eiq.reconcile.submissions.wide_tables import ColumnMap, parts_of
from eiq.workspace.models import Packet, Record, Value
from eiq.workspace.years import provenance
from eiq.workspace.years.sites import SiteRecords, Stored, site_records
from eiq.workspace.years.table_files import Day, Figure, Sheet, as_csv, as_json, as_xlsx
from eiq.workspace.years.wide_rows import WideRows, is_complete, shape_of, usual_map, with_own_headings

_CHANGE = ("last_year", "source", "read_as", "file", "page", "reviewer")
_MOST_CHARACTERISTICS = 1000


@dataclass
class Export:
    years: int | Collection[int] | None
    """None for all."""
    unconfirmed: bool = False
    changes: bool = False
    confidential: bool = False
    shapes: Sequence[str] = ()
    """Keys of SHAPES, or "records" for the long table."""
    column_map: ColumnMap | None = None
    status: bool = False
    sources: bool = False
    as_filed: bool = False
    typed: bool = False
    since: datetime | None = None
    rn: str | None = None

    written: int = 0
    withheld: int = 0
    """Confidential values that were left out."""
    cut: list[str] = field(default_factory=list)
    """The start of each row that has a value too long for a workbook."""

    def chunks(self, form: str) -> Iterator[bytes]:
        sheets = self.sheets()
        if form == "xlsx":
            return as_xlsx(sheets, lambda row: self.cut.append(" ".join(filter(None, row))[:100]))
        if len(sheets) > 1:
            raise NotAllowedError("Only an xlsx file can hold several shapes.")
        return {"csv": as_csv, "json": as_json}[form](*sheets[0][1:])

    def summary(self) -> str:
        unit = "value" if self.column_map or set(self.shapes) - {"records"} else "row"
        withheld = f" Left out as confidential: {self.withheld:,} {unit}{'s' * (self.withheld != 1)}."
        cut = f" Cut to fit a cell: {len(self.cut):,}; CSV holds every value whole."
        wrote = f"Wrote {self.written:,} row{'s' * (self.written != 1)}."
        count = 0 if self.unconfirmed else self._waiting_count()
        waiting = f" Not confirmed yet: {count:,} packet{'s' * (count != 1)}."
        if not (self.written or self.withheld or count or self.since or self.changes):
            return f"{wrote} The workspace has no such records; `eiq gaps` lists its sites and years."
        return wrote + withheld * bool(self.withheld) + cut * bool(self.cut) + waiting * bool(count)

    def _waiting_count(self) -> int:
        packets = Packet.objects.exclude(state=Packet.State.CONFIRMED).filter(**{"rn": self.rn} if self.rn else {})
        return (packets if self._years is None else packets.filter(year__in=self._years)).count()

    def sheets(self) -> list[Sheet]:
        has_long_table = not self.column_map and (not self.shapes or "records" in self.shapes)
        if (self.changes or self.sources) and not has_long_table:
            raise NotAllowedError("Changes and sources are of single values, so only the long table has them.")
        if self.column_map:
            asked = SHAPES.get(self.shapes[0]) if len(self.shapes) == 1 else None
            return [self._wide(shape_of(self.column_map, asked), self.column_map)]
        return [self._long() if name == "records" else self._wide(SHAPES[name]) for name in self.shapes or ["records"]]

    def _long(self) -> Sheet:
        columns = ["rn", "year", *Key._fields, "value"]
        columns += [*_CHANGE, "confirmed_by"] * self.changes + ["confidential"] * self.confidential
        columns += ["status"] * self._has_status + [*provenance.COLUMNS] * self.sources
        return Sheet("Records", columns, self._long_rows(columns))

    @property
    def _has_status(self) -> bool:
        return self.status or bool(self.since)

    def _long_rows(self, columns: list[str]) -> Iterator[Sequence[str]]:
        origins = provenance.Provenance()
        for site in self._sites():
            year = (Figure if self.typed else str)(site.year)
            if site.status == "withdrawn":
                self.written += 1
                yield [{"rn": site.rn, "year": year, "status": site.status}.get(name, "") for name in columns]
            for record in self._shown(site, self.changes):
                row = [site.rn, year, *record[:7]]
                if self.typed:
                    row[-1] = _type_of(record.record, record.field)(record.value)
                if self.changes and record.change:
                    row += [*(record.change.get(name, "") for name in _CHANGE), site.confirmed_by]
                if self.confidential:
                    row.append("Y" if record.confidential else "N")
                if self._has_status:
                    row.append(site.status)
                if self.sources:
                    row += origins.of(record)
                self.written += 1
                yield row

    def _wide(self, shape: Shape, meanings: ColumnMap | None = None) -> Sheet:
        if not meanings or not is_complete(meanings, shape):
            meanings = with_own_headings(usual_map(shape, self._characteristics(shape)), meanings or {})
        if self._has_status and "status" not in meanings.values():
            meanings = {**meanings, "eiq_status" if "status" in map(str.lower, meanings) else "status": "status"}
        if self.confidential and "confidential" not in meanings.values():
            meanings = {**meanings, "confidential": "confidential"}
        return Sheet(shape.name.capitalize(), list(meanings), self._wide_rows(shape, meanings))

    def _wide_rows(self, shape: Shape, meanings: ColumnMap) -> Iterator[Sequence[str]]:
        rows, parts = WideRows(shape, meanings), list(map(parts_of, meanings.values()))
        wanted = {own[0] for own in parts if own}
        types = [
            _type_of(*own[:2]) if own else Figure if meaning == "year" or meaning.endswith("_degrees") else str
            for own, meaning in zip(parts, meanings.values(), strict=True)
        ]
        for site in self._sites(wanted):
            for row in rows.of(site, self._shown(site)):
                self.written += 1
                yield [as_type(cell) for as_type, cell in zip(types, row, strict=True)] if self.typed else row

    def _characteristics(self, shape: Shape) -> list[str]:
        if shape.record not in ("facility", "point"):
            return []
        own = {"record": shape.record, "field": "value"} | ({} if self.confidential else {"confidential": False})
        stored, on_paper = Record.objects.filter(**own), Value.objects.filter(**own, role=Value.Role.FIELD)
        if self._years is not None:
            stored, on_paper = (
                stored.filter(inventory__year__in=self._years),
                on_paper.filter(packet__year__in=self._years),
            )
        items = {*stored.values_list("item", flat=True).distinct()}
        items |= {*on_paper.values_list("item", flat=True).distinct()} if self.unconfirmed else set()
        if len(items) > _MOST_CHARACTERISTICS:
            raise NotAllowedError(f"There are more than {_MOST_CHARACTERISTICS:,} characteristics. Use the long table.")
        return sorted(items)

    @property
    def _years(self) -> Collection[int] | None:
        return [self.years] if isinstance(self.years, int) else self.years

    def _sites(self, only: Collection[str] | None = None) -> Iterator[SiteRecords]:
        with_proof = self.changes or self.sources or self.as_filed
        return site_records(self._years, self.unconfirmed, self.since, self.rn, only=only, with_proof=with_proof)

    def _shown(self, site: SiteRecords, changes: bool = False) -> list[Stored]:
        records = map(Stored.as_filed, site.records) if self.as_filed else site.records
        wanted = [each for each in records if (each.change if changes else each.value)]
        shown = wanted if self.confidential else [each for each in wanted if not each.confidential]
        self.withheld += len(wanted) - len(shown)
        return shown


def _type_of(record: str, name: str) -> type[str]:
    kind = kind_of(record, name)
    return Day if kind.name == "date" else Figure if kind.numeric or kind.name == "number_or_text" else str
