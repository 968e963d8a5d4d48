"""Which contaminant codes a path's emissions are reported under."""

from collections.abc import Iterator

from eiq.reconcile.records import Key
from eiq.reconcile.rules.amounts import in_tons
from eiq.reconcile.rules.facts import ZERO, Facts, Path
from eiq.reconcile.rules.rule import Fault, figure, rule
from eiq.reconcile.submissions.totals import RATES

_RETIRED = ("50000", "59999")
_UNCLASSIFIED = "50001"
_FORMALDEHYDE = "51680"
_SIZES = {"3": "PM2.5", "2": "PM10", "1": "PM"}


def _is_emitted(path: Path, code: str) -> bool:
    return any(code in amounts for amounts in path.rates.values())


@rule(
    "no-code-50000",
    "error",
    "Chapter 4, Speciating VOCs",
    "Nothing is reported under the retired codes 50000 and 59999.",
)
def no_code_50000(facts: Facts) -> Iterator[Fault]:
    for path in facts.paths:
        for code in _RETIRED:
            if code in path.emissions and _is_emitted(path, code):
                message = (
                    f"Path {path.name} reports under code {code}, which is no longer in use. Unclassified VOC is 50001."
                )
                yield Fault(
                    f"{path.name} {code}",
                    message,
                    path.keys_of("annual", [code]),
                    tons=path.rates["annual"].get(code, 0),
                )


@rule(
    "contaminant-listed",
    "warning",
    "Chapter 6, Adding Emissions Rates",
    "A contaminant that the filer adds has a code from the agency's list.",
)
def contaminant_listed(facts: Facts) -> Iterator[Fault]:
    known = {code.code for code in facts.tables["contaminants"].codes}.union(_RETIRED)
    for row in facts.items_on_paper("emission"):
        if row.item not in known and row.item.isdigit() and row.key("annual") not in facts.before and any(row.values()):
            message = f"Code {row.item}, added to {row.called}, is not in the list of contaminants."
            yield Fault(f"{row.subject} {row.item}", message, [row.key("annual")])


@rule(
    "pm-order",
    "error",
    "Chapter 4, Reporting and Speciating Particulate Matter",
    "On a path, PM2.5 is at most PM10, and PM10 at most PM.",
)
def pm_order(facts: Facts) -> Iterator[Fault]:
    for path in facts.paths:
        excesses: list[str] = []
        keys: list[Key] = []
        tons = 0.0
        for rate, amounts in path.rates.items():
            sums = dict.fromkeys(_SIZES, ZERO)
            for code, amount in amounts.items():
                if code[0] in sums:
                    sums[code[0]] += amount
            if over := [(fine, coarse) for fine, coarse in ("32", "21") if sums[fine] > sums[coarse]]:
                excesses += [
                    f"{RATES[rate]} {_SIZES[fine]} is {figure(sums[fine])} and {_SIZES[coarse]} {figure(sums[coarse])}"
                    for fine, coarse in over
                ]
                keys += path.keys_of(rate, [code for code in path.emissions if code[0] in _SIZES])
                tons = max(tons, *(in_tons(rate, sums[fine] - sums[coarse]) for fine, coarse in over))
        if excesses:
            message = f"On path {path.name}, {'; '.join(excesses)}. PM2.5 is part of PM10, and PM10 is part of PM."
            absent = [Key("emission", path.fin, path.epn, "", code, "annual") for code in ("10000", "20000")]
            suspects = [own._replace(field=rate) for own in keys for rate in (own.field, "annual")]
            suspects += [key for key in absent if key.item not in path.emissions]
            yield Fault(path.name, message, keys, tons=tons, suspects=suspects)


@rule(
    "pm10-reported",
    "warning",
    "Chapter 4, Speciating Particulate Matter",
    "A path that reports PM has a row for PM10.",
)
def pm10_reported(facts: Facts) -> Iterator[Fault]:
    for path in facts.paths:
        coarse = {code: tons for code, tons in path.rates["annual"].items() if code[0] == "1"}
        if coarse and not any(code[0] in "23" for code in path.emissions):
            yield Fault(
                path.name,
                f"Path {path.name} reports {figure(sum(coarse.values(), ZERO))} tons of PM and no PM10. "
                "That needs documents to show that all of it is above 10 microns.",
                path.keys_of("annual", coarse),
            )


@rule(
    "voc-speciation",
    "warning",
    "Chapter 4, Speciating VOCs, and Table 4-4; Appendix F, item 11",
    "VOC is speciated to 90% on a path that emits 5 tons in the counties of Table 4-5, or 25 tons elsewhere.",
)
def voc_speciation(facts: Facts) -> Iterator[Fault]:
    least = 5 if facts.needs_ozone_rates else 25
    for path in facts.paths:
        if unclassified := path.rates["annual"].get(_UNCLASSIFIED):
            voc = facts.of_pollutant(path, "VOC")
            total = sum(voc.values(), ZERO)
            if total >= least and unclassified > total / 10:
                yield Fault(
                    path.name,
                    f"Path {path.name} emits {figure(total)} tons of VOC, and {int(100 - 100 * unclassified / total)}% "
                    f"of it is speciated. From {least} tons, 90% must be.",
                    path.keys_of("annual", voc),
                    # Beside speciated rows, a slip in this one may be all that is wrong.
                    suspects=list(path.keys_of("annual", [_UNCLASSIFIED] if total > unclassified else [])),
                )


@rule(
    "engine-formaldehyde",
    "warning",
    "Chapter 4, Table 4-4",
    "An engine that leaves 2 tons of VOC unclassified has a row for formaldehyde.",
)
def engine_formaldehyde(facts: Facts) -> Iterator[Fault]:
    for path in facts.paths:
        tons = path.rates["annual"].get(_UNCLASSIFIED, ZERO)
        if tons >= 2 and _FORMALDEHYDE not in path.emissions:
            profile = facts.coded("facility_profiles", facts.row("facility", path.fin)["profile"])
            if profile.startswith("I.C. ENGINE"):
                yield Fault(
                    path.name,
                    f"The engine on path {path.name} has {figure(tons)} tons of unclassified VOC and no formaldehyde "
                    f"({_FORMALDEHYDE}). At that size it usually reaches the 0.1 ton that must be reported.",
                    path.keys_of("annual", [_UNCLASSIFIED]),
                )
