"""One zip for an auditor: a packet's pages, its records with their sources, and what people did to it."""

import hashlib
import zipfile
from collections.abc import Iterable, Iterator
from importlib.resources import files
from typing import IO, Any

from django.template import Context, Engine
from django.utils import timezone

from eiq.errors import InputError, NotAllowedError
from eiq.workspace.models import Inventory, Packet, Page, SourceFile
from eiq.workspace.safekeeping.crops import cropped
from eiq.workspace.safekeeping.history import may_quote_secrets, withholding
from eiq.workspace.safekeeping.originals import page_image
from eiq.workspace.safekeeping.packet_pdf import packet_pdf
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.years import provenance
from eiq.workspace.years.export import Export
from eiq.workspace.years.sites import Stored, site_records
from eiq.workspace.years.table_files import as_csv

_HISTORY = ("at", "who", "action", "about", "old", "new", "note")


def write_evidence(rn: str, year: int, stream: IO[bytes], with_confidential: bool) -> int:
    """Gives the number of confidential values that were left out."""
    packet = Packet.objects.filter(rn=rn, year=year).first()
    inventory = Inventory.objects.filter(rn=rn, year=year).first()
    if not packet and not inventory:
        raise NotAllowedError(f"There is nothing on {rn} for {year}.")
    packet = packet and up_to_date(packet.pk)
    is_unconfirmed = bool(packet) and not (inventory and inventory.confirmed_by)
    (site,) = site_records([year], is_unconfirmed, rn=rn)
    export = Export(year, is_unconfirmed, confidential=with_confidential, status=True, sources=True, rn=rn)
    history = list(_history(packet, with_confidential)) if packet else []
    waivers = _waivers(packet, with_confidential) if packet else []
    sums = {}
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:

        def add(name: str, chunks: Iterable[bytes]) -> str:
            digest = hashlib.sha256()
            with archive.open(name, "w", force_zip64=True) as member:
                for chunk in chunks:
                    digest.update(chunk)
                    member.write(chunk)
            sums[name] = digest.hexdigest()
            return name

        if packet and packet.pages.exists():
            add("packet.pdf", packet_pdf(packet, with_confidential))
        add("records.csv", export.chunks("csv"))
        add("history.csv", as_csv(_HISTORY, iter(history)))
        add("waivers.csv", as_csv(("finding", "who", "reason"), iter(waivers)))
        rows, origins = [], provenance.Provenance()
        for number, record in enumerate(site.records, 1):
            if with_confidential or not record.confidential:
                crop = _crop(record, with_confidential)
                row = {"record": record, "crop": crop and add(f"crops/{number:05}.jpg", [crop])}
                rows.append(row | dict(zip(provenance.COLUMNS, origins.of(record), strict=True)))
        scans = SourceFile.objects.filter(pk__in=Page.objects.filter(packet__rn=rn, packet__year=year).values("file"))
        shown = {"site": site, "rows": rows, "history": history, "waivers": waivers, "withheld": export.withheld}
        add("index.html", [_index(shown | {"scans": scans.select_related("batch"), "has_pdf": "packet.pdf" in sums})])
        archive.writestr("SHA256SUMS", "".join(f"{digest}  {name}\n" for name, digest in sums.items()))
    return export.withheld


def _crop(record: Stored, with_confidential: bool) -> bytes | None:
    if not (record.change and record.page_id and (box := (record.proof or {}).get("box"))):
        return None
    page = Page.objects.select_related("file").defer("stored_reading").get(pk=record.page_id)
    try:
        return cropped(page_image(page), box, "long-cell") if with_confidential or not page.confidential else None
    except InputError:  # the PDF says that the page cannot be shown
        return None


def _history(packet: Packet, with_confidential: bool) -> Iterator[list[str]]:
    is_withheld = withholding(packet, with_confidential)
    for event in packet.events.select_related("page").defer("page__stored_reading").order_by("pk").iterator():
        told = [" ".join(filter(None, event.key)), event.old, event.new, event.note]
        at = event.at.isoformat(timespec="seconds")
        yield [at, event.who, event.action, *(["", "", "", "confidential"] if is_withheld(event) else told)]


def _waivers(packet: Packet, with_confidential: bool) -> list[list[str]]:
    public = {each["message"] for each in packet.findings if not each.get("confidential")}
    is_open = with_confidential or not may_quote_secrets(packet)
    return [
        [each.message, each.who, each.reason]
        if is_open
        else [each.message if each.message in public else "", each.who, "confidential"]
        for each in packet.waivers.order_by("pk")
    ]


def _index(shown: dict[str, Any]) -> bytes:
    template = Engine().from_string(files(__package__).joinpath("evidence.html").read_text())
    return template.render(Context(shown | {"made": timezone.localdate().isoformat()})).encode()
