"""Reads a page with what a person has said of it. Only a page that is turned, or has no sheet, is seen again."""

from eiq.errors import InputError, NotAllowedError
from eiq.extract.page import Hints
from eiq.extract.readings import PageReading
from eiq.extract.workers.tasks import PacketTask, PageTask, read_one
from eiq.workspace.models import Page, PageSheet
from eiq.workspace.reference.layouts import layout_folders, layouts_checksum
from eiq.workspace.safekeeping.originals import on_page, source_of
from eiq.workspace.upkeep.pages.pairing import with_its_sheet
from eiq.workspace.upkeep.pages.pairing_task import PairingTask, pair_alone
from eiq.workspace.upkeep.pages.stored_readings import keep_sheet, keep_words


def read_again(page: Page, was_turned: bool) -> None:
    """Leaves it as it reads alone. Its packet is then to be paired again."""
    layouts, stored = layouts_checksum(), PageSheet.objects.filter(page=page)
    if was_turned:
        stored.delete()
    was_confidential, is_seen = page.confidential, stored.exists()
    try:
        if kind := page.hints.get("kind"):
            reading = PageReading(kind=kind, rotation=page.rotation)
        elif is_seen:
            task = PacketTask([with_its_sheet(page.pk, page.alone, page.hints)], tuple(layout_folders()), {})
            reading = pair_alone(PairingTask(task, frozenset([0])))[0]
        else:
            seen = on_page(page, read_one, PageTask(source_of(page.file), page.index, Hints(**page.hints)))
            reading, page.refusal = seen.reading, seen.refusal
            keep_sheet(page, seen.sheet, layouts)
    except InputError as error:
        raise NotAllowedError(f"The page cannot be read: {error.reason}.") from error
    stored.update(layouts=layouts, alone=None)
    page.reading = reading
    if is_seen:  # its stamps are no news, and a person may have overruled them
        page.confidential = was_confidential
    page.save(
        update_fields=["stored_reading", "kind", "printed_number", "rotation", "confidential", "refusal", "hints"]
    )
    keep_words(page, reading)
