"""Values that have the right form and are yet hard to believe. A person is asked before one is saved."""

import re
from datetime import date
from decimal import Decimal

from eiq.errors import NotAllowedError
from eiq.layouts.kinds import KINDS
from eiq.reconcile.results import Field
from eiq.reconcile.submissions.totals import RATES, number
from eiq.workspace.reference.code_lists import code_tables

_AT_MOST = {"hours_per_day": 24, "days_per_week": 7, "weeks_per_year": 53, "annual_hours": 8784}
_MAY_BE_NEGATIVE = ("longitude", "temperature", "api_gravity")
_VAST_RATE = 500_000
_A_LEAP, _LARGE_RATE = 100, 1000
_MOST_DECIMALS = 4
_CLEAR = 0.99
_A_GUESS = 0.1
"""The reader gives a reading less than this where it takes the ink for no value at all."""
_WORDS_FOR_A_VALUE = ("see-attached", "same-as-what", "not-applicable", "remark", "ditto")
_YEARS_TO_FILE = 2


class QuestionError(NotAllowedError):
    """It is unlikely to be meant. The reviewer may insist."""


def _is_a_rate(proposal: Field) -> bool:
    return proposal.record in ("emission", "totals") and proposal.field in (*RATES, "ee_smss")


def usual_most(proposal: Field) -> Decimal | None:
    """The largest amount that is taken without a question, if there is a limit."""
    if _is_a_rate(proposal):
        before = number(proposal.prior) or 0
        return Decimal(max(_A_LEAP * before, _LARGE_RATE) if before > 0 else _VAST_RATE)
    most = 100 if proposal.kind == "percent" else _AT_MOST.get(proposal.field)
    return None if most is None else Decimal(most)


def question_about(text: str, value: str, proposal: Field, year: int | None = None) -> str:
    """Empty if there is none. `value` is what `text` comes to, and `year` is the packet's."""
    if proposal.kind == "date" and value and year:
        return _about_a_date(value, proposal, year)
    if not KINDS[proposal.kind].numeric or (amount := number(value)) is None:
        return ""
    if re.search(r"[\d.,]\s+[\d.,]", text):
        return f'"{text.strip()}" has a gap in it. It would be saved as {value}.'
    if amount < 0 and proposal.kind != "number_or_text" and proposal.field not in _MAY_BE_NEGATIVE:
        return f"{value} is below zero."
    if (most := usual_most(proposal)) is None or amount <= most or value == proposal.prior:
        return ""
    if not _is_a_rate(proposal):
        return f"{value} is more than {most}."
    return f"{value} is far more than " + (f"last year's {proposal.prior}." if number(proposal.prior) else "is usual.")


def _about_a_date(value: str, proposal: Field, year: int) -> str:
    is_of_the_filing = proposal.record in ("certification", "letter", "throughput")
    given = date.fromisoformat(value).year
    is_odd = given > year + _YEARS_TO_FILE or (is_of_the_filing and given < year)
    return f"That date is in {given}, and this inventory is for {year}." if is_odd else ""


def is_junk(value: str, proposal: Field) -> bool:
    """For a value in doubt: so unlikely that Enter alone must not accept it."""
    if not value:
        return False
    if KINDS[proposal.kind].parse(value) is None or question_about(value, value, proposal):
        return True
    if _is_unlisted(value, proposal) or _is_misread_print(value, proposal):
        return True
    if value != proposal.value or proposal.exact or value == proposal.prior or not KINDS[proposal.kind].numeric:
        return False
    codes = {each.code for each in proposal.reasons}
    sureness = next((each.probability for each in proposal.alternatives if each.value == value), 1)
    if proposal.written is not None:
        is_too_fine = _is_a_rate(proposal) and len(value.partition(".")[2]) > _MOST_DECIMALS
        lacks_a_point = "no-point" in codes and (_is_a_rate(proposal) or sureness < _CLEAR)
        if is_too_fine or lacks_a_point or not codes.isdisjoint(_WORDS_FOR_A_VALUE):
            return True
    return sureness < _A_GUESS


def _is_unlisted(value: str, proposal: Field) -> bool:
    table = code_tables().get(proposal.codes) if proposal.codes and value != proposal.prior else None
    return bool(table and table.closed and not table.get(value))


def _is_misread_print(value: str, proposal: Field) -> bool:
    is_only_print = proposal.written is None and value == proposal.printed and not proposal.exact
    return is_only_print and kept_print(proposal) not in (None, value)


def kept_print(proposal: Field) -> str | None:
    """What stands if nothing is changed. Print that pen has touched is easily misread; a record is not."""
    if proposal.record == "totals" or proposal.field == "ee_smss":  # their print is last year's
        return None
    printed, prior = proposal.printed, proposal.prior
    if printed is None:
        was_not_seen = proposal.mark == "missing" or any(each.code == "differs-from-prior" for each in proposal.reasons)
        return prior if was_not_seen else None
    if not prior or KINDS[proposal.kind].same(printed, prior):
        return printed
    is_clear = proposal.mark == "stale" and all(each.code == "differs-from-prior" for each in proposal.reasons)
    return printed if is_clear and (proposal.exact or not question_about(printed, printed, proposal)) else prior
