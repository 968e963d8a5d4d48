"""A reviewer's decisions on values, one at a time or many in one action."""

from collections.abc import Sequence
from typing import NamedTuple

from eiq.errors import NotAllowedError
from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import bare
from eiq.reconcile.codes.matching import rank
from eiq.reconcile.results import Field, Reason
from eiq.workspace.models import Event, Packet, Value
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review.journal import Journal
from eiq.workspace.review.values import marks
from eiq.workspace.review.values.names import check_name
from eiq.workspace.review.values.plausibility import QuestionError, question_about
from eiq.workspace.review.values.releasing import release_suspects
from eiq.workspace.review.values.settling import put_row_back, settle
from eiq.workspace.safekeeping.history import OvertakenError, log, reviewing
from eiq.workspace.upkeep.proposals import name_packet, refresh_renamed, weigh_later
from eiq.workspace.upkeep.values.corrections import correct, correction_for

__all__ = ["Change", "UnlistedCodeError", "checked", "current", "decide", "decide_all", "settle"]

_LONGEST, _MOST_QUESTIONS = 500, 5


class UnlistedCodeError(QuestionError):
    """The value has the right form, but its table lacks it."""


class Change(NamedTuple):
    value_id: int
    revision: int
    """Of the value as the reviewer saw it."""
    text: str
    doubt: Reason | None = None
    """Why it is still to be looked at, if the text is a reading that no one has checked."""


def checked(text: str, proposal: Field, insist: bool = False) -> str:
    """What the reviewer typed, as the records hold it. Nothing at all is a value too."""
    text, kind = text.strip(), KINDS[proposal.kind]
    if len(text) > _LONGEST or not all(character.isprintable() or character.isspace() for character in text):
        raise NotAllowedError(f"A value is plain text of {_LONGEST} characters at most.")
    if not text:
        return ""
    if (option := _option(text, proposal, insist)) is not None:
        return option
    table = code_tables().get(proposal.codes or "")
    if table and (code := table.get(text)):
        return code.code
    if (value := kind.parse(text)) is None:
        raise NotAllowedError(f'"{text}" is not {kind.described}.')
    if table and table.closed and not insist and value != proposal.prior:
        nearest = ", ".join(match.code.code for match in rank([(value, 1)], table, limit=3))
        raise UnlistedCodeError(
            f'"{value}" is no known {table.described}.' + (f" Nearest: {nearest}." if nearest else "")
        )
    return value


def _option(text: str, proposal: Field, insist: bool) -> str | None:
    """A choice on a form is keyed as it is printed, or by its first letters."""
    options = [option for each in proposal.reasons if each.code == "key-in" for option in each.candidates]
    spellings = {option.value: (bare(option.value), bare(option.name)) for option in options}
    meant = [value for value, own in spellings.items() if bare(text) in own] or [
        value for value, own in spellings.items() if any(each.startswith(bare(text)) for each in own)
    ]
    if options and len(meant) != 1 and not insist:
        raise UnlistedCodeError(f"The form's choices are: {', '.join(each.name for each in options)}.")
    return meant[0] if len(meant) == 1 else None


def current(packet: Packet, value_id: int, revision: int) -> Value:
    """The value, provided that it is still as the reviewer saw it."""
    value = packet.values.select_related("page").defer("page__stored_reading").filter(pk=value_id).first()
    if value is None:
        raise OvertakenError("The packet has changed, and this is no longer part of it.")
    if value.revision != revision:
        what = "removed this" if value.removed else f'set this to "{value.value}"'
        raise OvertakenError(f"{value.decided_by} has just {what}." if value.decided_by else "This has just changed.")
    return value


def decide(packet_id: int, value_id: int, revision: int, text: str, who: str, insist: bool = False) -> Event:
    return decide_all(packet_id, [Change(value_id, revision, text)], who, insist)


def decide_all(packet_id: int, changes: Sequence[Change], who: str, insist: bool = False, how: str = "") -> Event:
    """All are saved or none. Each gets its line of history, noted with `how`, and they are undone together."""
    with reviewing(packet_id) as packet:
        values = [current(packet, change.value_id, change.revision) for change in changes]
        if len({value.page_id for value in values}) != 1 or len(set(values)) != len(values):
            raise NotAllowedError("One action changes the fields of one page, each once.")
        before = [value.value for value in values]
        after = _all_as_meant(packet, values, changes, insist)
        journal, revived = Journal(who), [value for value in values if value.removed]
        for value in values:
            journal.keep(value)
        for row in {value.key[:5]: value for value in revived}.values():
            put_row_back(packet, row, journal, but=values)
        for value, change, new in zip(values, changes, after, strict=True):
            _set(value, new, change.doubt, journal)
        if all(value.role == Value.Role.MARK for value in values):  # none was given to a field
            marks.ask_about_empty_fields(values, journal)
        changed = [(value, old) for value, old in zip(values, before, strict=True) if value.value != old]
        event = _record(values, before, journal, how)
        _follow_up(packet, changed + [(value, value.value) for value in revived], values)
    return event


def _all_as_meant(packet: Packet, values: list[Value], changes: Sequence[Change], insist: bool) -> list[str]:
    """Insisting answers every question, so all are asked at once."""
    meant, questions = [], []
    for value, change in zip(values, changes, strict=True):
        try:
            meant.append(_as_meant(packet, value, change, insist))
        except NotAllowedError as error:
            if len(values) == 1:
                raise
            said = f"{value.item} {value.field.replace('_', ' ')}: {error}".strip()
            if not isinstance(error, QuestionError):
                raise NotAllowedError(said) from error
            questions.append(said)
    if questions:
        more = len(questions) - _MOST_QUESTIONS
        raise QuestionError(" ".join(questions[:_MOST_QUESTIONS]) + f" There are {more} more." * (more > 0))
    return meant


def _as_meant(packet: Packet, value: Value, change: Change, insist: bool) -> str:
    proposal = value.proposal
    if change.doubt:  # whoever settles it is asked
        return checked(change.text, proposal, insist=True)
    new = checked(change.text, proposal, insist)
    if value.role == Value.Role.IDENTIFIER:
        check_name(packet, value, new, insist)
    is_as_shown = change.text.strip() == value.value
    if not insist and not is_as_shown and (question := question_about(change.text, new, proposal, packet.year)):
        raise QuestionError(question)
    return new


def _set(value: Value, new: str, doubt: Reason | None, journal: Journal) -> None:
    if value.role == Value.Role.IDENTIFIER:
        box = value.stored_proposal.get("box")
        value.page.refresh_from_db(fields=["corrections"])
        journal.keep(value, corrections=correction_for(value.page, value.field, box))
        correct(value.page, value.field, box, new)
    value.value, value.removed = new, False
    if doubt:
        proposal = value.proposal
        proposal.reasons = [doubt, *(each for each in proposal.reasons if each.code != doubt.code)]
        value.proposal = proposal
    settle(value, journal.who, still_in_doubt=bool(doubt))


def _record(values: list[Value], before: list[str], journal: Journal, how: str) -> Event:
    """The first value's line stands for the action."""
    lines = [{"old": old, "new": value.value, "note": how} for value, old in zip(values, before, strict=True)]
    actions = ["accepted" if line["old"] == line["new"] else "corrected" for line in lines]
    for action, value, line in zip(actions[1:], values[1:], lines[1:], strict=True):
        log(journal.who, action, value, **line)
    return journal.close(actions[0], values[0], None, **lines[0])


def _follow_up(packet: Packet, changed: list[tuple[Value, str]], values: list[Value]) -> None:
    for value, old in changed:
        if value.role == Value.Role.IDENTIFIER and value.value != old:
            refresh_renamed(packet, value, (old, value.value))
        elif KINDS[value.proposal.kind].numeric:
            weigh_later(packet)
            if len(values) == 1:
                release_suspects(packet, value)
    if any(value.record == "site" for value in values):
        name_packet(packet)
