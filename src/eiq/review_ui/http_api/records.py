"""Rows of the long table, as `eiq export` writes them."""

import zlib
from typing import Any

from django.http import HttpRequest
from ninja import Query, Router
from ninja.errors import HttpError
from pydantic import Field

from eiq.review_ui.access import demand, guard_confidential, who
from eiq.review_ui.http_api.shapes import Choice, Records, answers, next_page
from eiq.workspace.models import Inventory, Packet
from eiq.workspace.safekeeping.history import log
from eiq.workspace.years.export import Export

router = Router()


class RecordChoice(Choice):
    include_unconfirmed: bool = Field(False, description="Packets that are not confirmed too, as they stand.")
    include_confidential: bool = Field(False, description="It takes the account's permission.")
    limit: int = Field(1000, ge=1, le=20_000)
    after: str = Field(
        "",
        pattern=r"^([0-9]{1,4}-[0-9A-Z]{1,11}-[0-9]{1,9}-[0-9]{1,10})?$",
        description="Where the page before left off. `next` has it.",
    )


@router.get("records", response=answers({200: Records}, 403, 409), operation_id="list_records", exclude_unset=True)
def list_records(request: HttpRequest, choice: Query[RecordChoice]) -> dict[str, Any]:
    """Confirmed and loaded records, by year and RN. If a site's year changes between two of its pages, 409."""
    demand(request, "export")
    guard_confidential(request, choice.include_confidential)
    if choice.include_confidential and not choice.after:
        log(who(request), "fetched records", note=f"{choice.rn} {choice.year}, with confidential values".strip(" ,"))
    year, rn, skipped, checksum = (choice.after or "0--0-0").split("-")
    start, sites = int(skipped), [site for site in _sites(choice) if site >= (int(year), rn)]
    if start and (sites[:1] != [(int(year), rn)]):
        raise _changed(rn, year)
    items: list[dict[str, str]] = []
    withheld = 0
    for site in sites:
        if len(items) == choice.limit:
            return {"items": items, "withheld": withheld, "next": next_page(request, f"{site[0]}-{site[1]}-0-0")}
        rows, left_out = _rows(*site, choice)
        if start and _checksum(rows) != int(checksum):
            raise _changed(rn, year)
        end = start + choice.limit - len(items)
        items += rows[start:end]
        withheld += 0 if start else left_out
        if end < len(rows):
            after = f"{site[0]}-{site[1]}-{end}-{_checksum(rows)}"
            return {"items": items, "withheld": withheld, "next": next_page(request, after)}
        start = 0
    return {"items": items, "withheld": withheld, "next": None}


def _sites(choice: RecordChoice) -> list[tuple[int, str]]:
    sites = set(Inventory.objects.filter(**choice.only).values_list("year", "rn"))
    if choice.include_unconfirmed:
        sites |= set(Packet.objects.filter(**choice.only).values_list("year", "rn"))
    return sorted(sites)


def _rows(year: int, rn: str, choice: RecordChoice) -> tuple[list[dict[str, str]], int]:
    """With the number that are withheld."""
    unconfirmed = choice.include_unconfirmed
    export = Export(year, unconfirmed, confidential=choice.include_confidential, status=unconfirmed, rn=rn)
    (sheet,) = export.sheets()
    rows = [dict(zip(sheet.columns, row, strict=True)) for row in sheet.rows]
    return rows, export.withheld


def _checksum(rows: list[dict[str, str]]) -> int:
    return zlib.crc32(repr(rows).encode())


def _changed(rn: str, year: str) -> HttpError:
    return HttpError(409, f"The records of {rn} for {year} have changed since the page before. Start again.")
