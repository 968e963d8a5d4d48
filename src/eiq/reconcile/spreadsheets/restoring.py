"""Undoes what spreadsheets and locales do to numbers, dates and codes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Context, Decimal

from eiq.layouts.kinds import Kind
from eiq.reconcile.spreadsheets.table import Table
from eiq.reconcile.spreadsheets.xlsx_files import StoredDate, StoredNumber

_MONTH = "(?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)"
_NUMBER_BY_DECIMAL_MARK = {
    mark: re.compile(
        rf"([-+]?)(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}(?:[{group}'’\s]\d{{3}})+)(?:[{mark}](\d*))?([Ee][-+]?\d{{1,3}})?"
    )
    for mark, group in (".,", ",.")
}
_TIME_OF_DAY = re.compile(r"[T ]\s*\d\d?:\d\d(:\d\d(\.\d+)?)?\s*([AP]M|Z|UTC|[-+]\d\d:?\d\d)?$")
_NUMERIC_DATE = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_DAY_AND_MONTH_NAME = re.compile(rf"(\d\d?)[-. /]*({_MONTH})[A-Z]*[-., /]*(\d{{4}}|\d\d)")
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::00)?\s*([AP]M)?")
_REWRITTEN_NAME = re.compile(rf"\d\d?-{_MONTH.title()}|{_MONTH.title()}-\d\d|\d[.,]\d+E\+\d\d")
_DIGITS_IN_CODE = {"sic": (4,), "zip": (5, 9)}
_ALL_DIGITS = {"count", "digits", "year", "scc", "contaminant", "cas", "phone", *_DIGITS_IN_CODE}
_PLAIN_NUMBERS = {"number", "large_number", "percent", "number_or_text"}
_UNMISTAKABLE = re.compile(r"(?:0|[1-9][0-9]{0,7})(?:\.(?:[0-9]{1,2}|[0-9]{4,7}))?")  # 1.234 might be grouped
_TRUTHS = {"TRUE": "Y", "FALSE": "N"}
_SPREADSHEET_PRECISION = Context(prec=15)


class BadValueError(ValueError):
    """Its text completes a sentence that begins with the value."""


@dataclass(frozen=True, eq=False)
class Conventions:
    """How one file writes numbers and dates, as far as its own values show."""

    decimal_marks: frozenset[str]
    date_orders: frozenset[str]
    semicolons: bool
    """Spreadsheets separate with semicolons where the decimal mark is a comma and the day comes first."""
    day_zero: date

    @classmethod
    def seen_in(cls, table: Table, values: Iterable[tuple[Kind, str]]) -> "Conventions":
        marks: set[str] = set()
        orders: set[str] = set()
        for kind, text in values:
            if kind.numeric and not isinstance(text, StoredNumber) and ("," in text or "." not in marks):
                numbers = _number_readings(_without_percent(text))
                marks.update(numbers if len(numbers) == 1 else ())
            elif kind.name == "date":
                dates = _date_readings(_without_time(text), kind)
                orders.update(dates if len(dates) == 1 else ())
        return cls(frozenset(marks), frozenset(orders), table.separator == ";", table.day_zero)


def restore(text: str, kind: Kind, conventions: Conventions) -> str:
    """The value as the records hold it."""
    if kind.name in _PLAIN_NUMBERS and _UNMISTAKABLE.fullmatch(text):
        return text
    if kind.name == "number_or_text":
        return _number_or_text(text, conventions)
    restored: str | None = text
    if kind.name == "date":
        restored = _date(text, kind, conventions)
    elif kind.name == "time":
        restored = _time(text)
    elif kind.name in _ALL_DIGITS:
        restored = _digits(text, kind, conventions)
    elif kind.numeric:
        restored = _number(_without_percent(text) if kind.name == "percent" else text, conventions)
    elif kind.name in ("identifier", "account"):
        _refuse_rewritten_name(text)
    elif kind.name in ("yes_no", "signature", "tick"):
        restored = _TRUTHS.get(text.upper(), text)
    if restored is None or (value := kind.parse(restored)) is None:
        raise BadValueError(f"is not {kind.described}")
    return value


def _refuse_rewritten_name(text: str) -> None:
    if isinstance(text, StoredDate) or _REWRITTEN_NAME.fullmatch(text):
        raise BadValueError("is a name that a spreadsheet turned into a date or number; format the column as text")


def _without_percent(text: str) -> str:
    return type(text)(text.removesuffix("%").strip())


def _number_or_text(text: str, conventions: Conventions) -> str:
    return _number(_without_percent(text), conventions) or " ".join(text.split())


def _number_readings(text: str) -> dict[str, Decimal]:
    """What the text means with each decimal mark that it allows."""
    readings = {}
    for mark, pattern in _NUMBER_BY_DECIMAL_MARK.items():
        if match := pattern.fullmatch(text.replace("\N{MINUS SIGN}", "-")):
            sign, whole, fraction, exponent = match.groups("")
            readings[mark] = Decimal(f"{sign}{''.join(filter(str.isdecimal, whole))}.{fraction}{exponent}")
    return readings


def _number(text: str, conventions: Conventions) -> str | None:
    readings = _number_readings(text)
    if not readings:
        return None
    number = readings[_decimal_mark(text, conventions)] if len(set(readings.values())) > 1 else min(readings.values())
    _, digits, exponent = number.as_tuple()
    if number and int(exponent) > 0:
        raise BadValueError("has lost digits to a spreadsheet's scientific notation; format the column as text")
    rounded = number.normalize(_SPREADSHEET_PRECISION)
    is_binary_noise = len(digits) > 15 and len(rounded.as_tuple().digits) <= 12
    return f"{rounded if is_binary_noise else number:f}"


def _decimal_mark(text: str, conventions: Conventions) -> str:
    """Settles 1,234 and 1.234, which are either a fraction or a thousand times as much."""
    marks = conventions.decimal_marks
    if isinstance(text, StoredNumber):
        return "."
    if len(marks) == 1:
        return min(marks)
    if not conventions.semicolons and ("." in text or not marks):
        return "."
    raise BadValueError("may hold a decimal mark or a thousands mark; write it without grouping, or add a decimal 0")


def _digits(text: str, kind: Kind, conventions: Conventions) -> str | None:
    if not text.isdecimal() and (number := _number(text, conventions)):
        text, _, fraction = number.partition(".")
        if fraction.strip("0"):
            return None
    if text.isdecimal():
        # No SIC begins with two zeros, and no ZIP code with three.
        most_lost = 1 if kind.name == "sic" else 2
        lengths = [length for length in _DIGITS_IN_CODE.get(kind.name, ()) if 0 <= length - len(text) <= most_lost]
        text = text.zfill(lengths[0]) if lengths else text
    return re.sub(r"^\+?1[ .-]?(?=\D*(\d\D*){10}$)", "", text) if kind.name == "phone" else text


def _time(text: str) -> str | None:
    if match := _CLOCK.fullmatch(text.upper()):
        hour = int(match[1]) % 12 + 12 * (match[3] == "PM") if match[3] else int(match[1])
        return f"{hour:02}{match[2]}"
    if match := re.fullmatch(r"(\d{1,4})(?:[.,]0+)?", text):
        if len(match[1]) <= 2 and 0 < int(match[1]) <= 24:
            raise BadValueError("may be an hour, or minutes that have lost their zeros; write it as HH:MM")
        return match[1].zfill(4)
    if re.fullmatch(r"0[.,]\d+", text):  # a spreadsheet holds a time as a fraction of the day
        minutes = Decimal(text.replace(",", ".")) * 24 * 60
        if abs(minutes - round(minutes)) < Decimal("0.01"):
            return "{:02}{:02}".format(*divmod(round(minutes), 60))
    return None


def _without_time(text: str) -> str:
    return _TIME_OF_DAY.sub("", text.upper()).strip(" ,")


def _date_readings(text: str, kind: Kind) -> dict[str, str]:
    """What a date in figures means in each order that it allows."""
    match = _NUMERIC_DATE.fullmatch(text)
    if not match:
        return {}
    first, _, second, year = match.groups()
    readings = {"month": kind.parse(f"{first}/{second}/{year}"), "day": kind.parse(f"{second}/{first}/{year}")}
    return {order: reading for order, reading in readings.items() if reading}


def _date(text: str, kind: Kind, conventions: Conventions) -> str | None:
    text = _without_time(text)
    if readings := _date_readings(text, kind):
        is_plain = len(set(readings.values())) == 1
        return min(readings.values()) if is_plain else readings[_date_order(text, conventions)]
    if match := _DAY_AND_MONTH_NAME.fullmatch(text):
        return f"{_MONTH.index(match[2]) // 4 + 1}/{match[1]}/{match[3]}"
    if match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text) or re.fullmatch(r"(\d{4})\.(\d\d?)\.(\d\d?)", text):
        return "-".join(match.groups())
    # Four digits would be a serial date before 1928, and are far more likely a bare year.
    if match := re.fullmatch(r"(\d{5})(?:[.,]\d+)?", text):
        return (conventions.day_zero + timedelta(days=int(match[1]))).isoformat()
    return re.sub(r"^[A-Z]+DAY,? ", "", text)


def _date_order(text: str, conventions: Conventions) -> str:
    if len(conventions.date_orders) == 1:
        return min(conventions.date_orders)
    if conventions.date_orders or conventions.semicolons or "." in text or conventions.decimal_marks == {","}:
        raise BadValueError("may have the day or the month first; write it as YYYY-MM-DD")
    return "month"  # as on the EIQ itself
