"""Heat input, emissions factors, and the devices that burn what they abate."""

from collections.abc import Iterable, Iterator

from eiq.reconcile.codes.code_tables import bare
from eiq.reconcile.rules.facts import ZERO, Facts, Path
from eiq.reconcile.rules.rule import Fault, figure, listed, rule
from eiq.reconcile.submissions.totals import number

_BY_TIME = ("lb/hr", "lb/day", "lb/yr", "ton/yr", "kg/hr", "g/s")
_PERMITS = ("PERMIT", "MAERT", "PBR")
_BURNING_DEVICES = ("FLARE", "INCINERATOR", "AFTERBURNER")
_BURNING_PROFILES = ("FLARE", "INCINERATOR", "THERMAL OXIDIZER")


def is_reported_anew(facts: Facts, path: Path) -> bool:
    """A letter's enclosures give only EE and SMSS, and a sheet of additional contaminants only its rows."""
    papers = facts.papers("emission", path.fin, path.epn)
    return not facts.submission.letter and not all(paper.adds_contaminants for paper in papers)


@rule(
    "heat-input",
    "error",
    "Chapter 6, Total Aggregate Annual Heat Input; Appendix F, item 24",
    "A combustion unit that emits gives its heat input. Different figures on its paths are a warning.",
)
def heat_input(facts: Facts) -> Iterator[Fault]:
    for fin, paths in facts.paths_of.items():
        if facts.coded("groups", facts.row("facility", fin)["group"]) != "COMBUSTN":
            continue
        emitting = [path for path in paths if path.rates["annual"] and is_reported_anew(facts, path)]
        keys = [facts.row("path", fin, path.epn).key("heat_input") for path in paths]
        given = sorted({amount for key in keys if (amount := number(facts.stated(key)))})
        if emitting and not given and facts.could_give("path", "heat_input"):
            yield Fault(fin, f"Combustion unit {fin} has emissions, but no total annual heat input.", keys)
        elif len(given) > 1:
            message = f"The paths of {fin} give heat inputs of {listed([figure(each) for each in given])} MMBtu."
            yield Fault(fin, f"{message} Each must give the total for the whole unit.", keys, mild=True, suspects=keys)


@rule(
    "nox-factor",
    "error",
    "Chapter 6, Emissions Factors; Appendix F, item 24",
    "A path that emits NOX gives its NOX factor. A factor without its units or source is a warning.",
)
def nox_factor(facts: Facts) -> Iterator[Fault]:
    for path in facts.paths if facts.could_give("factor", "value") else ():
        if not (nox := facts.of_pollutant(path, "NOX")) or not is_reported_anew(facts, path):
            continue
        factor = facts.row("factor", path.fin, path.epn, item="NOX")
        if not facts.stated(factor.key("value")):
            message = f"Path {path.name} emits {figure(sum(nox.values(), ZERO))} tons of NOX, but has no NOX factor."
            yield Fault(path.name, message, [factor.key("value"), *path.keys_of("annual", nox)])
        elif blank := [name for name in ("units", "source") if not factor[name]]:
            message = f"The NOX factor of path {path.name}, {factor['value']}, has no {listed(blank, 'or')}."
            yield Fault(path.name, message, factor.keys_of(*blank, "value"), mild=True)


@rule(
    "nox-factor-units",
    "warning",
    "Chapter 6, Emissions Factors",
    "A NOX factor is based on the process rate, and not on time.",
)
def nox_factor_units(facts: Facts) -> Iterator[Fault]:
    for path in facts.paths:
        factor = facts.row("factor", path.fin, path.epn, item="NOX")
        if facts.coded("units", facts.stated(factor.key("units")) or "") in _BY_TIME:
            message = f"The NOX factor of path {path.name} is in {factor['units']}."
            yield Fault(path.name, f"{message} It must be by process rate, such as lb/MMBtu.", [factor.key("units")])


@rule(
    "factor-source",
    "warning",
    "Chapter 4, Using Factors from a Permit",
    "A permit is not given as a factor's source.",
)
def factor_source(facts: Facts) -> Iterator[Fault]:
    for row in facts.items_on_paper("factor"):
        source = row["source"] and facts.stated(row.key("source"))
        if source and source.upper().startswith(_PERMITS):
            message = f"The {row.item} factor of {row.called} cites {source}. It must cite the factor's own origin."
            yield Fault(f"{row.subject} {row.item}", message, [row.key("source")])


def burns(facts: Facts, cin: str, kinds: Iterable[str] = _BURNING_DEVICES) -> bool:
    device = facts.code("abatement", facts.row("control", cin=cin)["abatement_code"])
    return device is not None and any(word in device.name.upper() for word in kinds)


@rule(
    "no-self-abatement",
    "error",
    "Chapter 6, Control Device Information",
    "No device abates itself. Where the two may be different things with one name, or one with two, it is a warning.",
)
def no_self_abatement(facts: Facts) -> Iterator[Fault]:
    for link in facts.on_paper("path"):
        if not link.cin or not link["primary"]:
            continue
        profile = facts.coded("facility_profiles", facts.row("facility", link.fin)["profile"])
        if bare(link.cin) == bare(link.fin):
            yield Fault(
                link.subject,
                f"Path {link.fin}/{link.epn} has {link.cin} as both its facility and its control device. "
                "A device cannot abate its own emissions.",
                [link.key("primary")],
                mild=profile not in ("", *_BURNING_PROFILES) and not burns(facts, link.cin),
            )
        elif profile == "FLARE" and burns(facts, link.cin, ["FLARE"]):
            message = f"Flare {link.fin} is abated by a flare, {link.cin}. A device cannot abate its own emissions."
            yield Fault(
                link.subject, message, [link.key("primary"), facts.row("facility", link.fin).key("profile")], mild=True
            )


@rule(
    "combustion-at-its-source",
    "warning",
    "Chapter 3, Representing Combustive Abatement Devices; Appendix F, item 25",
    "A flare or incinerator that abates a path is also a facility, with its own path to that emission point.",
)
def combustion_at_its_source(facts: Facts) -> Iterator[Fault]:
    burning = {(link.cin, link.epn): link for link in facts.on_paper("path") if link.cin and burns(facts, link.cin)}
    if not burning:
        return
    groups = ((path.epn, facts.row("facility", path.fin)["group"]) for path in facts.all_paths)
    served = {epn for epn, group in groups if facts.coded("groups", group) in ("COMBUSTN", "")}
    for (cin, epn), link in burning.items():
        if (
            epn not in served
            and link["primary"]
            and any(path.rates["annual"] for path in facts.paths_of.get(link.fin, ()))
        ):
            yield Fault(
                f"{cin}/{epn}",
                f"Control device {cin} burns what it abates, but no combustion facility has a path to {epn} "
                "for its own NOX, CO, SO2 and PM.",
                [link.key("primary"), facts.row("control", cin=cin).key("abatement_code")],
            )
