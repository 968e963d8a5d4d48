"""The commands that work on what reviewers have settled."""

from pathlib import Path
from typing import Annotated

import typer

from eiq.cli.common import Workspace, counted, opened
from eiq.errors import InputError


def export(
    year: Annotated[int, typer.Option(min=1900, max=2099, metavar="Y")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Ends in .csv, .xlsx or .json.")],
    include_unconfirmed: Annotated[
        bool, typer.Option("--include-unconfirmed", help="Add packets as they now stand.")
    ] = False,
    changes: Annotated[
        bool, typer.Option("--changes", help="Write the change report in place of the records.")
    ] = False,
    workspace: Workspace = None,
) -> None:
    """Write a year's records."""
    form = output.suffix.lower().removeprefix(".")
    if form not in ("csv", "xlsx", "json"):
        raise typer.BadParameter("the file's name must end in .csv, .xlsx or .json", param_hint="--output")
    with opened(workspace):
        from eiq.workspace.export import export as write
        from eiq.workspace.models import Packet

        # An export that fails halfway must not leave half a file under the name.
        draft = output.with_name(f".{output.name}.part")
        try:
            with draft.open("wb") as stream:
                count = write(stream, form, year, include_unconfirmed, changes)
            draft.replace(output)
        except OSError as error:
            raise InputError(output, f"cannot be written: {(error.strerror or str(error)).lower()}") from error
        finally:
            if draft.exists():
                draft.unlink()
        waiting = 0 if include_unconfirmed else Packet.objects.filter(year=year).exclude(state="confirmed").count()
    typer.echo(f"Wrote {counted(count, 'row')}." + f" Not confirmed yet: {counted(waiting, 'packet')}." * bool(waiting))


COMMANDS = (export,)
