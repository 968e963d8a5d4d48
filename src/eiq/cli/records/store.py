"""The commands that put things into a workspace."""

import gc
import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from eiq.cli.common import WHO, AnyRn, AsJson, ColumnMap, Workers, Workspace, Year, complain, counted, opened, printable
from eiq.cli.progress import progress_bar
from eiq.errors import InputError
from eiq.extract.workers.pool import LocalWorkers

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
"""Rows hold no cycles, and looking for some would take a fifth of a load's time."""


class Table(StrEnum):
    contaminants = "contaminants"
    abatement = "abatement"
    scc = "scc"


def load_prior(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", readable=False, help="CSV, xlsx or JSON.")],
    column_map: ColumnMap = None,
    include_unconfirmed: Annotated[
        bool, typer.Option("--include-unconfirmed", help="Also take rows whose status is unconfirmed.")
    ] = False,
    workers: Workers = None,
    workspace: Workspace = None,
) -> None:
    """Load earlier years' records, from the long table or a wide one. Each file loads whole or not at all."""
    from eiq.reconcile.submissions.record_tables import RecordTable
    from eiq.reconcile.submissions.wide_tables import load_map

    meanings = load_map(column_map) if column_map else None
    with opened(workspace), LocalWorkers(workers) as pool:
        from eiq.workspace.years.imports import import_prior

        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        problems = []
        for file in files:
            try:
                with progress_bar("Loading", "rows", logged=True) as progress:
                    table = RecordTable(file, meanings, include_unconfirmed, lambda rows: progress(rows, None))
                    loaded = import_prior(table, WHO, workers=pool)
            except InputError as error:
                is_unknown = "the header has no column" in error.reason or "with the columns" in error.reason
                hint = ". For one row a thing, --map says what the headings mean" * is_unknown
                problems.append(InputError(error.file, error.reason + hint))
                continue
            problems += loaded.problems
            for note in loaded.notes:
                typer.echo(printable(f"{file}: {note}"), err=not note.startswith("The column"))
            typer.echo(
                f"{printable(str(file))}: {counted(loaded.values, 'value')} for {counted(loaded.sites, 'site-year')}."
            )
    for problem in problems:
        complain(str(problem))
    raise typer.Exit(1 if problems else 0)


def unload_prior(year: Year, rn: AnyRn = None, workspace: Workspace = None) -> None:
    """Take a year's loaded or recovered records out again. What was confirmed from paper stays."""
    with opened(workspace, if_none="refuse"), LocalWorkers() as pool:
        from eiq.workspace.years.imports import unload

        taken = unload(year, rn, WHO, pool)
    typer.echo(f"Took out {counted(taken.values, 'value')} of {counted(taken.sites, 'site')}.")


def load_codes(
    table: Annotated[Table, typer.Argument(case_sensitive=False)],
    file: Annotated[Path, typer.Argument(readable=False, help="CSV or xlsx.")],
    replace: Annotated[bool, typer.Option("--replace", help="Drop the codes that the file lacks.")] = False,
    workspace: Workspace = None,
) -> None:
    """Add to a code table, or replace it."""
    with opened(workspace):
        from eiq.workspace.years.imports import import_codes

        typer.echo(f"Loaded {counted(import_codes(table.value, file, WHO, replace), 'code')}.")


def status(as_json: AsJson = False, workspace: Workspace = None) -> None:
    """Show what the workspace holds."""
    with opened(workspace, if_none="empty"):
        from eiq.workspace.oversight.status import status as workspace_status
        from eiq.workspace.safekeeping.page_account import PageAccount

        now = workspace_status()
    if as_json:
        typer.echo(json.dumps(now))
        return
    states = ", ".join(f"{count} {state.replace('_', ' ')}" for state, count in now["states"].items())
    typer.echo(f"Files: {now['files']}, of which {now['waiting_files']} wait to be read")
    typer.echo(f"Pages: {now['pages']}, of which {now['tray']} wait in the tray")
    typer.echo(f"Packets: {now['packets']} ({states})")
    typer.echo(f"Account: {PageAccount(**now['account'])}")
    for batch in now["batches"]:
        typer.echo(f"  {batch['label']}, received {batch['received']}: {PageAccount(**batch['account'])}")
    for refusal in now["refused"]:
        typer.echo(printable(f"Refused: {refusal['file']}: {refusal['reason']}"))
