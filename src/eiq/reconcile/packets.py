"""From the pages that were read to packets: one site's year, with its fields and findings."""

import gc
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from eiq.extract.readings import PageReading
from eiq.reconcile.assembly.packet_fields import PacketFields
from eiq.reconcile.assembly.sites import Site, name_sites, with_neighbours
from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.evidence.weighing import Circumstances, weigh
from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.results import Field, Finding, Packet, Page, Reason, Result
from eiq.reconcile.rules.checking import check
from eiq.reconcile.rules.envelope import ATTACHED, Envelope
from eiq.reconcile.rules.settings import RuleSettings
from eiq.reconcile.submissions.paper import INSIGNIFICANT_CHANGE, Paper
from eiq.reconcile.submissions.prior import Prior
from eiq.reconcile.submissions.submission import Entry, Submission


@dataclass(frozen=True)
class ScannedPage:
    number: int
    file: str
    page_in_file: int
    reading: PageReading


def reconcile(
    scanned: Sequence[ScannedPage],
    prior: Prior,
    tables: Mapping[str, CodeTable],
    circumstances: Circumstances | None = None,
    settings: RuleSettings | None = None,
) -> Result:
    sites: dict[tuple[str, int | None, str], dict[int, PageReading]] = defaultdict(dict)
    doubts = {}
    for page, site in zip(scanned, _sites(scanned, prior), strict=True):
        sites[_packet_of(site)][page.number] = page.reading
        doubts[page.number] = site.reasons
    packets = []
    for (rn, year, _), pages in sites.items():
        records = prior.before(rn, year)
        fields, page_doubts = reconcile_packet(pages, records, tables, circumstances)
        for number, reasons in page_doubts.items():
            doubts[number] = doubts[number] + reasons
        entries = [Entry.of(each) for each in fields if each.mark != "stray" and (each.mark != "missing" or each.value)]
        papers = {number: Paper(page.form, page.stamps) for number, page in pages.items()}
        submission = Submission(year, entries, papers, records)
        attached = {n: " ".join(word for word, _ in page.words) for n, page in pages.items() if page.kind in ATTACHED}
        findings = check(submission, tables, settings, Envelope(marked=prior.marked(rn), attachments=attached))
        if prior.sites and records is None and fields and not submission.is_first_inventory:
            message = f"The prior file has nothing on {rn or 'this site'} before {year or 'its year'}."
            findings.append(Finding(rule="prior-records-found", severity="warning", message=message))
        fields += _carried_by_a_letter(submission)
        packets.append(Packet(rn=rn, year=year, pages=list(pages), fields=fields, findings=findings))
    return Result(pages=[_page(page, doubts[page.number]) for page in scanned], packets=packets)


def in_packets(scanned: Sequence[ScannedPage], prior: Prior) -> Iterator[tuple[list[int], Mapping[Key, str] | None]]:
    """Each packet's pages by their index, with last year's records."""
    indexes = defaultdict(list)
    for index, site in enumerate(_sites(scanned, prior)):
        indexes[_packet_of(site)].append(index)
    return ((own, prior.before(rn, year)) for (rn, year, _), own in indexes.items())


def _packet_of(site: Site) -> tuple[str, int | None, str]:
    # A first inventory may come before its RN is assigned.
    return site.rn, site.year, "" if site.rn else site.account


@contextmanager
def no_cycle_collection() -> Iterator[None]:
    """Reconciling makes many small objects and no cycles. A search of them stops every thread, for up to seconds."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@no_cycle_collection()
def reconcile_packet(
    pages: Mapping[int, PageReading],
    records: Mapping[Key, str] | None,
    tables: Mapping[str, CodeTable],
    circumstances: Circumstances | None = None,
) -> tuple[list[Field], dict[int, list[Reason]]]:
    """One packet's fields, and the doubts about each of its pages. `records` are last year's, if there are any."""
    packet = PacketFields(pages, records, tables)
    weigh(
        [each for each in packet.fields if each.mark != "stray"],
        tables["contaminants"],
        circumstances or Circumstances(),
    )
    return sorted(packet.fields, key=lambda field: field.page), packet.doubts


def _sites(scanned: Sequence[ScannedPage], prior: Prior) -> Iterator[Site]:
    named = name_sites([page.reading for page in scanned], prior.rns(), prior.accounts())
    files = [page.file for page in scanned]
    following = with_neighbours(named[::-1], files[::-1])[::-1]
    for page, site, other in zip(scanned, with_neighbours(named, files), following, strict=True):
        if site.rn != other.rn and page.reading.kind == "form":
            doubt = reason("between-sites", before=site.rn or site.account, after=other.rn or other.account)
            yield site._replace(reasons=[*site.reasons, doubt])
        else:
            yield site


def _carried_by_a_letter(submission: Submission) -> list[Field]:
    """An Insignificant Change letter stands for the rates that are on no page."""
    if submission.letter != INSIGNIFICANT_CHANGE:
        return []
    page = next(number for number, paper in submission.pages.items() if paper.form == INSIGNIFICANT_CHANGE)
    return [
        Field(
            **key._asdict(),
            value=value,
            prior=value,
            mark="carried",
            confidence=1,
            page=page,
            kind=kind_of(key.record, key.field).name,
        )
        for key, value in submission.records.items()
        if key.record == "emission" and key not in submission.stated
    ]


def _page(page: ScannedPage, reasons: list[Reason]) -> Page:
    reading = page.reading
    return Page(
        number=page.number,
        file=page.file,
        page_in_file=page.page_in_file,
        kind=reading.kind,
        form=reading.form,
        sections=reading.sections,
        printed_number=reading.number,
        rotation=round(reading.rotation, 2),
        stamps=reading.stamps,
        reasons=reasons,
    )
