"""The emissions from which a site owes an inventory."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.records import Key
from eiq.reconcile.rules.facts import ZERO, Facts
from eiq.reconcile.rules.rule import Fault, figure, rule
from eiq.reconcile.submissions.paper import INAPPLICABILITY
from eiq.reconcile.submissions.totals import POLLUTANTS, counted_as, number

_NONATTAINMENT = frozenset({
    "BRAZORIA", "CHAMBERS", "FORT BEND", "GALVESTON", "HARRIS", "LIBERTY", "MONTGOMERY", "WALLER", "COLLIN", "DALLAS",
    "DENTON", "ELLIS", "JOHNSON", "KAUFMAN", "PARKER", "ROCKWALL", "TARRANT", "WISE",
})  # fmt: skip
_ON_REQUEST = frozenset({
    "BASTROP", "BEXAR", "CALDWELL", "COMAL", "EL PASO", "GREGG", "GUADALUPE", "HARDIN", "HARRISON", "HAYS", "HENDERSON",
    "HOOD", "JEFFERSON", "MCLENNAN", "NUECES", "ORANGE", "RUSK", "SAN PATRICIO", "SMITH", "TRAVIS", "UPSHUR",
    "VICTORIA", "WILLIAMSON", "WILSON",
})  # fmt: skip
_ANY_CONTAMINANT, _ONE_HAP, _ALL_HAPS = Decimal(100), Decimal(10), Decimal(25)
_THRESHOLDS = dict.fromkeys(POLLUTANTS, _ANY_CONTAMINANT) | {"PB": Decimal("0.5")}
_PRECURSORS = {"VOC": Decimal(10), "NOX": Decimal(25)}


class _Excess(NamedTuple):
    subject: str
    called: str
    tons: Decimal
    threshold: Decimal
    keys: list[Key]
    is_this_years: bool
    on_request: bool = False


@rule(
    "inapplicability",
    "error",
    "Chapter 1, Table 1-2, and If a Site Does Not Expect to Meet the Requirements of 30 TAC 101.10 in Future Years",
    "A site that claims inapplicability emits less than the reporting thresholds. To leave the mailing list, "
    "so must its last inventory; otherwise a last inventory above them is a warning. So is passing only a limit "
    "that applies on a written request.",
)
def inapplicability(facts: Facts) -> Iterator[Fault]:
    if facts.submission.letter != INAPPLICABILITY:
        return
    letter = facts.row("letter")
    leaves = letter["choice"].upper() == "REMOVE"
    criteria = list(_of_criteria_pollutants(facts))
    for each in (*criteria, *_of_contaminants(facts, {own.subject for own in criteria if not own.on_request})):
        claim = "asks to leave the mailing list" if leaves and not each.is_this_years else "claims inapplicability"
        whose = "the packet" if each.is_this_years else "the last inventory"
        when = " in its county, if the agency has asked for one in writing" * each.on_request
        yield Fault(
            each.subject,
            f"The letter {claim}, but {whose} has {figure(each.tons)} tons of {each.called}. "
            f"An inventory is due from {figure(each.threshold)} tons{when}.",
            each.keys if each.is_this_years else [letter.key("choice"), *each.keys],
            mild=each.on_request or not (each.is_this_years or leaves),
            tons=each.tons,
            basis=figure(each.tons),
        )


def _of_criteria_pollutants(facts: Facts) -> Iterator[_Excess]:
    county = facts.county.upper()
    for pollutant, most in (_THRESHOLDS | _PRECURSORS if county in _NONATTAINMENT else _THRESHOLDS).items():
        row = facts.row("totals", item=pollutant)
        if is_this_years := bool(facts.paths or row["annual"]):
            tons = max(row.amount("annual"), facts.sums[pollutant, "annual"])
            keys = [row.key("annual"), *facts.keys_of_total(pollutant, "annual")]
        else:
            tons, keys = facts.total_before(pollutant) or ZERO, []
        if tons >= most:
            yield _Excess(pollutant, pollutant, tons, most, keys, is_this_years)
        elif county in _ON_REQUEST and tons >= _PRECURSORS.get(pollutant, most):
            yield _Excess(pollutant, pollutant, tons, _PRECURSORS[pollutant], keys, is_this_years, on_request=True)


def _of_contaminants(facts: Facts, reported: set[str]) -> Iterator[_Excess]:
    """`reported` are the criteria pollutants that have their finding already."""
    is_this_years = bool(facts.paths)
    tons, keys = _by_contaminant(facts.submission.records if is_this_years else facts.before)
    haps = [code for code in tons if _is_hazardous(facts, code)]
    over = [code for code in haps if tons[code] >= _ONE_HAP]
    for code in over:
        called = f"{facts.contaminant(code)}, a hazardous air pollutant"
        yield _Excess(code, called, tons[code], _ONE_HAP, keys[code], is_this_years)
    if not over and (total := sum((tons[code] for code in haps), ZERO)) >= _ALL_HAPS:
        own = [key for code in haps for key in keys[code]]
        yield _Excess("HAPs", "hazardous air pollutants in all", total, _ALL_HAPS, own, is_this_years)
    dust = [code for code in tons if code[0] == "1"]
    if "PM10" not in reported and (total := sum((tons[code] for code in dust), ZERO)) >= _ANY_CONTAMINANT:
        yield _Excess("PM", "PM", total, _ANY_CONTAMINANT, [key for code in dust for key in keys[code]], is_this_years)
    for code in sorted(tons.keys() - {*over, *dust}):
        if tons[code] >= _ANY_CONTAMINANT and reported.isdisjoint(counted_as(code, facts.tables["contaminants"])):
            yield _Excess(code, facts.contaminant(code), tons[code], _ANY_CONTAMINANT, keys[code], is_this_years)


def _by_contaminant(records: Mapping[Key, str]) -> tuple[dict[str, Decimal], dict[str, list[Key]]]:
    """A code of the PM10 series repeats its twin of the PM series, so the two count once, as the larger."""
    tons: dict[str, Decimal] = defaultdict(Decimal)
    keys: dict[str, list[Key]] = defaultdict(list)
    for key, value in records.items():
        if key.record == "emission" and key.field == "annual" and key.item and (amount := number(value)):
            tons[key.item] += amount
            keys[key.item].append(key)
    for fine in [code for code in tons if code[0] == "2" and f"1{code[1:]}" in tons]:
        coarse = f"1{fine[1:]}"
        tons[coarse] = max(tons[coarse], tons.pop(fine))
        keys[coarse] += keys[fine]
    return tons, keys


def _is_hazardous(facts: Facts, code: str) -> bool:
    """An agency's own list may lack the flag, so the one that ships counts too."""
    listed = (table["contaminants"].get(code) for table in (facts.tables, builtin_tables()))
    return any(each.hap for each in listed if each)
