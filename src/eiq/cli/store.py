"""The commands that put things into a workspace."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from eiq.cli.common import WHO, AsJson, Workers, Workspace, complain, counted, opened, printable
from eiq.errors import InputError
from eiq.extract.workers.pool import LocalWorkers


class Table(StrEnum):
    contaminants = "contaminants"
    abatement = "abatement"
    scc = "scc"


def load_prior(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", readable=False, help="CSV, xlsx or JSON.")],
    workers: Workers = None,
    workspace: Workspace = None,
) -> None:
    """Load earlier years' records."""
    with opened(workspace), LocalWorkers(workers) as pool:
        from eiq.workspace.years.imports import import_prior

        problems = []
        for file in files:
            try:
                loaded = import_prior(file, WHO, workers=pool)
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
        from eiq.workspace.years.imports import import_codes

        typer.echo(f"Loaded {counted(import_codes(table.value, file, WHO, replace), 'code')}.")


def status(as_json: AsJson = False, workspace: Workspace = None) -> None:
    """Show what the workspace holds."""
    with opened(workspace):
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
