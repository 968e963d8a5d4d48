"""What the commands share: options, the workspace, the progress bar, and how a refusal is printed."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

WHO = "command line"

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Workers = Annotated[int | None, typer.Option(min=1, metavar="N", help="Default: one for each core.")]
Workspace = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The workspace. Default: EIQ_WORKSPACE, or else ./eiq-workspace.")
]


@contextmanager
def opened(workspace: Path | None, settings: dict[str, Any] | None = None) -> Iterator[None]:
    from django.db import DatabaseError

    from eiq.workspace.setup import database_fault, open_workspace

    open_workspace(workspace or Path(os.environ.get("EIQ_WORKSPACE") or "eiq-workspace"), settings)
    try:
        yield
    except DatabaseError as error:
        raise database_fault(error) from error


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with the pages done and the pages in all."""
    console = Console(stderr=True)
    columns = ("Reading pages", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def printable(text: str) -> str:
    """Text from a scan or a file's name must not act as a terminal's control code."""
    return "".join(character if character.isprintable() else "\ufffd" for character in text)


def complain(message: str) -> None:
    typer.echo(f"eiq: {printable(message)}", err=True)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
