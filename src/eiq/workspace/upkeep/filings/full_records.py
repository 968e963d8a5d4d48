"""A packet's full records for its year, each with where it came from."""

from collections.abc import Iterator
from typing import Any

from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.submissions.earlier_years import Earlier
from eiq.reconcile.submissions.renames import FORMERLY
from eiq.workspace.models import Amendment, Packet, Record, Value
from eiq.workspace.upkeep.filings.inventories import Filing

Source = Record.Source
DECISIONS = ("accepted", "corrected")


def full_records(filing: Filing) -> list[Record]:
    """Not yet saved."""
    records = {record.key: record for record in _as_filed(filing)}
    amendments = Amendment.objects.filter(rn=filing.packet.rn, year=filing.packet.year).order_by("pk")
    for key, amendment in {each.key: each for each in amendments}.items():
        record = records.get(key)
        if record and record.value != amendment.value and kind_of(key[0], key[5]).same(record.value, amendment.filed):
            said = {"who": amendment.who, "at": _time(amendment.at), "reason": amendment.reason}
            record.proof = (record.proof or {}) | said | {"filed": record.value, "filed_source": record.source}
            last_year = filing.submission.before.get(key, "") if key not in filing.confidential_last_year else ""
            told = {"last_year": last_year, "source": "set by the agency", "reviewer": amendment.who}
            record.proof["filed_change"] = record.change
            record.value, record.source, record.change = amendment.value, Source.AGENCY, (record.change or {}) | told
    return list(records.values())


def _as_filed(filing: Filing) -> Iterator[Record]:
    packet, submission = filing.packet, filing.submission
    fields = packet.values.filter(role=Value.Role.FIELD)
    on_paper = {value.key: value for value in fields}
    places = {pk: (name, index) for pk, name, index in packet.pages.values_list("pk", "file__name", "index")}
    times = _times_of_decisions(packet)
    approvers = {each.requested: each.who for each in packet.rename_rulings.filter(approved=True)}
    loaded = {submission.renamed(key): own for key, own in filing.loaded.items()}
    carried = {submission.renamed(key): key for key in submission.carried}
    for key, text in submission.records.items():
        record = Record(**key._asdict(), value=text, confidential=key in filing.confidential)
        entry = submission.stated.get(key)
        value = on_paper.get(entry.key) if entry else None
        if value and value.is_changed:
            may_be_told = record.confidential or value.key not in filing.confidential_last_year
            record.change = _change(value, submission.before.get(key, ""), *places[value.page_id])
            if not may_be_told:  # the print repeats last year's value
                record.change |= {"last_year": "", "read_as": value.stored_proposal.get("written") or ""}
        if entry and value and (entry.value or entry.cleared) and not (key in carried and _was_not_found(value)):
            record.source, record.page_id = source_of(value), value.page_id
            record.proof = _proof(value, times.get(value.key, ""))
        elif own := loaded.get(key):
            record.source, record.page_id, record.proof = own.source, own.page_id, own.proof
            record.load_id, record.line = own.load_id, own.line
        elif key in carried:
            earlier = submission.last_year
            year = earlier.year_of(carried[key]) if isinstance(earlier, Earlier) else packet.year - 1
            record.source, record.proof = Source.CARRIED, {"year": year}
        elif text:  # a link that follows from a form: an old name, or a path's device
            form = (
                fields.filter(record="revision" if key.field == FORMERLY else "structure").order_by("position").first()
            )
            record.source, record.page_id = Source.WRITTEN, form.page_id if form else None
            if key.field == FORMERLY:
                approver = approvers.get(key.fin or key.epn or key.cin, "")
                record.change = {"source": "renamed on request", "reviewer": approver}
        if text or record.change:
            yield record
    yield from _of_removed_paths(filing)


def _of_removed_paths(filing: Filing) -> Iterator[Record]:
    """For the change report."""
    submission = filing.submission
    removers = {(each.fin, each.epn): each.who for each in filing.packet.path_rulings.filter(kept=False)}
    removed = set(submission.paths_in_question) & removers.keys()
    for key, value in submission.before.items() if removed else ():
        if key[1:3] in removed and key not in submission.records:
            change = {"last_year": value, "source": "not on the EIQ", "reviewer": removers[key[1:3]]}
            yield Record(**key._asdict(), change=change, source=Source.AGENCY, confidential=filing.hides(key))


def _was_not_found(value: Value) -> bool:
    """Then last year's value was offered, and a reviewer let it stand."""
    return value.stored_proposal.get("mark") == "missing" and not value.is_changed and not value.keyed_in


def source_of(value: Value) -> str:
    proposal = value.stored_proposal
    is_untouched = proposal.get("written") is None and proposal.get("mark", "untouched") in ("untouched", "stale")
    kept_the_print = value.value == proposal.get("printed") and (value.decided_by or proposal.get("written") is None)
    return Source.PRINTED if (is_untouched or kept_the_print) and not value.keyed_in else Source.WRITTEN


def _proof(value: Value, decided_at: str) -> dict[str, Any]:
    proof = {"box": value.stored_proposal.get("box"), "who": value.decided_by, "at": value.decided_by and decided_at}
    return {name: part for name, part in proof.items() if part}


def _times_of_decisions(packet: Packet) -> dict[Key, str]:
    events = packet.events.filter(action__in=DECISIONS).order_by("pk").values_list(*Key._fields, "at")
    return {Key._make(row[:6]): _time(row[6]) for row in events}


def _time(at: Any) -> str:
    return str(at.isoformat(timespec="seconds"))


def _change(value: Value, prior: str, file: str, index: int) -> dict[str, str]:
    proposal = value.proposal
    if value.removed:
        source = "removed by the reviewer"
    elif value.keyed_in:
        source = "keyed in by the reviewer"
    elif value.value != proposal.value:
        source = "corrected by the reviewer"
    elif proposal.mark == "replaced":
        source = "struck by the filer"
    else:
        source = "printed" if proposal.written is None else "written by the filer"
    return {
        "last_year": prior,
        "source": source,
        "read_as": proposal.written or proposal.printed or "",
        "file": file,
        "page": str(index + 1),
        "reviewer": value.decided_by,
    }
