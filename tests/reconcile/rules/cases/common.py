"""A case is a submission that just passes a rule, or one that fails it, with words that the message must have."""

from typing import NamedTuple

from eiq.reconcile.rules.envelope import Envelope
from tests.reconcile.built_submissions import EIQ, LAST_YEAR


class Case(NamedTuple):
    severity: str
    """Empty for one that passes."""
    words: str
    text: str
    last_year: str | None
    envelope: Envelope | None


def _case(severity, words, lines, base=EIQ, before="", last_year=LAST_YEAR, envelope=None):
    return Case(severity, words, "\n".join([base, *lines]), last_year and f"{last_year}\n{before}", envelope)


def passes(*lines, **more):
    return _case("", "", lines, **more)


def error(words, *lines, **more):
    return _case("error", words, lines, **more)


def warning(words, *lines, **more):
    return _case("warning", words, lines, **more)


NOX, VOC = "emission ENG/STK 70400: ", "emission TANK1/VENT 50001: "
FLARED = ("control //FL: abatement_code=511", "path TANK1/VENT/FL: primary=Y")
TOWER = "facility TANK1: group=COOLING TOWER"
A_TABLE = Envelope(is_a_table=True)
FACTOR, HEAT = "factor ENG/STK NOX: ", "path ENG/STK: heat_input="
FUEL = "# throughput-combustion\nthroughput ENG 1: material=NATURAL GAS, "
