"""Checks each page of a scan in turn. Workers see the pages, so one that hangs or crashes costs only itself."""

from concurrent.futures import Future
from dataclasses import replace
from pathlib import Path

import typer
from PIL import Image

from eiq.cli.common import complain, counted, printable
from eiq.cli.layout_check.drawing import drawn
from eiq.cli.layout_check.finding import check_page
from eiq.cli.layout_check.own_layouts import OwnLayouts
from eiq.cli.layout_check.telling import lines_on
from eiq.errors import InputError, plainly
from eiq.extract.fields.packet import can_follow
from eiq.extract.fields.pairing import pair
from eiq.extract.fields.scoring.network import scorer_in
from eiq.extract.fields.slots import Context
from eiq.extract.files.opening import Contents
from eiq.extract.readings import PageReading
from eiq.extract.sheet import Sheet
from eiq.extract.workers.jobs import outcome_of
from eiq.extract.workers.pool import Workers
from eiq.extract.workers.process import GaveUpError
from eiq.extract.workers.tasks import PageTask, Source, contents_of, read_one, upright_jpeg


def check_scan(own: OwnLayouts, scan: Path, password: str | None, overlay: Path, workers: Workers) -> bool:
    """Says whether every page could be read. What is not found is a result, and no failure."""
    source, before, pictures = Source(scan, password, (own.folder,)), PageReading(kind="blank"), 0
    count, halved, _ = _contents(scan, workers.submit(contents_of, source))
    source = replace(source, halved=halved)
    for index, seeing in workers.each(read_one, ((index, PageTask(source, index)) for index in range(count))):
        seen = outcome_of(seeing, index)
        if not seen.sheet:
            complain(f"{scan}: {seen.refusal}")
            continue
        sheet, reading, context = Sheet.unpacked(seen.sheet), seen.reading, Context()
        if reading.wants_page_before and can_follow(reading, before):  # its table may have no headings of its own
            context = Context(before=before)
            reading = pair(sheet, own.with_the_shipped, context, scorer_in())
        before = reading if reading.kind in ("form", "unreadable") else before
        checked = check_page(own.parts, sheet, context, reading.form)
        for line in (*lines_on(index + 1, checked, reading), ""):
            typer.echo(printable(line))
        page = workers.submit(upright_jpeg, PageTask(source, index, rotation=sheet.rotation)).result()
        _save(drawn(page, checked), overlay / f"page-{index + 1:04}.png")
        pictures += 1
    if pictures:
        typer.echo(printable(f"Drew {counted(pictures, 'page')} in {overlay}"))
    return pictures == count


def _contents(scan: Path, counting: Future[Contents]) -> Contents:
    try:
        return counting.result()
    except GaveUpError as error:
        raise InputError(scan, f"opening it {error}") from error


def _save(picture: Image.Image, file: Path) -> None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        picture.save(file, compress_level=3)
    except OSError as error:
        raise InputError(file.parent, f"the pictures cannot be written: {plainly(error)}") from error
