"""From the pages that were read to packets: one site's year, with each field once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from eiq.extract.readings import PageReading, Stray
from eiq.reconcile.checks import check
from eiq.reconcile.codes import CodeTable
from eiq.reconcile.identities import Identifiers, identify_item
from eiq.reconcile.prior import Prior
from eiq.reconcile.reasons import reason
from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.repeats import as_one
from eiq.reconcile.results import Field, Finding, Packet, Page, Reason, Result
from eiq.reconcile.sites import name_sites, with_neighbours
from eiq.reconcile.values import propose
from eiq.reconcile.weighing import Circumstances, weigh

_IDENTIFIERS = ("fin", "epn", "cin")
_ROWS_ON_PAPER = ("emission", "facility", "point")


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
) -> Result:
    named = name_sites([page.reading for page in scanned], (rn for rn, _ in prior.sites))
    doubts = {page.number: site.reasons for page, site in zip(scanned, named, strict=True)}
    sites: dict[tuple[str, int | None], dict[int, PageReading]] = defaultdict(dict)
    for page, site in zip(scanned, with_neighbours(named, [page.file for page in scanned]), strict=True):
        sites[site.rn, site.year][page.number] = page.reading
    packets = []
    for (rn, year), pages in sites.items():
        records = prior.before(rn, year) if year else None
        fields, page_doubts = reconcile_packet(pages, records, tables, circumstances)
        for number, reasons in page_doubts.items():
            doubts[number] = doubts[number] + reasons
        findings = check(
            {field.key: field.value for field in fields if field.mark != "missing" or field.value},
            tables["contaminants"],
        )
        if prior.sites and records is None and fields:
            message = f"The prior file has nothing on {rn or 'this site'} before {year or 'its year'}."
            findings.append(Finding(rule="prior-records-found", severity="warning", message=message))
        packets.append(Packet(rn=rn, year=year, pages=list(pages), fields=fields, findings=findings))
    return Result(pages=[_page(page, doubts[page.number]) for page in scanned], packets=packets)


def reconcile_packet(
    pages: Mapping[int, PageReading],
    records: Mapping[Key, str] | None,
    tables: Mapping[str, CodeTable],
    circumstances: Circumstances | None = None,
) -> tuple[list[Field], dict[int, list[Reason]]]:
    """One packet's fields, and the doubts about each of its pages. `records` are last year's, if there are any."""
    doubts = {
        number: [reason("unreadable-page", problem=each) for each in page.problems] for number, page in pages.items()
    }
    groups = [(number, group) for number, page in pages.items() for group in page.groups]
    identifiers = {
        name: Identifiers(
            name.upper(),
            filter(None, (getattr(key, name) for key in records or ())),
            (group.keys[name] for _, group in groups if name in group.keys),
        )
        for name in _IDENTIFIERS
    }
    recorded_items: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for key in records or ():
        recorded_items[key[:4]].update({key.item} - {""})

    proposed: dict[Key, list[Field]] = defaultdict(list)
    nameless_rows = 0
    for number, group in groups:
        owner = dict.fromkeys(_IDENTIFIERS, "")
        for name in group.identified_by:
            identity = identifiers[name].identify(group.keys.get(name))
            owner[name] = identity.value
            doubts[number] += [each for each in identity.reasons if each not in doubts[number]]
        item = identify_item(group, recorded_items[group.record, *owner.values()], tables)
        if item.value == "?":
            nameless_rows += 1
            item.value += str(nameless_rows)
        for cell in group.cells:
            key = Key(record=group.record, **owner, item=item.value, field=cell.name)
            field = propose(key, cell, group, number, records, tables)
            field.reasons += item.reasons
            proposed[key].append(field)
    fields = [as_one(each) for each in proposed.values()]
    fields += _rows_not_found(fields, records or {})
    weigh(fields, tables["contaminants"], circumstances or Circumstances())
    fields += [
        _stray(number, index, stray) for number, page in pages.items() for index, stray in enumerate(page.strays, 1)
    ]
    return sorted(fields, key=lambda field: field.page), doubts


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


def _stray(page: int, index: int, stray: Stray) -> Field:
    return Field(
        record="mark",
        item=f"{page}-{index}",
        field="note",
        value=stray.text,
        written=stray.text,
        mark="stray",
        confidence=0,
        reasons=[reason("stray-mark")],
        page=page,
        box=stray.box,
    )


def _rows_not_found(fields: list[Field], records: Mapping[Key, str]) -> list[Field]:
    """The printout repeats last year's rows, so one that is missing from its table was not read."""
    tables = {field.key[:4]: field.page for field in fields if field.record in _ROWS_ON_PAPER and field.item}
    rows = {field.key[:5] for field in fields}
    return [
        Field(
            **key._asdict(),
            value=value,
            prior=value,
            mark="missing",
            confidence=0,
            reasons=[reason("not-found")],
            page=tables[key[:4]],
            kind=kind_of(key.record, key.field).name,
        )
        for key, value in records.items()
        if key.item and key[:4] in tables and key[:5] not in rows
    ]
