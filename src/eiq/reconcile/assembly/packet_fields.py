"""One packet's pages to its fields, each once."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from eiq.extract.readings import Cell, Group, PageReading, Stray
from eiq.reconcile.assembly.filled_forms import RowNumbers, is_mention, outdated_characteristics, settle_mentions
from eiq.reconcile.assembly.identities import Identifiers, Identity
from eiq.reconcile.assembly.items import identify_item, identify_material
from eiq.reconcile.assembly.repeats import as_one
from eiq.reconcile.assembly.values import propose
from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.records import LONGEST_NAME, Key, kind_of
from eiq.reconcile.results import Alternative, Field
from eiq.reconcile.submissions.earlier_years import Earlier, is_old
from eiq.reconcile.submissions.paper import Paper
from eiq.reconcile.submissions.renames import OWN_RECORD, with_zeros_restored

_ROWS_ON_PAPER = ("emission", "facility", "point")
_NAMED_BY = {record: what for what, record in OWN_RECORD.items()}
# The agency works this column out, so it has no blank. Writing in it may have run over from the EE column.
_EE_SMSS = "ee_smss"


def _is_marked(cell: Cell) -> bool:
    return bool(cell.written or cell.struck or cell.dash or set(cell.doubts) - {"not-found"})


def _as_printed(group: Group) -> tuple[str, ...]:
    return tuple(cell.printed.best if (cell := group.keys.get(name)) and cell.printed else "" for name in OWN_RECORD)


def _names(group: Group, cell: Cell) -> str:
    """fin, epn or cin, for a field whose value is one of those."""
    if group.record == "structure":
        return _NAMED_BY.get(cell.name, "")
    return group.item[:3].lower() if group.record == "revision" and cell.name == "existing" else ""


class PacketFields:
    """`fields` are not yet weighed, and `doubts` are those about each page."""

    def __init__(
        self, pages: Mapping[int, PageReading], records: Mapping[Key, str] | None, tables: Mapping[str, CodeTable]
    ) -> None:
        self._papers = {number: Paper(page.form, page.stamps) for number, page in pages.items()}
        self._groups = [(number, group) for number, page in pages.items() for group in page.groups]
        self._as_recorded = records
        records = records and with_zeros_restored(records, (_as_printed(group) for _, group in self._groups))
        self._records, self._tables = records, tables
        self._recorded_items: dict[tuple[str, ...], set[str]] = defaultdict(set)
        for key in records or ():
            self._recorded_items[key[:4]].add(key.item)
        for items in self._recorded_items.values():
            items.discard("")
        self._identifiers = self._identifiers_seen()
        self._row_numbers, self._nameless_rows = RowNumbers(), 0
        self._printed_tables: dict[tuple[str, ...], int] = {}
        self.doubts = {
            number: [reason("unreadable-page", problem=each) for each in page.problems]
            for number, page in pages.items()
        }
        fields = self._each_once()
        fields |= {each.key: each for each in self._rows_not_found(fields)}
        fields |= {each.key: each for each in outdated_characteristics(fields, self._papers, records or {})}
        self.fields = list(fields.values())
        for each in self.fields:
            each.models = pages[each.page].models
        self.fields += [
            self._stray(number, index, stray)
            for number, page in pages.items()
            for index, stray in enumerate(page.strays, 1)
        ]

    def _identifiers_seen(self) -> dict[str, Identifiers]:
        seen: dict[str, list[Cell]] = defaultdict(list)
        for _, group in self._groups:
            for name, cell in group.keys.items():
                seen[name].append(cell)
            for cell in group.cells if group.record in ("structure", "revision") else ():
                seen[_names(group, cell)].append(cell)
        is_recent = not isinstance(self._as_recorded, Earlier) or self._as_recorded.year == self._as_recorded.last_year
        return {
            name: Identifiers(
                name.upper(), {owner[index] for owner in self._recorded_items} - {""}, seen[name], is_recent=is_recent
            )
            for index, name in enumerate(OWN_RECORD, 1)
        }

    def _each_once(self) -> dict[Key, Field]:
        copies: dict[Key, list[Field]] = defaultdict(list)
        mentions: dict[Key, list[Field]] = defaultdict(list)
        for number, group in self._groups:
            for key, field in self._proposed(number, group):
                (mentions if is_mention(key, self._papers[number]) else copies)[key].append(field)
        fields = {key: as_one(own) for key, own in copies.items()}
        for key, own in mentions.items():
            fields[key], doubts = settle_mentions(own, fields.get(key))
            for number, doubt in doubts.items():
                self.doubts[number].append(doubt)
        return fields

    def _proposed(self, number: int, group: Group) -> Iterator[tuple[Key, Field]]:
        paper = self._papers[number]
        fin, epn, cin = (self._identifier(number, group, name) for name in OWN_RECORD)
        owner = (group.record, fin, epn, cin)
        item = identify_item(group, self._recorded_items.get(owner, ()), self._tables)
        name = self._row_numbers.item(number, owner, item.value)
        if name == "?":
            self._nameless_rows += 1
            name += str(self._nameless_rows)
        if name and group.record in _ROWS_ON_PAPER and not paper.is_filled_in:
            self._printed_tables[owner] = number
        for cell in group.cells:
            key = Key(*owner, name, cell.name)
            if cell.name == _EE_SMSS and not _is_marked(cell):
                continue
            field = propose(key, cell, group, number, self._last_year_for(key, cell), self._tables)
            if cell.written and paper.is_filled_in:
                self._identify_value(field, group, cell)
            if cell.name == _EE_SMSS and cell.written and not cell.written.exact and not field.review:
                field.reasons.append(reason("which-field"))
            field.reasons.extend(item.reasons)
            if paper.is_confidential:
                field.confidential = True
            yield key, field

    def _last_year_for(self, key: Key, cell: Cell) -> Mapping[Key, str] | None:
        """A record from before a missing year may confirm the print, and never contradicts it."""
        if not self._records or not is_old(self._as_recorded, key):
            return self._records
        return self._records if cell.printed and cell.printed.best == self._records.get(key) else None

    def _identifier(self, number: int, group: Group, name: str) -> str:
        if name not in group.identified_by:
            return ""
        paper = self._papers[number]
        identity = self._identifiers[name].identify(
            group.keys.get(name), paper.describes == name and not paper.is_update
        )
        self.doubts[number] += [each for each in identity.reasons if each not in self.doubts[number]]
        return identity.value[:LONGEST_NAME]

    def _identify_value(self, field: Field, group: Group, cell: Cell) -> None:
        """A value that names a FIN or a contaminant is matched as a key is."""
        identity: Identity | None = None
        if (name := _names(group, cell)) in self._identifiers:
            identity = self._identifiers[name].identify(cell)
        elif group.record == "throughput" and cell.name == "contaminant":
            identity = identify_material(group, self._tables["contaminants"])
        if identity is None:
            return
        doubts = [each.model_copy(update={"about": "", "value": "", "box": None}) for each in identity.reasons]
        others = [each for doubt in doubts for each in doubt.candidates if each.value != identity.value]
        field.value, field.confidence = identity.value, min(field.confidence, 0.5) if doubts else 1
        field.alternatives = [Alternative(value=field.value, probability=field.confidence), *others]
        field.reasons = [*map(reason, cell.doubts), *doubts]

    def _rows_not_found(self, fields: Mapping[Key, Field]) -> Iterator[Field]:
        """The printout repeats last year's rows, so one that is missing from its table was not read."""
        rows = {key[:5] for key in fields}
        for key, value in (self._records or {}).items():
            if key.item and (page := self._printed_tables.get(key[:4])) and key[:5] not in rows:
                if is_old(self._as_recorded, key):
                    continue
                yield Field(
                    **key._asdict(),
                    value=value,
                    prior=value,
                    mark="missing",
                    confidence=0,
                    reasons=[reason("not-found")],
                    page=page,
                    kind=kind_of(key.record, key.field).name,
                    confidential=self._papers[page].is_confidential,
                )

    def _stray(self, page: int, index: int, stray: Stray) -> Field:
        return Field(
            record="mark",
            item=f"{page}-{index}",
            field="note",
            value=stray.text,
            written=stray.text,
            mark="stray",
            confidence=0,
            reasons=[reason("stray-mark")],
            page=page,
            box=stray.box,
            confidential=self._papers[page].is_confidential,
        )
