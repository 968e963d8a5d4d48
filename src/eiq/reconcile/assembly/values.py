"""Chapter 6 of the guidelines as code: from one field's print and marks to the value that is proposed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from eiq.extract.readings import Cell, Group, Reading, Sign
from eiq.layouts.kinds import KINDS, Kind
from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.codes.matching import rank
from eiq.reconcile.evidence.choices import (
    ODDS_OF_THE_RECORD,
    SURE_OF_PRINT,
    SURE_OF_WRITING,
    Choices,
    entry_for,
    prints_alike,
)
from eiq.reconcile.evidence.reasons import offered, reason
from eiq.reconcile.records import Key
from eiq.reconcile.results import Alternative, Field, Mark, Reason

_ODDS_OF_A_LISTED_CODE = 20
_ODDS_OF_A_LISTED_WORD = 200
_ODDS_OF_TOO_LARGE = 0.02
_ODDS_OF_A_LOST_POINT = 0.05
_ODDS_OF_AN_UNSEEN_POINT = 0.02
_ODDS_OF_A_FIFTH_DECIMAL = 0.03
_ODDS_OF_A_JUMP, _ODDS_OF_A_LEAP = 0.3, 0.05
_ODDS_OF_A_NEGATIVE = 0.01
# Struck print is half hidden, so it takes a very clear reading to say that it differs from the record.
_SURE_THROUGH_A_STRIKE = 0.9995
_PLAINLY_AS_RECORDED = 0.99
_RATE_RECORDS = ("emission", "totals", "factor")


@dataclass
class _Settled:
    choices: Choices
    reasons: list[Reason] = field(default_factory=list)


def propose(
    key: Key, cell: Cell, group: Group, page: int, prior: Mapping[Key, str] | None, tables: Mapping[str, CodeTable]
) -> Field:
    """`prior` is None for a site with no earlier records; then the print stands in for last year."""
    kind, table = KINDS[cell.kind], tables.get(cell.codes or "")
    recorded = prior.get(key) if prior else None
    expected = recorded if cell.print_is == "value" else None
    printed = _settle_print(cell.printed, cell, expected, table) if cell.printed else None
    shown = printed.choices.value if printed else None
    last_year = recorded if prior is not None and cell.print_is != "last_year" else recorded or shown
    written = _settle_writing(cell.written, cell, key, last_year, table) if cell.written else None
    differs = (
        bool(expected)
        and "not-found" not in cell.doubts
        and not (shown and expected and _same(shown, expected, kind, table))
    )

    # With last year's records, print that a stamp has spoilt shows as a difference.
    reasons = [reason(doubt) for doubt in cell.doubts if doubt != "stamped-over" or prior is None]
    reasons += [_about_its_sign(cell, cell.sign, last_year)] if cell.sign else []
    mark: Mark = "untouched"
    if written:
        chosen = written
        mark = "added" if group.added else "rewritten" if cell.false_start else "struck" if cell.struck else "blank"
        mark = "signature" if kind.name == "signature" else mark
        sure = _SURE_THROUGH_A_STRIKE if cell.struck else SURE_OF_PRINT
        # With no print to be seen, what passed for writing may be the strike that hides it.
        differs = differs and (printed is None or (not cell.obscured and printed.choices.confidence >= sure))
    elif group.replaced:
        chosen, mark, reasons, differs = _Settled(Choices([("", 1.0)])), "replaced", [], False
    else:
        chosen = printed if printed and cell.print_is != "last_year" else _Settled(Choices([("", 1.0)]))
        if "not-found" in cell.doubts:
            chosen, mark = _Settled(Choices([(expected or "", 0.0)])), "missing"
        elif cell.sign and cell.sign.code != "between-places":
            mark = "crossed" if cell.sign.code in ("row-struck", "crossed-out") else "dash"
        elif cell.struck or cell.dash:
            mark = "crossed" if cell.struck else "dash"
            reasons.append(reason(mark))
        elif differs:
            mark = "stale"
    if differs:
        seen = f"says {shown}" if shown else "cannot be seen"
        reasons.append(reason("differs-from-prior", printed=seen, prior=expected))
    return Field(
        **key._asdict(),
        value=chosen.choices.value,
        prior=last_year,
        printed=shown,
        written=written.choices.value if written else None,
        mark=mark,
        confidence=round(chosen.choices.confidence, 4),
        exact=bool((source := cell.written or cell.printed) and source.exact),
        reasons=reasons + chosen.reasons,
        alternatives=chosen.choices.alternatives(),
        page=page,
        box=cell.box,
        kind=cell.kind,
        codes=cell.codes,
        section=group.section,
        placed=cell.placed,
        shapes=cell.written.shapes if cell.written else "",
    )


def _about_its_sign(cell: Cell, sign: Sign, last_year: str | None) -> Reason:
    """It offers what the mark is likely to mean. All the fields that one mark touches have its box."""
    nothing = "0" if KINDS[cell.kind].numeric and cell.printed else ""
    likely = {"same-as-what": [last_year or ""], "see-attached": [], "remark": []}.get(
        sign.code, cell.may_mean or [nothing]
    )
    offers = [Alternative(value=value, probability=0.5) for value in likely]
    return reason(sign.code, offers).model_copy(update={"box": sign.box})


def _same(one: str, other: str, kind: Kind, table: CodeTable | None) -> bool:
    code = table.get(one) if table else None
    return kind.same(one, other) or (code is not None and table is not None and code == table.get(other))


def _settle_print(reading: Reading, cell: Cell, expected: str | None, table: CodeTable | None) -> _Settled:
    kind, sure = KINDS[cell.kind], reading.confidence
    if sure >= _PLAINLY_AS_RECORDED and reading.best == expected:  # most of any packet, so it is kept quick
        return _Settled(Choices([(reading.best, 1 - (1 - sure) / ODDS_OF_THE_RECORD)]))
    if expected:

        def as_recorded(value: str) -> str:
            return expected if not (reading.exact or kind.numeric) and prints_alike(kind, value, expected) else value

        choices = Choices.of(reading).respelled(as_recorded)
        odds = ODDS_OF_THE_RECORD ** (2 if cell.struck else 1)
        choices = choices.weighed(lambda value: odds if _same(value, expected, kind, table) else 1)
        if _same(choices.value, expected, kind, table):
            return _Settled(choices if reading.candidates else Choices([(choices.value, 1.0)]))
        if cell.struck and reading.confidence < _SURE_THROUGH_A_STRIKE:
            # Too little shows to tell it from the record, so the record is offered first, to be looked at.
            return _Settled(Choices([(expected, 0.0), *choices.ranked]))
    settled = _settle(reading, cell, table)
    # The agency printed its own record, so a code keeps the name that it has there.
    code = table.get(reading.best) if table and len(reading.best) > 3 and sure >= SURE_OF_PRINT else None
    if code and code.code.casefold() != reading.best.casefold():
        settled.choices = settled.choices.respelled(lambda value: reading.best if value == code.code else value)
    return settled


def _settle_writing(reading: Reading, cell: Cell, key: Key, last_year: str | None, table: CodeTable | None) -> _Settled:
    if reading.exact or not KINDS[cell.kind].numeric:
        return _settle(reading, cell, table)

    def has_lost_its_point(value: str) -> bool:
        return key.record in _RATE_RECORDS and _is_too_large_and_whole(value, last_year)

    def odds(value: str) -> float:
        too_fine = key.record in ("emission", "totals") and len(value.partition(".")[2]) > 4
        form = _ODDS_OF_A_LOST_POINT if has_lost_its_point(value) else _ODDS_OF_A_FIFTH_DECIMAL if too_fine else 1
        return _odds_of_size(value, last_year) * form

    read = Choices.of(reading)
    if has_lost_its_point(read.value) and _number(last_year or ""):
        read = _with_a_point(read)
    settled = _settle(reading, cell, table, read.weighed(odds))
    if has_lost_its_point(value := settled.choices.value):
        settled.reasons.append(reason("no-point"))
    elif has_lost_its_point(reading.best) and dict(reading.choices).get(value, 0) < _ODDS_OF_AN_UNSEEN_POINT:
        settled.reasons.append(reason("point-supplied"))
    elif last_year and (before := _number(last_year)) > 0 and not settled.reasons:
        if KINDS["number"].parse(value) is None:
            settled.reasons.append(reason("wrong-kind", text=value, kind="a number, as last year's value is"))
        elif value.isdigit() and before % 1 and int(value) > 5 * before:
            settled.reasons.append(reason("no-point"))
    return settled


def _with_a_point(read: Choices) -> Choices:
    """A point that touches a digit or the rule cannot be seen. Most rates are given to four decimals."""
    pointed = [
        (
            f"{value[:-places] or 0}.{value[-places:]}",
            probability * _ODDS_OF_AN_UNSEEN_POINT * (1 if places == 4 else 0.3),
        )
        for value, probability in read.ranked[:3]
        if value.isdigit()
        for places in range(1, min(5, len(value) + 1))
        if len(value) > 2
    ]
    kept = 1 - sum(probability for _, probability in pointed)
    return Choices([(value, probability * kept) for value, probability in read.ranked] + pointed)


def _odds_of_size(value: str, last_year: str | None) -> float:
    """Last year's size is weak evidence: good for placing a decimal point, and little else."""
    now, before = _number(value), _number(last_year or "")
    if now < 0:
        return _ODDS_OF_A_NEGATIVE
    factor = max(now / before, before / now) if now and before > 0 else 1
    if factor > 64:
        return _ODDS_OF_A_LEAP**2
    return _ODDS_OF_A_LEAP if factor > 8 else _ODDS_OF_A_JUMP if factor > 3 else 1


def _settle(reading: Reading, cell: Cell, table: CodeTable | None, choices: Choices | None = None) -> _Settled:
    kind, choices = KINDS[cell.kind], choices or Choices.of(reading)
    if not reading.candidates:
        return _Settled(choices, [reason("wrong-kind", text=reading.text, kind=kind.described)])
    if table and not (kind.numeric and KINDS["number"].parse(choices.value)):
        settled = _settle_code(choices, table, reading.exact)
    elif (most := cell.at_most) is not None and kind.numeric:
        settled = _Settled(choices.weighed(lambda value: _ODDS_OF_TOO_LARGE if _number(value) > most else 1))
        settled.reasons += [reason("too-large", most=most)] if _number(settled.choices.value) > most else []
    else:
        settled = _Settled(choices)
    return settled


def _settle_code(read: Choices, table: CodeTable, exact: bool) -> _Settled:
    choices = read.respelled(lambda value: code.code if (code := entry_for(value, table, exact)) else value)
    # Among thousands of numbers, being listed proves little. A word that is listed is almost surely meant.
    odds = _ODDS_OF_A_LISTED_WORD if len(choices.value) > 3 and not choices.value.isdigit() else _ODDS_OF_A_LISTED_CODE
    choices = choices.weighed(lambda value: odds if table.get(value) else 1)
    if table.get(choices.value):
        rivals = [probability for value, probability in choices.ranked[1:] if table.get(value)]
        if sum(rivals) > 1 - SURE_OF_WRITING:
            return _Settled(
                choices, [reason("near-tie", offered(rank(choices.ranked, table)), described=table.described)]
            )
        retired = (code := table.get(choices.value)) and code.retired
        return _Settled(choices, [reason("retired-code")] if retired else [])
    near = rank(
        [(value, probability / max(sum(p for _, p in read.ranked), 1e-9)) for value, probability in read.ranked], table
    )
    # A reading that is likelier wrong than right gives way to a listed word that is further off.
    reach = len(choices.value) / (2 if read.confidence < 0.5 else 4)
    resembles = bool(near) and not exact and (near[0].probability > 0.1 or near[0].distance <= reach)
    if not table.closed and not resembles:
        return _Settled(choices)
    unknown = reason("unknown-code", offered(near), text=choices.value, described=table.described)
    if resembles and len(choices.value) > 3 and not choices.value.isdigit():
        # A misread word is offered as the listed one, but never accepted unseen.
        chance = min(max(near[0].probability, 0.01), 0.5)
        choices = Choices([(near[0].code.code, chance), *((value, chance * p) for value, p in choices.ranked)])
    return _Settled(choices, [unknown])


def _number(value: str) -> Decimal:
    return Decimal(KINDS["number"].parse(value) or 0)


def _is_too_large_and_whole(value: str, last_year: str | None) -> bool:
    """A point is the easiest thing to lose, and a whole number of this size is rare among rates."""
    before = _number(last_year or "")
    return value.isdigit() and len(value) > 1 and (int(value) > 5 * before if before else len(value) > 2)
