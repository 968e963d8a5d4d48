"""python -m bench.large_store: how soon pages open with thousands of sites stored."""

import argparse
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import Page as Browser

from bench.browser import chromium, running_site
from bench.review_speed import build
from eiq.workspace.opening.setup import open_workspace

_PATHS = 12
_TRIES = 5
_LOADED = "() => performance.getEntriesByType('navigation')[0].loadEventEnd"


def copy_rows(model: Any, where: str, **changed: str) -> None:
    """In SQL, since millions of rows through Django would take an hour. `changed` gives expressions for columns."""
    from django.db import connection

    table, columns = model._meta.db_table, [field.column for field in model._meta.concrete_fields]
    names = ", ".join(f'"{name}"' for name in columns)
    values = ", ".join(changed.get(name, f'"{name}"') for name in columns)
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM {table} WHERE {where}")


def fill(sites: int) -> None:
    """Each site gets a copy of one open packet, and as many records again for the year before."""
    from django.db import transaction
    from django.db.models import Max

    from eiq.workspace.models import Inventory, Packet, Page, Record, SourceFile, Value

    build([_PATHS])
    packet = Packet.objects.get(rn=f"RN{_PATHS:09}")
    year, _ = Inventory.objects.get_or_create(rn=packet.rn, year=packet.year - 1)
    if not year.records.exists():
        values = packet.values.filter(role=Value.Role.FIELD)
        Record.objects.bulk_create(Record(inventory=year, value=each.value, **each.key._asdict()) for each in values)
    own = {Packet: [packet.pk], Inventory: [year.pk], SourceFile: {page.file_id for page in packet.pages.all()}}
    last = {model: max(ids) for model, ids in own.items()}
    stride = max(packet.values.aggregate(last=Max("pk"))["last"], year.records.aggregate(last=Max("pk"))["last"])
    for site in range(Packet.objects.count(), sites):
        ids = {name: f"{name} + {site * stride}" for name in ("id", "packet_id", "page_id", "file_id", "inventory_id")}
        ids |= {"rn": f"'RN1{site:08}'", "sha256": f"'{site}-' || id", "company": f"'COMPANY {site}'"}
        with transaction.atomic():
            for model in own:
                copy_rows(model, f"id BETWEEN {min(own[model])} AND {last[model]}", **ids)
            copy_rows(Page, f"packet_id = {packet.pk}", **ids)
            copy_rows(Value, f"packet_id = {packet.pk}", **ids)
            copy_rows(Record, f"inventory_id = {year.pk}", **ids)
    stored = Value.objects.count(), Record.objects.count()
    print(f"{Packet.objects.count():,} sites: {stored[0]:,} values in packets, and {stored[1]:,} records", flush=True)


def milliseconds_to_open(page: Browser, address: str) -> float:
    def once() -> float:
        response = page.goto(address)
        assert response and response.ok, address
        return float(page.wait_for_function(_LOADED).json_value())

    return median(once() for _ in range(_TRIES))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.large_store", description=__doc__)
    parser.add_argument("--sites", type=int, default=2000)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="build the workspace here, to use it again")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        open_workspace(folder := options.keep or Path(scratch))
        from eiq.workspace.models import Packet

        fill(options.sites)
        packet = Packet.objects.order_by("pk")[options.sites // 2]
        places = {
            "inbox": "/",
            "search": "/?q=COMPANY+77",
            "summary": f"/packets/{packet.pk}",
            "correction screen": f"/packets/{packet.pk}/review",
            "batches": "/batches",
            "like doubts": "/grid",
            "supervision": "/supervision",
        }
        with running_site(folder) as site, chromium() as page:
            site.sign_in(page)
            for name, place in places.items():
                print(f"{name}: {milliseconds_to_open(page, site.address + place):.0f} ms", flush=True)


if __name__ == "__main__":
    main()
