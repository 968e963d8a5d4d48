"""eiq ingest, and eiq watch"""

import signal
import time
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from eiq.cli.common import WHO, Password, TimeLimit, Workers, Workspace, complain, counted, opened, printable
from eiq.errors import EiqError
from eiq.extract.files.limits import SECONDS_FOR_A_PAGE
from eiq.extract.workers import pool as pools

if TYPE_CHECKING:
    from eiq.extract.files.containers.arrivals import Arrival
    from eiq.workspace.intake.drop_folder import DropFolder

_INTERRUPTED = 130
_SECONDS_AFTER_A_FAULT = 30

Label = Annotated[
    str | None, typer.Option("--batch", metavar="LABEL", help="The box or batch. Default: the folder's name.")
]
Received = Annotated[
    datetime | None,
    typer.Option(formats=["%Y-%m-%d", "%m/%d/%Y"], metavar="DATE", help="The date of receipt. Default: today."),
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Read on the workers of this Dask scheduler.")]
ConfirmClean = Annotated[
    bool, typer.Option("--confirm-clean", help="Confirm each packet that has no doubt and no error.")
]


def ingest(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", readable=False, help="Scans, folders of them, or zip files.")
    ],
    batch: Label = None,
    received: Received = None,
    password: Password = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    time_limit: TimeLimit = SECONDS_FOR_A_PAGE,
    confirm_clean: ConfirmClean = False,
    workspace: Workspace = None,
) -> None:
    """Take scans in, read them, and group their pages into packets. If stopped, the same command goes on."""
    try:
        with workers_for(workers, scheduler, time_limit) as pool, opened(workspace):
            from eiq.cli.intake.ingestion import Ingestion

            all_taken = Ingestion(pool, batch, _day(received), password).run(paths, confirm_clean)
    except KeyboardInterrupt:
        complain("stopped; the same command goes on from here")
        raise typer.Exit(_INTERRUPTED) from None
    raise typer.Exit(0 if all_taken else 1)


def watch(
    folder: Annotated[Path, typer.Argument(metavar="DIR", exists=True, file_okay=False, help="The drop folder.")],
    refused: Annotated[
        Path | None, typer.Option(metavar="DIR", file_okay=False, help="Where refused files go. Default: DIR/refused.")
    ] = None,
    settle: Annotated[
        float, typer.Option(min=0.1, metavar="SECONDS", help="How long a file must stay unchanged.")
    ] = 10,
    batch: Label = None,
    received: Received = None,
    password: Password = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    time_limit: TimeLimit = SECONDS_FOR_A_PAGE,
    confirm_clean: ConfirmClean = False,
    workspace: Workspace = None,
) -> None:
    """Take in what a scanner drops in a folder, until stopped. A file is removed once its copy is stored."""
    refused = refused or folder / "refused"
    if refused.resolve() == folder.resolve():
        raise typer.BadParameter("it must not be the drop folder itself", param_hint="--refused")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), workers_for(workers, scheduler, time_limit) as pool, opened(workspace):
        from eiq.cli.intake.ingestion import finish_packets
        from eiq.workspace.intake.background_reader import BackgroundReader
        from eiq.workspace.intake.drop_folder import DropFolder
        from eiq.workspace.intake.receiving import Delivery
        from eiq.workspace.opening import setup
        from eiq.workspace.opening.runs import this_run
        from eiq.workspace.reference.layouts import forms

        if folder.resolve().is_relative_to(setup.folder()):
            raise typer.BadParameter("the drop folder must be outside the workspace", param_hint="DIR")
        forms()  # a bad layout is refused before any work
        delivery = Delivery(WHO, batch or "", _day(received), password, this_run().name)
        drop = DropFolder(folder, refused, settle, delivery, _load_table)
        # A packet may have more files on their way, and must not be confirmed without them.
        reader = BackgroundReader(pool, complain, lambda: finish_packets(confirm_clean, pool), lambda: drop.is_quiet)
        reader.start()
        typer.echo(printable(f"Watching {drop.path} (Ctrl-C stops)"))
        try:
            while True:
                time.sleep(min(1, settle / 2) if _look(drop) else _SECONDS_AFTER_A_FAULT)
        finally:
            reader.stop()


def _load_table(arrival: "Arrival") -> bool:
    """One with a bad row is also refused, so that its zip is put aside and not removed."""
    from eiq.workspace.years.zipped_tables import TablesInZips

    is_loaded = (tables := TablesInZips(WHO)).load(arrival)
    for line in tables.told:
        typer.echo(line)
    for problem in tables.problems:
        complain(str(problem))
    return is_loaded and not tables.problems


def _look(drop: "DropFolder") -> bool:
    """Says whether it could. A full disk, or a share or database that has gone, may come back."""
    from django.db import DatabaseError, close_old_connections

    try:
        close_old_connections()
        next(drop.path.iterdir(), None)
        for taken in drop.look():
            if isinstance(taken, EiqError):
                complain(str(taken))
            elif taken.file.reason:
                complain(f"{taken.name}: {taken.file.reason}")
            else:
                what = counted(taken.file.page_count, "page") if taken.is_new else f"already here, as {taken.file.name}"
                typer.echo(printable(f"{taken.name}: {what}"))
    except (EiqError, DatabaseError, OSError) as error:
        complain(f"{error}; trying again in {_SECONDS_AFTER_A_FAULT} seconds")
        return False
    return True


def _day(received: datetime | None) -> date | None:
    from eiq.workspace.intake.batches import is_possible_day

    if received and not is_possible_day(received.date()):
        raise typer.BadParameter("mail cannot have been received on that day", param_hint="--received")
    return received.date() if received else None


def workers_for(count: int | None, scheduler: str | None, seconds: float) -> pools.Workers:
    if not scheduler:
        return pools.LocalWorkers(count, seconds).start_early()
    if count:
        raise typer.BadParameter("the cluster decides how many workers there are", param_hint="--workers")
    from eiq.extract.workers.cluster import ClusterWorkers

    cluster = ClusterWorkers(scheduler, seconds)
    typer.echo(
        f"The cluster has {counted(cluster.threads, 'worker thread')}." + " Waiting for one." * (not cluster.threads)
    )
    return cluster
