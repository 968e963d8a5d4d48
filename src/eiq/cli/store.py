"""The commands that put things into a workspace."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from eiq.cli.common import WHO, AsJson, Workers, Workspace, complain, counted, opened, printable, progress_bar
from eiq.errors import InputError


class Table(StrEnum):
    contaminants = "contaminants"
    abatement = "abatement"
    scc = "scc"


def ingest(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", readable=False, help="Scans, or folders of them.")],
    workers: Workers = None,
    workspace: Workspace = None,
) -> None:
    """Take scans in, read them, and group their pages into packets."""
    with opened(workspace):
        raise typer.Exit(0 if take_in(paths, workers) else 1)


def take_in(paths: list[Path], workers: int | None) -> bool:
    """Says whether nothing was refused."""
    from eiq.extract.scans import worker_pool
    from eiq.workspace.intake import files_under, read_files, receive_path
    from eiq.workspace.models import SourceFile
    from eiq.workspace.reference import forms
    from eiq.workspace.status import tray

    forms()  # a bad layout is refused before any work
    taken, refusals, new = {}, [], 0
    for path in files_under(paths):
        try:
            taken[path], is_new = receive_path(path, WHO)
            new += is_new and taken[path].state != SourceFile.State.REFUSED
        except InputError as error:
            refusals.append(str(error))
    waiting = list({file for file in taken.values() if file.state == SourceFile.State.WAITING})
    total, pool = sum(file.page_count for file in waiting), worker_pool(workers)
    try:
        with progress_bar() as progress:
            read_files(sorted(waiting, key=lambda file: file.pk), pool, lambda done: progress(done, total))
    finally:
        pool.shutdown(cancel_futures=True)
    for path, file in taken.items():
        file.refresh_from_db()
        refusals += [f"{path}: {file.reason}"] if file.reason else []
    for refusal in refusals:
        complain(refusal)
    in_tray = f" The tray holds {counted(count, 'page')} of unknown site." if (count := tray().count()) else ""
    typer.echo(f"Took in {counted(new, 'new file')} and read {counted(total, 'page')}.{in_tray}")
    return not refusals


def load_prior(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", readable=False, help="CSV, xlsx or JSON.")],
    workspace: Workspace = None,
) -> None:
    """Load earlier years' records."""
    with opened(workspace):
        from eiq.workspace.imports import import_prior

        problems = []
        for file in files:
            try:
                loaded = import_prior(file, WHO)
            except InputError as error:
                problems.append(error)
                continue
            problems += loaded.problems
            typer.echo(
                f"{printable(str(file))}: {counted(loaded.values, 'value')} for {counted(loaded.sites, 'site-year')}."
            )
    for problem in problems:
        complain(str(problem))
    raise typer.Exit(1 if problems else 0)


def load_codes(
    table: Annotated[Table, typer.Argument(case_sensitive=False)],
    file: Annotated[Path, typer.Argument(readable=False, help="CSV or xlsx.")],
    replace: Annotated[bool, typer.Option("--replace", help="Drop the codes that the file lacks.")] = False,
    workspace: Workspace = None,
) -> None:
    """Add to a code table, or replace it."""
    with opened(workspace):
        from eiq.workspace.imports import import_codes

        typer.echo(f"Loaded {counted(import_codes(table.value, file, WHO, replace), 'code')}.")


def status(as_json: AsJson = False, workspace: Workspace = None) -> None:
    """Show what the workspace holds."""
    with opened(workspace):
        from eiq.workspace.status import status as workspace_status

        now = workspace_status()
    if as_json:
        typer.echo(json.dumps(now))
        return
    states = ", ".join(f"{count} {state.replace('_', ' ')}" for state, count in now["states"].items())
    typer.echo(f"Files: {now['files']}, of which {now['waiting_files']} wait to be read")
    typer.echo(f"Pages: {now['pages']}, of which {now['tray']} wait in the tray")
    typer.echo(f"Packets: {now['packets']} ({states})")
    for refusal in now["refused"]:
        typer.echo(printable(f"Refused: {refusal['file']}: {refusal['reason']}"))
