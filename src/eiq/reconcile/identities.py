"""Says which site, path, device and row each reading belongs to."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from eiq.extract.geometry import Box, around
from eiq.extract.readings import Cell, Group
from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes import Code, CodeTable, bare
from eiq.reconcile.contaminants import rank_contaminants
from eiq.reconcile.evidence import ODDS_OF_THE_RECORD, Choices, entry_for, printed_shape, prints_alike
from eiq.reconcile.matching import Readings, misread_distance, rank
from eiq.reconcile.reasons import offered, reason
from eiq.reconcile.results import Reason
from eiq.reconcile.values import SURE_OF_PRINT, SURE_OF_WRITING

_ODDS_FOR_EACH_REPEAT = 30


@dataclass
class Identity:
    value: str
    reasons: list[Reason] = field(default_factory=list)

    def about(self, name: str, *cells: Cell | None) -> "Identity":
        boxes = [Box(*cell.box) for cell in cells if cell and (cell.printed or cell.written)]
        place = {"about": name, "value": self.value, "box": tuple(around(boxes)) if boxes else None}
        return Identity(self.value, [reason.model_copy(update=place) for reason in self.reasons])


def _fingerprint(cell: Cell) -> str:
    """Every row of a page carries a copy of the page's FIN; the copies are one reading."""
    return cell.model_dump_json()


class Identifiers:
    """One kind of identifier, such as the FIN: as the records have it, and as it recurs from page to page."""

    def __init__(self, what: str, recorded: Iterable[str], seen: Iterable[Cell], must_be_recorded: bool = True) -> None:
        self.what = what
        self.recorded = set(recorded)
        self._by_shape: dict[str, list[str]] = defaultdict(list)
        for known in sorted(self.recorded):
            self._by_shape[printed_shape(known)].append(known)
        self.must_be_recorded = must_be_recorded
        self._identified: dict[str | None, Identity] = {}
        self.support: dict[str, float] = defaultdict(float)
        for cell in {_fingerprint(cell): cell for cell in seen}.values():
            for value, probability in self._choices(cell).ranked:
                self.support[value] += probability

    def identify(self, cell: Cell | None) -> Identity:
        if (mark := _fingerprint(cell) if cell else None) not in self._identified:
            self._identified[mark] = self._identify(cell).about(self.what.lower(), cell)
        return self._identified[mark]

    def _identify(self, cell: Cell | None) -> Identity:
        if cell is None or not (cell.printed or cell.written):
            return Identity("", [reason("no-identifier", what=self.what)])
        read = self._choices(cell)
        own = dict(read.ranked)
        choices = read.weighed(
            lambda value: (
                (ODDS_OF_THE_RECORD if value in self.recorded else 1)
                * (1 + _ODDS_FOR_EACH_REPEAT * max(0.0, self.support[value] - own[value]))
            )
        )
        value, reasons = choices.value, []
        if cell.struck or (cell.printed and cell.written):
            reasons.append(reason("marked-identifier", what=self.what))
        if self.recorded and value not in self.recorded:
            near = rank(choices.ranked, CodeTable(self.what, self.what, map(Code, sorted(self.recorded))))
            if self.must_be_recorded or (near and misread_distance(value, near[0].code.code) <= 1):
                reasons.append(reason("not-in-prior", offered(near), what=f"{self.what} {value}"))
        elif choices.confidence < SURE_OF_PRINT or self._resembles_a_commoner_one(value, cell):
            reasons.append(reason("unsure-identifier", choices.alternatives(), what=self.what, value=value))
        return Identity(value, reasons)

    def _choices(self, cell: Cell) -> Choices:
        reading, kind = cell.printed or cell.written, KINDS[cell.kind]
        if not reading:
            return Choices([])

        def as_recorded(value: str) -> str:
            twins = self._by_shape.get(printed_shape(value), [])
            alike = [known for known in twins if kind.same(value, known)] or ([] if reading.exact else twins)
            return alike[0] if len(alike) == 1 else value

        return Choices.of(reading).respelled(as_recorded)

    def _resembles_a_commoner_one(self, value: str, cell: Cell) -> bool:
        if value in self.recorded or self.support[value] > 1.5 or (cell.printed and cell.printed.exact):
            return False
        others = (other for other, support in self.support.items() if support > 1.5)
        return any(misread_distance(value, other) <= (1 if cell.kind == "rn" else 0.6) for other in others)


def identify_item(group: Group, recorded: Collection[str], tables: Mapping[str, CodeTable]) -> Identity:
    """What a table's row is about. `recorded` are the items that last year's records have in its place."""
    cell = group.keys.get("item")
    if group.item or cell is None:
        identity = Identity(group.item)
    elif cell.codes == "contaminants":
        identity = _contaminant(group, recorded, tables["contaminants"])
    else:
        identity = _named_item(cell, recorded, tables.get(cell.codes or ""), group.added)
    if cell and not group.added and not group.replaced:
        if any(
            key.struck or key.written or key.dash for name, key in group.keys.items() if name in ("item", "name", "cas")
        ):
            identity.reasons.append(reason("unclear-mark"))
        if recorded and identity.value not in recorded and not group.item and not identity.reasons:
            identity.reasons.append(reason("not-in-prior", what=identity.value))
    return identity.about("item", *(group.keys.get(name) for name in ("item", "name", "cas")))


def _readings(cell: Cell | None) -> Readings:
    reading = cell and (cell.printed or cell.written)
    return reading.choices if reading else []


def _contaminant(group: Group, recorded: Collection[str], table: CodeTable) -> Identity:
    codes, names, cas_numbers = (_readings(group.keys.get(name)) for name in ("item", "name", "cas"))
    if codes and not group.added:
        choices = Choices(list(codes)).weighed(lambda code: ODDS_OF_THE_RECORD if code in recorded else 1)
        codes = choices.ranked
    if codes and codes[0][1] > 0.99 and names and _is_named(codes[0][0], names[0][0], table):
        return Identity(codes[0][0])
    match = rank_contaminants(_likely(codes), _whole(names), _likely(cas_numbers), table)
    candidates = offered(match.ranked)
    read, best = codes[0][0] if codes else "", match.ranked[0] if match.ranked else None
    # The agency printed it from its own record, whatever the shipped table knows of it.
    if not group.added and read in recorded and codes[0][1] >= SURE_OF_PRINT and not (match.conflict and match.known):
        return Identity(read)
    if best is None or (not match.known and best.probability < 0.5):
        cell = group.keys["item"]
        seen = read or (reading.text if (reading := cell.printed or cell.written) else "")
        return Identity(seen or "?", [reason("unknown-code", candidates, text=seen, described=table.described)])
    code, support = best.code.code, dict(codes).get(best.code.code, 0)
    if support < 0.02 or (match.conflict and code == read):
        clue = " ".join(clues[0][0] for clues in (names, cas_numbers) if clues)
        if match.known:
            return Identity(read, [reason("code-name-disagree", candidates, code=read, clue=clue)])
        return Identity(code, [reason("unknown-code", candidates, text=read, described=table.described)])
    if group.added and not names and not cas_numbers:
        return Identity(code, [reason("code-alone", candidates)])
    if best.probability < (SURE_OF_WRITING if group.added else SURE_OF_PRINT) and (names or support < SURE_OF_PRINT):
        return Identity(code, [reason("near-tie", candidates, described=table.described)])
    return Identity(code)


def _is_named(code: str, name: str, table: CodeTable) -> bool:
    known = table.get(code)
    return (
        known is not None
        and len(name) > 3
        and any(bare(own).startswith(bare(name)) for own in (known.name, *known.aliases))
    )


def _likely(readings: Readings) -> Readings:
    return [(text, probability) for text, probability in readings[:4] if probability > 0.002 * readings[0][1]]


def _whole(names: Readings) -> Readings:
    """A name's spellings share its probability thinly; what counts is how near each comes."""
    total = sum(probability for _, probability in names[:3])
    return [(name, probability / total) for name, probability in names[:3] if total]


def _named_item(cell: Cell, recorded: Collection[str], table: CodeTable | None, added: bool) -> Identity:
    reading = cell.printed or cell.written
    if not reading:
        return Identity("?", [reason("not-found")])

    def spelling(value: str) -> str:
        alike = [item for item in recorded if prints_alike(KINDS["text"], value, item)]
        listed = entry_for(value, table, reading.exact) if table else None
        return (
            alike[0]
            if alike
            else listed.code
            if listed and (added or not table or not table.get(value))
            else value.upper()
        )

    def odds(value: str) -> float:
        return ODDS_OF_THE_RECORD if value in recorded or (table and table.get(value)) else 1

    choices = Choices.of(reading).respelled(spelling).weighed(odds)
    if choices.confidence >= SURE_OF_PRINT and (odds(choices.value) > 1 or not added or reading.exact):
        return Identity(choices.value)
    known = CodeTable("", "", [*map(Code, recorded), *(table.codes if table and added else ())], words=True)
    near = rank(_whole(choices.ranked), known)
    value = near[0].code.code if near and near[0].probability > 0.3 else choices.value
    return Identity(value, [reason("unsure-identifier", offered(near), what="row's name", value=value)])
