"""A packet's full records for its year: what the paper says, on top of what is carried forward."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from django.db.models import Value as Constant
from django.db.models.fields.json import KT

from eiq.reconcile.records import Key
from eiq.reconcile.submissions.renames import FORMERLY
from eiq.reconcile.submissions.submission import Entry, Paper, Submission
from eiq.workspace.models import Packet, Record, Value
from eiq.workspace.reference.last_year import last_year
from eiq.workspace.upkeep.corrections import stamps_of


@dataclass(frozen=True)
class Filing:
    """A packet as it stands. The keys here are those on paper, before any rename."""

    packet: Packet
    submission: Submission
    value_ids: dict[Key, int]
    confidential_last_year: set[Key]
    unseen_count: int

    @cached_property
    def confidential(self) -> set[Key]:
        """The keys of the year's records that came, this year or earlier, from a confidential page."""
        stated = self.submission.stated
        earlier = map(self.submission.renamed, self.confidential_last_year)
        return self.submission.confidential | {key for key in earlier if key not in stated or not stated[key].value}

    def hides(self, key: Key) -> bool:
        return key in self.confidential_last_year or self.submission.renamed(key) in self.confidential


def filing_of(packet: Packet) -> Filing:
    earlier = last_year(packet.rn, packet.year)
    pages = packet.pages.filter(superseded=False).values_list(
        "pk", "position", "confidential", KT("stored_reading__form"), "stored_reading__stamps"
    )
    positions = {pk: position for pk, position, *_ in pages}
    keyed_in = packet.values.filter(keyed_in=True, removed=False).values_list("page", KT("stored_proposal__section"))
    keyed_as = {page: outline.split("/")[0] for page, outline in keyed_in if outline}
    papers = {
        position: Paper(form or keyed_as.get(pk, ""), stamps_of(stamps, marked))
        for pk, position, marked, form, stamps in pages
    }
    print_for_last_year = KT("stored_proposal__prior") if earlier.records is None else Constant("")
    columns = ("pk", "value", "page", "removed", "is_changed", "is_doubt", "decided_by")
    rows = packet.values.filter(role=Value.Role.FIELD).order_by("position")
    entries, ids, unseen = [], {}, 0
    for row in rows.values_list(*Key._fields, *columns, print_for_last_year):
        key, (pk, value, page, removed, is_changed, is_doubt, decided_by, prior) = Key._make(row[:6]), row[6:]
        cleared = removed or (is_changed and not value)
        entries.append(Entry(key, "" if cleared else value, positions.get(page, 0), cleared, prior or ""))
        ids[key] = pk
        unseen += not (is_doubt or decided_by)
    submission = Submission(packet.year, entries, papers, earlier.records)
    if approved := set(packet.rename_rulings.filter(approved=True).values_list("what", "existing", "requested")):
        submission = replace(submission, approved=[each for each in submission.requested if each[:3] in approved])
    return Filing(packet, submission, ids, earlier.confidential, unseen)


def full_records(filing: Filing) -> Iterator[Record]:
    """Not yet saved. Each change says where it came from and who looked at it."""
    packet, submission = filing.packet, filing.submission
    changed = packet.values.filter(is_changed=True, role=Value.Role.FIELD).select_related("page__file")
    on_paper = {value.key: value for value in changed.defer("page__stored_reading")}
    approvers = {each.requested: each.who for each in packet.rename_rulings.filter(approved=True)}
    for key, value in submission.records.items():
        entry, confidential, change = submission.stated.get(key), key in filing.confidential, None
        if entry and (source := on_paper.get(entry.key)):
            may_be_told = confidential or entry.key not in filing.confidential_last_year
            change = _change(source, submission.before.get(key, "") if may_be_told else "")
        elif key.field == FORMERLY:
            change = {"source": "renamed on request", "reviewer": approvers.get(key.fin or key.epn or key.cin, "")}
        if value or change:
            yield Record(**key._asdict(), value=value, change=change, confidential=confidential)


def _change(value: Value, prior: str) -> dict[str, str]:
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
        "file": value.page.file.name,
        "page": str(value.page.index + 1),
        "reviewer": value.decided_by,
    }
