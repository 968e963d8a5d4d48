"""The small season that `eiq demo` opens on. Import it once a workspace is open."""

from datetime import date
from itertools import count
from pathlib import Path
from typing import NamedTuple

import typer

from eiq.cli.common import counted
from eiq.cli.intake.ingestion import finish_packets
from eiq.cli.progress import progress_bar
from eiq.extract.workers.pool import Workers
from eiq.workspace.intake.read_queue import read_files
from eiq.workspace.intake.receiving import Delivery, open_files, receive_path
from eiq.workspace.models import Packet, SourceFile
from eiq.workspace.office import dockets
from eiq.workspace.safekeeping.history import READER
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.years.imports import import_prior


class Mail(NamedTuple):
    scan: str
    received_on: date
    postmarked_on: date | None
    tag: str
    note: str


_PRIORS = ("prior.csv", "season/prior.csv")
_MAIL = (
    Mail(
        "season/tidy.tif",
        date(2012, 3, 26),
        date(2012, 3, 22),
        "start here",
        "This one is neat, and adds up. Settle its doubts under Review, and confirm it under Summary.",
    ),
    Mail(
        "season/hurried.tif",
        date(2012, 4, 6),
        date(2012, 4, 4),
        "in a hurry",
        "This one has the habits of real mail: a cover letter, strikes, figures written over others, 'same' and N/A.",
    ),
    Mail(
        "scan.pdf",
        date(2012, 4, 9),
        None,
        "needs a letter",
        "This is TCEQ's own example, whose totals are not the sums of its rates. Letter drafts what to tell the filer.",
    ),
)


def load_season(sample: Path, workers: Workers) -> None:
    """The cover letter's text is left to the site, which reads it in the background."""
    for name in _PRIORS:
        import_prior(sample / name, READER, name)
    files = [_received(sample / mail.scan, mail.received_on) for mail in _MAIL]
    open_files(files, workers)
    with progress_bar(logged=True) as progress:
        done, total = count(1), sum(file.page_count for file in files)
        read_files(files, workers, lambda: progress(next(done), total))
    finish_packets(False, workers)
    for mail, file in zip(_MAIL, files, strict=True):
        for packet in Packet.objects.filter(pk__in=file.pages.values("packet")):
            dockets.add_tags(packet, mail.tag, READER)
            dockets.add_note(packet, mail.note, READER)
            dockets.set_dates(packet, READER, postmarked_on=mail.postmarked_on)
            typer.echo(_described(up_to_date(packet.pk), mail.tag))


def _received(scan: Path, day: date) -> SourceFile:
    (taken,) = receive_path(scan, scan.name, Delivery(READER, f"Mail of {day:%B} {day.day}", day))
    return taken.file


def _described(packet: Packet, tag: str) -> str:
    changes = packet.values.filter(is_changed=True).count()
    return (
        f"{packet.company}, {packet}: {changes} values changed, {packet.doubt_count} to review, "
        f"{counted(packet.error_count, 'error')} ({tag})."
    )
