"""Writes what is kept of a page: its sheet, its reading alone and in its packet, and its words."""

from collections.abc import Iterable
from typing import Any

from eiq.extract.readings import PageReading
from eiq.workspace.models import Page, PageSheet, PageText, SourceFile, as_stored


def keep_sheet(page: Page, packed: bytes | None, layouts: str) -> None:
    """For a page that has just been seen, and paired alone under the layouts with this checksum."""
    if packed:
        PageSheet(page=page, layouts=layouts, packed=packed).save()
    else:
        PageSheet.objects.filter(page=page).delete()


def keep_words(page: Page, reading: PageReading) -> None:
    """A form's words come with its reading. Other pages wait for Tesseract."""
    is_due = reading.kind in ("attachment", "unreadable") and not page.refusal
    PageText(page=page, is_due=is_due, text="", words=reading.words).save()


def keep_alone(page: Page, alone: PageReading, layouts: str) -> None:
    """For a page that has been paired alone again. If it now names another site, its file is to be sorted again."""
    if _whose(page.alone) != _whose(alone):
        SourceFile.objects.filter(pk=page.file_id).update(is_sorted=False)
    PageSheet.objects.filter(page=page).update(layouts=layouts, alone=None)
    # Pages are ordered by the number that they show alone, so that pairing them cannot change their order.
    page.printed_number = alone.number
    page.save(update_fields=["printed_number"])
    _keep_reading(page, alone)


def keep_paired(page: Page, alone: PageReading, in_its_packet: PageReading) -> None:
    if as_stored(in_its_packet) != page.stored_reading:
        own = as_stored(alone)
        PageSheet.objects.filter(page=page).update(alone=None if own == as_stored(in_its_packet) else own)
        _keep_reading(page, in_its_packet)


def stand_alone(page_ids: Iterable[int]) -> None:
    """A page that leaves its packet keeps nothing that the others lent it."""
    for page in Page.objects.filter(pk__in=list(page_ids), sheet__alone__isnull=False):
        alone = page.alone
        keep_paired(page, alone, alone)


def _keep_reading(page: Page, reading: PageReading) -> None:
    """It leaves `confidential` alone: a person may have taken the mark off."""
    was, page.kind, page.stored_reading = page.kind, reading.kind, as_stored(reading)
    page.save(update_fields=["kind", "stored_reading"])
    if was != page.kind:
        keep_words(page, reading)


def _whose(reading: PageReading) -> tuple[Any, ...]:
    sites = [group for group in reading.groups if group.record == "site"]
    return (
        reading.kind,
        reading.form,
        reading.header,
        [cell for own in sites for cell in own.cells if cell.name == "account"],
    )
