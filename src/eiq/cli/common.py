"""What the commands share: options, the workspace, and how a refusal is printed."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, Literal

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


def _error_rate_option(default: str) -> Any:
    meaning = "Of handwritten values accepted unseen, the share that may be wrong."
    return typer.Option(parser=_error_rate, metavar="N%", help=f"{meaning} Default: {default}.")


ErrorRate = Annotated[float | None, _error_rate_option("0.29%")]
OtherErrorRate = Annotated[float | None, _error_rate_option("the workspace's setting")]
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
    workspace: Path | None,
    settings: dict[str, Any] | None = None,
    migrated: bool = True,
    if_none: Literal["make", "refuse", "empty"] = "make",
) -> Iterator[None]:
    """Only a command that puts something in may make a workspace. One that only looks may be shown an empty one."""
    from django.db import DatabaseError

    from eiq.workspace.opening.setup import database_fault, exists, open_workspace

    path = workspace or Path(os.environ.get("EIQ_WORKSPACE") or "eiq-workspace")
    with ExitStack() as afterwards:
        if if_none == "empty" and not exists(path) and not path.is_file():
            complain(f"{path}: there is no workspace here")
            os.environ.pop("EIQ_DATABASE_URL", None)
            path, if_none = Path(afterwards.enter_context(TemporaryDirectory(prefix="eiq-"))), "make"
        open_workspace(path, settings, migrated, must_exist=if_none != "make")
        try:
            yield
        except DatabaseError as error:
            raise database_fault(error) from error
        except BrokenPipeError:
            raise
        except OSError as error:
            raise WorkspaceError(f"{error.filename or path}: {plainly(error)}") from error


def _rn(text: str) -> str:
    from eiq.layouts.kinds import KINDS

    if not (rn := KINDS["rn"].parse(text)):
        raise typer.BadParameter(f"this is not {KINDS['rn'].described}")
    return rn


Rn = Annotated[str, typer.Option("--rn", parser=_rn, metavar="RN", help="The site.")]
AnyRn = Annotated[str | None, typer.Option("--rn", parser=_rn, metavar="RN", help="Only this site.")]
Year = Annotated[int, typer.Option("--year", min=1900, max=2099, metavar="Y")]
AnyYear = Annotated[int | None, typer.Option("--year", min=1900, max=2099, metavar="Y", help="Only this year.")]
ColumnMap = Annotated[
    Path | None, typer.Option("--map", metavar="FILE", help="Says what a wide table's headings mean.")
]


def complain(message: str) -> None:
    typer.echo(f"eiq: {printable(message)}", err=True)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
