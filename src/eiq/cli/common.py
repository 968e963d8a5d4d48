"""What the commands share: options, the workspace, and how a refusal is printed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from eiq.errors import NotAllowedError, WorkspaceError, plainly
from eiq.errors import printable as printable
from eiq.percentages import share_of

WHO = "command line"

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def _error_rate(percentage: str) -> float:
    from eiq.reconcile.evidence.confidence import ERROR_RATES

    try:
        return share_of(percentage, "error rate", *ERROR_RATES)
    except NotAllowedError as error:
        raise typer.BadParameter(str(error)) from error


ErrorRate = Annotated[
    float | None,
    typer.Option(
        parser=_error_rate, metavar="N%", help="Of handwritten values accepted unseen, the share that may be wrong."
    ),
]
Password = Annotated[
    str | None, typer.Option(envvar="EIQ_PASSWORD", metavar="TEXT", help="For encrypted files. It is not kept.")
]
TimeLimit = Annotated[
    float, typer.Option(min=1, max=86_400, metavar="SECONDS", help="A page that takes longer is set aside.")
]
Workers = Annotated[int | None, typer.Option(min=1, metavar="N", help="Default: one for each core.")]
Workspace = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The workspace. Default: EIQ_WORKSPACE, or else ./eiq-workspace.")
]


@contextmanager
def opened(
    workspace: Path | None, settings: dict[str, Any] | None = None, migrated: bool = True, must_exist: bool = False
) -> Iterator[None]:
    from django.db import DatabaseError

    from eiq.workspace.opening.setup import database_fault, open_workspace

    path = workspace or Path(os.environ.get("EIQ_WORKSPACE") or "eiq-workspace")
    if must_exist and not (path / "secret").exists():
        raise WorkspaceError(f"{path}: there is no workspace here; name it with --workspace")
    open_workspace(path, settings, migrated)
    try:
        yield
    except DatabaseError as error:
        raise database_fault(error) from error
    except BrokenPipeError:
        raise
    except OSError as error:
        raise WorkspaceError(f"{error.filename or path}: {plainly(error)}") from error


def complain(message: str) -> None:
    typer.echo(f"eiq: {printable(message)}", err=True)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
