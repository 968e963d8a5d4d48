"""A packet as a submission: what its paper says, with what is loaded for its year and known from earlier ones."""

from dataclasses import dataclass, replace
from functools import cached_property

from django.db.models import Value as Constant
from django.db.models.fields.json import KT

from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.submissions.submission import Entry, Paper, Submission
from eiq.workspace.models import Packet, Record, Value
from eiq.workspace.reference.last_year import last_year, not_from_its_paper
from eiq.workspace.upkeep.confidentiality import printed_secrets
from eiq.workspace.upkeep.filings.page_findings import missing_pages
from eiq.workspace.upkeep.values.corrections import stamps_of


@dataclass(frozen=True)
class Filing:
    """A packet as it stands. The keys here are those on paper, before any rename."""

    packet: Packet
    submission: Submission
    value_ids: dict[Key, int]
    confidential_last_year: set[Key]
    unseen_count: int
    loaded: dict[Key, Record]
    lifted: set[int]
    """The positions of the pages that a person has made public."""
    printed_secrets: dict[Key, str]
    """These need not be in last year's records: the page may have been moved, or the year withdrawn."""

    @cached_property
    def confidential(self) -> set[Key]:
        """The keys of the year's records that came, this year or earlier, from a confidential page."""
        stated, renamed = self.submission.stated, self.submission.renamed
        marked = {key: self.submission.before.get(key, "") for key in map(renamed, self.confidential_last_year)}
        marked |= {renamed(key): own.value for key, own in self.loaded.items() if own.confidential}
        printed = [(renamed(key), value) for key, value in self.printed_secrets.items()]
        return self.submission.confidential | {
            key
            for key, value in (*marked.items(), *printed)
            if key not in stated
            or not stated[key].value
            or (kind_of(key.record, key.field).same(stated[key].value, value) and stated[key].page not in self.lifted)
        }

    def hides(self, key: Key) -> bool:
        return key in self.confidential_last_year or self.submission.renamed(key) in self.confidential


def filing_of(packet: Packet) -> Filing:
    earlier = last_year(packet.rn, packet.year)
    pages = packet.pages.filter(superseded=False).values_list(
        "pk", "position", "confidential", "inherited", KT("stored_reading__form"), "stored_reading__stamps"
    )
    positions = {pk: position for pk, position, *_ in pages}
    keyed_in = packet.values.filter(keyed_in=True, removed=False).values_list("page", KT("stored_proposal__section"))
    keyed_as = {page: outline.split("/")[0] for page, outline in keyed_in if outline}
    papers = {
        position: Paper(form or keyed_as.get(pk, ""), stamps_of(stamps, marked and not inherited))
        for pk, position, marked, inherited, form, stamps in pages
    }
    is_recent = earlier.records and earlier.records.year == packet.year - 1 and not earlier.records.older
    print_for_last_year = Constant("") if is_recent else KT("stored_proposal__prior")
    columns = ("pk", "value", "page", "removed", "is_changed", "is_doubt", "decided_by")
    rows = packet.values.filter(role=Value.Role.FIELD).order_by("position")
    entries, ids, unseen = [], {}, 0
    for row in rows.values_list(*Key._fields, *columns, print_for_last_year):
        key, (pk, value, page, removed, is_changed, is_doubt, decided_by, prior) = Key._make(row[:6]), row[6:]
        cleared = removed or (is_changed and not value)
        entries.append(Entry(key, "" if cleared else value, positions.get(page, 0), cleared, prior or ""))
        ids[key] = pk
        unseen += not (is_doubt or decided_by)
    has_every_page = not missing_pages(packet)
    is_whole = has_every_page and {"site", "emission"} <= {key.record for key in ids}
    beneath = not_from_its_paper(packet.rn, packet.year)
    loaded = {own.key: own for own in beneath if not (is_whole and own.source == Record.Source.RECOVERED)}
    submission = Submission(
        packet.year,
        entries,
        papers,
        earlier.records,
        loaded={key: own.value for key, own in loaded.items()},
        has_every_page=has_every_page,
        kept_paths=list(packet.path_rulings.filter(kept=True).values_list("fin", "epn")),
    )
    if approved := set(packet.rename_rulings.filter(approved=True).values_list("what", "existing", "requested")):
        submission = replace(submission, approved=[each for each in submission.requested if each[:3] in approved])
    lifted = {position for _, position, marked, inherited, *_ in pages if inherited is False and not marked}
    secrets = printed_secrets(packet)
    return Filing(packet, submission, ids, earlier.confidential | secrets.keys(), unseen, loaded, lifted, secrets)
