"""Rules that judge the filer's figures. Their findings are apart from doubts about our reading."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes import CodeTable
from eiq.reconcile.records import Key
from eiq.reconcile.results import Finding

POLLUTANTS = ("PM10", "PB", "SO2", "NOX", "CO", "VOC", "PM2.5")
RATES = {"annual": "annual", "ozone": "ozone season", "smss": "SMSS", "ee": "EE"}
SEASONS = ("spring", "summer", "fall", "winter")

_BY_CODE = {"70400": "NOX", "70401": "NOX", "70402": "NOX", "70510": "SO2", "90300": "CO", "39999": "PM2.5"}
# The PM10 series repeats these, so it is not counted again.
_LEAD = ("1431", "58050", "58100")


def number(value: str | None) -> Decimal | None:
    parsed = KINDS["number"].parse(value or "")
    return None if parsed is None else Decimal(parsed)


def counted_as(code: str, contaminants: CodeTable) -> list[str]:
    """The criteria pollutants whose totals a contaminant is part of."""
    known = contaminants.get(code)
    pollutants = [_BY_CODE.get(code), code[:1] == "2" and "PM10", code.startswith(_LEAD) and "PB"]
    return [name for name in (*pollutants, known and known.voc and "VOC") if name]


def path_sums(values: Mapping[Key, str], contaminants: CodeTable) -> dict[tuple[str, str], Decimal]:
    """By criteria pollutant and rate."""
    by_code: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for key, value in values.items():
        if key.record == "emission" and key.field in RATES and value != "0.0000":
            by_code[key.item, key.field] += number(value) or 0
    sums = {(pollutant, rate): Decimal(0) for pollutant in POLLUTANTS for rate in RATES}
    for (code, rate), total in by_code.items():
        for pollutant in counted_as(code, contaminants):
            sums[pollutant, rate] += total
    return sums


def check(values: Mapping[Key, str], contaminants: CodeTable) -> list[Finding]:
    """`values` are one site's for one year. A blank that was seen and is empty has the value ""."""
    return [*_totals_match_paths(values, contaminants), *_signed(values), *_seasons_sum(values)]


def _totals_match_paths(values: Mapping[Key, str], contaminants: CodeTable) -> Iterator[Finding]:
    if not any(key.record == "emission" for key in values):
        return
    for (pollutant, rate), total in path_sums(values, contaminants).items():
        written = values.get(Key("totals", "", "", "", pollutant, rate))
        stated = number(written)
        if written is not None and round(stated or 0, 4) != round(total, 4):
            said = "is left blank" if stated is None else f"is {stated:f}"
            yield Finding(
                rule="totals-match-paths",
                severity="warning" if stated is None else "error",
                subject=f"{pollutant} {rate}",
                message=f"The {RATES[rate]} total of {pollutant} {said}, but the paths sum to {total:.4f}.",
            )


def _signed(values: Mapping[Key, str]) -> Iterator[Finding]:
    if values.get(Key("certification", "", "", "", "", "signed")) == "N":
        yield Finding(rule="signed", severity="error", message="The legally responsible party has not signed.")


def _seasons_sum(values: Mapping[Key, str]) -> Iterator[Finding]:
    for key in (key for key in values if key.field == SEASONS[0]):
        shares = [number(values.get(key._replace(field=season))) for season in SEASONS]
        total = sum(share or 0 for share in shares)
        # A facility that did not run has 0 in every season.
        if None not in shares and total not in (0, 100):
            whose = f"facility {key.fin}" if key.fin else "the site"
            message = f"The seasons of {whose} sum to {total}%, not 100%."
            yield Finding(rule="seasons-sum-to-100", severity="error", subject=key.fin, message=message)
