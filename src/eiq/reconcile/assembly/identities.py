"""Says which site, facility, emission point or device an identifier names."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from eiq.extract.geometry import Box, around
from eiq.extract.readings import Cell
from eiq.layouts.kinds import KINDS
from eiq.reconcile.assembly.namesakes import likelier_names
from eiq.reconcile.codes.code_tables import Code, CodeTable, bare
from eiq.reconcile.codes.matching import Match, Spellings, misread_distance, rank
from eiq.reconcile.evidence.choices import ODDS_OF_THE_RECORD, SURE_OF_PRINT, SURE_OF_WRITING, Choices, printed_shape
from eiq.reconcile.evidence.reasons import offered, reason
from eiq.reconcile.results import Alternative, Reason

_ODDS_FOR_EACH_REPEAT = 30
# A form may name something new, so being known, or written elsewhere, says much less there than on the printout.
_ODDS_OF_A_NAME_IN_USE = 20
_PLAUSIBLE = 0.05
# Letters for digits and lost punctuation come within this. TANK1 and TANK7 do not: sites number their tanks.
_TWIN_DISTANCE = 0.55

_spelling = KINDS["identifier"].comparable


@dataclass
class Identity:
    value: str
    reasons: list[Reason] = field(default_factory=list)

    def about(self, name: str, *cells: Cell | None) -> "Identity":
        if not self.reasons:
            return self
        boxes = [Box(*cell.box) for cell in cells if cell and (cell.printed or cell.written)]
        place = {"about": name, "value": self.value, "box": tuple(around(boxes)) if boxes else None}
        return Identity(self.value, [reason.model_copy(update=place) for reason in self.reasons])


def _fingerprint(cell: Cell) -> Hashable:
    """Every row of a page carries a copy of the page's FIN; the copies are one reading."""
    reading = cell.printed or cell.written
    return cell.box, cell.struck, bool(cell.written), reading and (reading.text, reading.best, reading.confidence)


def _is_entered(cell: Cell) -> bool:
    """The filer wrote or typed it on a form, as against the agency's printing it."""
    return cell.print_is == "nothing" and not cell.printed


class Identifiers:
    """One kind of identifier, such as the FIN: as the records have it, and as it recurs from page to page."""

    def __init__(
        self,
        what: str,
        recorded: Iterable[str],
        seen: Iterable[Cell],
        must_be_recorded: bool = True,
        is_recent: bool = True,
    ) -> None:
        """Records that are not recent may lack a name that the printout has."""
        self._is_recent = is_recent
        self.what = what
        self.recorded = set(recorded)
        self.must_be_recorded = must_be_recorded
        self._by_shape: dict[str, list[str]] = defaultdict(list)
        self._by_letters: dict[str, list[str]] = defaultdict(list)
        for known in sorted(self.recorded):
            self._by_shape[printed_shape(known)].append(known)
            self._by_letters[bare(printed_shape(known))].append(known)
        self._identified: dict[Hashable, Identity] = {}
        self._seen = list({_fingerprint(cell): cell for cell in seen}.values())
        # A narrow space is seen on some pages and not on others, but the name is one.
        printed = Counter(cell.printed.best for cell in self._seen if cell.printed and cell.printed.best)
        commonest_last = sorted(printed, key=lambda name: (printed[name], len(name), name))
        self._as_printed = {_spelling(name): name for name in commonest_last}
        self.support: dict[str, float] = defaultdict(float)
        for cell in self._seen:
            for value, probability in self._choices(cell).ranked:
                self.support[value] += probability

    def identify(self, cell: Cell | None, is_new: bool = False) -> Identity:
        """`is_new` says that the form is one that adds what it names."""
        if (mark := (cell and _fingerprint(cell), is_new)) not in self._identified:
            self._identified[mark] = self._identify(cell, is_new).about(self.what.lower(), cell)
        return self._identified[mark]

    def _identify(self, cell: Cell | None, is_new: bool) -> Identity:
        if cell is None or not (cell.printed or cell.written):
            return Identity("", [reason("no-identifier", what=self.what)])
        if _is_entered(cell) and self.must_be_recorded:
            return self._entered(cell, is_new)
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
            near = rank(choices.ranked, self._records)
            if twin := self._misread_from(value, cell, near):
                candidates = [Alternative(value=each, probability=0.5) for each in (twin, value)]
                return Identity(twin, [*reasons, reason("unsure-identifier", candidates, what=self.what, value=twin)])
            if (self.must_be_recorded and self._is_recent) or (
                near and misread_distance(value, near[0].code.code) <= 1
            ):
                return Identity(value, [*reasons, reason("not-in-prior", offered(near), what=f"{self.what} {value}")])
        # Every value of a page hangs on it, so a name that no record confirms has to be clear.
        least = SURE_OF_PRINT if value in self.recorded else SURE_OF_WRITING
        if choices.confidence < least or self._resembles_a_commoner_one(value, cell):
            reasons.append(reason("unsure-identifier", choices.alternatives(), what=self.what, value=value))
        elif others := self._as_its_fellows(value, cell):
            candidates = [Alternative(value=each, probability=0.5) for each in (value, *others)]
            reasons.append(reason("unsure-identifier", candidates, what=self.what, value=value))
        return Identity(value, reasons)

    def _misread_from(self, value: str, cell: Cell, near: list[Match]) -> str:
        """The printout was made from the records. So a look-alike of a recorded name is that name, if the
        printout lacks it otherwise, or if the reader saw it too."""
        if not (self.must_be_recorded and self._is_recent and cell.printed) or cell.printed.exact:
            return ""
        alike = [each.code.code for each in near if misread_distance(value, each.code.code) <= _TWIN_DISTANCE]
        if len(alike) != 1:
            return ""
        return alike[0] if self.support.get(alike[0], 0) < 0.5 or alike[0] in dict(cell.printed.choices) else ""

    def _as_its_fellows(self, value: str, cell: Cell) -> list[str]:
        is_vouched_for = value in self.recorded or not cell.printed or cell.printed.exact
        # The same name, misread on a few pages, is no fellow.
        fellows = (
            name
            for name in self._as_printed.values()
            if self.support[name] >= self.support[value] / 2 or misread_distance(name, value) > 1
        )
        return [] if is_vouched_for or cell.kind != "identifier" else likelier_names(value, list(fellows))

    def _entered(self, cell: Cell, is_new: bool) -> Identity:
        """A name that no record has is new, and no misreading, unless it is a known name's near twin."""
        assert cell.written
        read = Choices.of(cell.written).respelled(lambda value: self._spelled.get(_spelling(value), value))
        own = dict(read.ranked)

        def odds(value: str) -> float:
            if value in self._known:
                return 1 if is_new else _ODDS_OF_A_NAME_IN_USE
            return 1 + _ODDS_OF_A_NAME_IN_USE * min(1.0, max(0.0, self._entered_support[_spelling(value)] - own[value]))

        choices = read.weighed(odds)
        value = choices.value
        if value not in self._known and (twins := self._twins(value, cell.written.exact)):
            candidates = [Alternative(value=each, probability=round(own.get(each, 0), 4)) for each in (*twins, value)]
            return Identity(value, [reason("near-twin", candidates, what=self.what, value=value, twin=twins[0])])
        overruled = value != read.value and (own[value] < _PLAUSIBLE or not self._twins(read.value, False))
        if choices.confidence < SURE_OF_WRITING or overruled or cell.doubts:
            return Identity(value, [reason("unsure-identifier", choices.alternatives(), what=self.what, value=value)])
        return Identity(value)

    def _twins(self, value: str, exact: bool) -> list[str]:
        """The names that it could be a slip for: known ones, and new ones that other forms use more often."""
        support = self._entered_support
        near = sorted(self._names_in_use.near(value).items(), key=lambda each: (each[1], each[0].code))
        return [
            code.code
            for code, distance in near
            if distance <= _TWIN_DISTANCE
            and code.code != value
            and (code.code in self._known or support[_spelling(code.code)] > support[_spelling(value)] - 0.5)
            and not (exact and _differ_in_a_letter(value, code.code))
        ]

    @cached_property
    def _known(self) -> set[str]:
        """In the records, or on the printout."""
        return self.recorded | {self.identify(cell).value for cell in self._seen if not _is_entered(cell)} - {""}

    @cached_property
    def _entered_support(self) -> dict[str, float]:
        support: dict[str, float] = defaultdict(float)
        for value, probability in self.support.items():
            support[_spelling(value)] += probability
        return support

    @cached_property
    def _spelled(self) -> dict[str, str]:
        """FLARE 1 and FLARE1 are one name: as the agency has it, else as the forms give it most often."""
        names = sorted(self.support, key=lambda name: (self.support[name], -len(name), name))
        return {_spelling(name): name for name in (*names, *sorted(self._known))}

    @cached_property
    def _names_in_use(self) -> Spellings:
        used = {self._spelled[spelling] for spelling, support in self._entered_support.items() if support > 0.9}
        return Spellings({Code(name): [name] for name in sorted(self._known | used)})

    @cached_property
    def _records(self) -> CodeTable:
        return CodeTable(self.what, self.what, map(Code, sorted(self.recorded)))

    @cached_property
    def _common(self) -> Spellings:
        return Spellings({Code(name): [name] for name, support in self.support.items() if support > 1.5})

    def _choices(self, cell: Cell) -> Choices:
        reading, kind = cell.printed or cell.written, KINDS[cell.kind]
        if not reading:
            return Choices([])
        as_read = reading.exact or (_is_entered(cell) and self.must_be_recorded)

        def as_recorded(value: str) -> str:
            if not as_read and value not in self.recorded:
                value = value.strip(".") or value  # a speck
                value = self._as_printed.get(_spelling(value), value)
            twins = self._by_shape.get(printed_shape(value), [])
            alike = [known for known in twins if kind.same(value, known)] or ([] if as_read else twins)
            if not alike and not as_read and cell.printed and " " in value:  # a thin hyphen leaves only its gap
                alike = self._by_letters.get(printed_shape(value), [])
            return alike[0] if len(alike) == 1 else value

        return Choices.of(reading).respelled(as_recorded)

    def _resembles_a_commoner_one(self, value: str, cell: Cell) -> bool:
        reading = cell.printed or cell.written
        if value in self.recorded or self.support[value] > 1.5 or (reading and reading.exact):
            return False
        return any(distance <= (1 if cell.kind == "rn" else 0.6) for distance in self._common.near(value).values())


def _differ_in_a_letter(one: str, other: str) -> bool:
    """Typed text is not misread, so only punctuation, O for 0 and I for 1 make a twin of it."""
    return bare(printed_shape(one)) != bare(printed_shape(other))
