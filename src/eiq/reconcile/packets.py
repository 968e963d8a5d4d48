"""From the pages that were read to packets: one site's year, with each field once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from eiq.extract.readings import PageReading
from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes import CodeTable
from eiq.reconcile.identities import Identifiers, identify_item
from eiq.reconcile.prior import Prior
from eiq.reconcile.reasons import reason
from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.results import Field, Finding, Packet, Page, Reason, Result
from eiq.reconcile.values import propose

_IDENTIFIERS = ("fin", "epn", "cin")
_ROWS_ON_PAPER = ("emission", "facility", "point")


@dataclass(frozen=True)
class ScannedPage:
    number: int
    file: str
    page_in_file: int
    reading: PageReading


def reconcile(scanned: Sequence[ScannedPage], prior: Prior, tables: Mapping[str, CodeTable]) -> Result:
    doubts: dict[int, list[Reason]] = {
        page.number: [reason("unreadable-page", problem=problem) for problem in page.reading.problems]
        for page in scanned
    }
    packets = []
    for (rn, year), pages in _by_site(scanned, prior, doubts).items():
        records = prior.before(rn, year) if year else None
        fields = _fields(pages, records, tables, doubts)
        findings = []
        if prior.sites and records is None and fields:
            message = f"The prior file has no records of {rn or 'this site'} before {year or 'its year'}; the print stands in."
            findings.append(Finding(rule="prior-records-found", severity="warning", message=message))
        packets.append(
            Packet(rn=rn, year=year, pages=[page.number for page in pages], fields=fields, findings=findings)
        )
    return Result(pages=[_page(page, doubts[page.number]) for page in scanned], packets=packets)


def _page(page: ScannedPage, reasons: list[Reason]) -> Page:
    reading = page.reading
    number = reading.header["page"].printed if "page" in reading.header else None
    return Page(
        number=page.number,
        file=page.file,
        page_in_file=page.page_in_file,
        kind=reading.kind,
        form=reading.form,
        sections=reading.sections,
        printed_number=number.best if number else "",
        rotation=round(reading.rotation, 2),
        reasons=list({each.message: each for each in reasons}.values()),
    )


def _by_site(
    scanned: Sequence[ScannedPage], prior: Prior, doubts: dict[int, list[Reason]]
) -> dict[tuple[str, int | None], list[ScannedPage]]:
    """A page that names no site stays with the page before it, or with the first one in its file that does."""
    headers = [page.reading.header for page in scanned]
    rns = Identifiers(
        "RN", (rn for rn, _ in prior.sites), (h["rn"] for h in headers if "rn" in h), must_be_recorded=False
    )
    years = Identifiers("year", (), (h["year"] for h in headers if "year" in h))
    named: dict[int, tuple[str, str]] = {}
    for page, header in zip(scanned, headers, strict=True):
        rn, year = (
            own.identify(header[name]) if name in header else None for own, name in ((rns, "rn"), (years, "year"))
        )
        doubts[page.number] += [each for identity in (rn, year) if identity for each in identity.reasons]
        named[page.number] = (
            (rn and KINDS["rn"].parse(rn.value)) or "",
            (year and KINDS["year"].parse(year.value)) or "",
        )

    sites: dict[tuple[str, int | None], list[ScannedPage]] = defaultdict(list)
    for index, page in enumerate(scanned):
        # Nearest first: this page, those before it in its file, those after it, and then the file before.
        near = [page, *(p for p in (*reversed(scanned[:index]), *scanned[index:]) if p.file == page.file)]
        near += reversed(scanned[:index]) if page.reading.kind != "form" else []
        own_rn = next(filter(None, (named[p.number][0] for p in near)), "")
        own_year = next(filter(None, (named[p.number][1] for p in near if named[p.number][0] in (own_rn, ""))), "")
        sites[own_rn, int(own_year) if own_year else None].append(page)
    return sites


def _fields(
    pages: list[ScannedPage],
    records: Mapping[Key, str] | None,
    tables: Mapping[str, CodeTable],
    doubts: dict[int, list[Reason]],
) -> list[Field]:
    groups = [(page.number, group) for page in pages for group in page.reading.groups]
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
    for number, group in groups:
        owner = dict.fromkeys(_IDENTIFIERS, "")
        for name in group.identified_by:
            identity = identifiers[name].identify(group.keys.get(name))
            owner[name] = identity.value
            doubts[number] += identity.reasons
        item = identify_item(group, recorded_items[group.record, *owner.values()], tables)
        for cell in group.cells:
            key = Key(record=group.record, **owner, item=item.value, field=cell.name)
            field = propose(key, cell, group, number, records, tables)
            field.reasons += item.reasons
            proposed[key].append(field)
        if not group.cells:  # a row was begun, and has no value
            reading = group.keys["item"].written
            proposed[key := _stray_key(number, len(proposed))].append(
                _stray(key, reading.text if reading else "", number, group.keys["item"].box)
            )
    fields = [_as_one(each) for each in proposed.values()]
    fields += _rows_not_found(fields, records or {})
    for page in pages:
        for index, stray in enumerate(page.reading.strays, 1):
            fields.append(_stray(_stray_key(page.number, index), stray.text, page.number, stray.box))
    return sorted(fields, key=lambda field: field.page)


def _stray_key(page: int, index: int) -> Key:
    return Key("mark", "", "", "", f"{page}-{index}", "note")


def _stray(key: Key, text: str, page: int, box: tuple[float, float, float, float]) -> Field:
    reasons = [reason("stray-mark")]
    return Field(
        **key._asdict(), value=text, written=text, mark="stray", confidence=0, reasons=reasons, page=page, box=box
    )


def _as_one(fields: list[Field]) -> Field:
    """A field may stand on several pages: the company on each, a facility under each of its paths."""
    if len(fields) == 1:
        return fields[0]
    found = [field for field in fields if field.mark != "missing"] or fields[:1]
    written = [field for field in found if field.written is not None]
    marked = [field for field in found if field.mark not in ("untouched", "stale")]
    rivals, kind = written or marked or found, KINDS[fields[0].kind]

    def backing(field: Field) -> tuple[float, bool]:
        return round(
            sum(other.confidence for other in rivals if kind.same(other.value, field.value)), 2
        ), not field.review

    best = max(rivals, key=backing)
    best.printed = best.printed or next(filter(None, (field.printed for field in found)), None)
    best.prior = best.prior or next(filter(None, (field.prior for field in found)), None)
    for other in rivals:
        outvoted = not written and backing(best)[0] > 2 * backing(other)[0]
        if not outvoted and not kind.same(other.value, best.value):
            best.reasons.append(reason("conflict", page=other.page, other=other.value or "nothing"))
    # A mark on another copy of the field must still be seen.
    codes = {each.code for each in best.reasons} | {
        "unsure-print",
        "unsure-writing",
        "differs-from-prior",
        "wrong-kind",
    }
    codes |= {"crossed", "unknown-code", "near-tie"}
    best.reasons += [each for other in found for each in other.reasons if each.code not in codes]
    return best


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
