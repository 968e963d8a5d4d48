"""Tells a revised page from a repeated one. Each is taken as it reads alone, which no other arrival can change."""

from eiq.extract.fields.slots import in_lines
from eiq.extract.readings import PageReading
from eiq.extract.recognition.traces import sureness
from eiq.extract.sheet import STRUCK, Sheet
from eiq.layouts.kinds import KINDS
from eiq.workspace.models import Packet, Page, PageSheet

_SURE = 0.95
_MOST_OF_THE_PRINT = 0.6

Says = list[str | None]
"""What is written in each place. None stands for writing that is hard to read."""


def revised_by(page: Page, packet: Packet) -> list[Page]:
    """Earlier copies of this page that it replaces. While a packet is open, a copy that says the same replaces none."""
    copies = packet.pages.filter(printed_number=page.printed_number, superseded=False).exclude(file=page.file)
    return [old for old in copies if _replaces(page, old, packet.is_open)] if page.printed_number else []


def replaced_by(page: Page) -> list[Page]:
    """The copies that stood in its packet until it came, unless another copy stands there now."""
    copies = Page.objects.filter(packet=page.packet_id, printed_number=page.printed_number).exclude(file=page.file_id)
    alike = [each for each in copies if _replaces(page, each, is_open=False)] if page.printed_number else []
    if not all(each.superseded for each in alike):
        return []
    last = max((each.version for each in alike), default=0)
    return [each for each in alike if each.version == last]


def _replaces(page: Page, copy: Page, is_open: bool) -> bool:
    new, old = page.alone, copy.alone
    # What runs on from the page before has no fields when it is read alone, so the sheets themselves are compared.
    sheets = _sheets(copy, page) if new.wants_page_before and old.wants_page_before else []
    if new.kind == "unreadable":
        is_a_copy = bool(sheets) and old.kind == "unreadable" and _print_alike(*sheets)
        return is_a_copy and (not is_open or _differ(*map(_marked_on, sheets)))
    if new.kind != "form" or (old.kind != "unreadable" and _subject(old) != _subject(new)):
        return False
    if not is_open or old.kind != "form" or _differ(_says(old), _says(new)):
        return True
    return bool(sheets) and _differ(*map(_marked_on, sheets))


def _sheets(*pages: Page) -> list[Sheet]:
    """Of all of them, or of none."""
    stored = PageSheet.objects.filter(page__in=pages).values_list("packed", flat=True)
    return [Sheet.unpacked(bytes(packed)) for packed in stored] if len(stored) == len(pages) else []


def _print_alike(one: Sheet, other: Sheet) -> bool:
    words, others = ({token.text for token in sheet.tokens if token.kind == "print"} for sheet in (one, other))
    return len(words & others) > _MOST_OF_THE_PRINT * len(words | others)


def _subject(reading: PageReading) -> tuple[list[str], dict[str, str]]:
    keys = reading.end.keys
    return reading.sections, {
        name: printed.best for name in ("fin", "epn") if name in keys and (printed := keys[name].printed)
    }


def _says(reading: PageReading) -> Says:
    return [
        ""
        if not cell.written
        else KINDS[cell.kind].comparable(cell.written.best)
        if cell.written.confidence > _SURE
        else None
        for group in reading.groups
        for cell in group.cells
    ]


def _marked_on(sheet: Sheet) -> Says:
    """Struck print, and writing."""
    marked = (token for token in sheet.tokens if token.kind != "print" or STRUCK in token.pen)
    return [token.text if sureness(token.traces) > _SURE else None for line in in_lines(marked) for token in line]


def _differ(old: Says, new: Says) -> bool:
    return len(old) != len(new) or any(
        a != b and (None not in (a, b) or "" in (a, b)) for a, b in zip(old, new, strict=True)
    )
