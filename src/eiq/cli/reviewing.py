"""The commands that work on what reviewers have settled."""

from pathlib import Path
from typing import Annotated

import typer

from eiq.cli.common import WHO, Workspace, counted, opened
from eiq.cli.evaluating import evaluate
from eiq.cli.learning import learn
from eiq.errors import InputError, NotAllowedError
from eiq.extract.workers.pool import LocalWorkers
from eiq.percentages import as_percent


def export(
    year: Annotated[int, typer.Option(min=1900, max=2099, metavar="Y")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Ends in .csv, .xlsx or .json.")],
    include_unconfirmed: Annotated[
        bool, typer.Option("--include-unconfirmed", help="Add packets as they now stand.")
    ] = False,
    include_confidential: Annotated[
        bool, typer.Option("--include-confidential", help="Add values from pages marked CONFIDENTIAL.")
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
        from eiq.workspace.models import Packet
        from eiq.workspace.years.export import Export

        rows = Export(year, include_unconfirmed, changes, include_confidential)
        # An export that fails halfway must not leave half a file under the name.
        draft = output.with_name(f".{output.name}.part")
        try:
            with draft.open("wb") as stream:
                stream.writelines(rows.chunks(form))
            draft.replace(output)
        except OSError as error:
            raise InputError(output, f"cannot be written: {(error.strerror or str(error)).lower()}") from error
        finally:
            if draft.exists():
                draft.unlink()
        waiting = 0 if include_unconfirmed else Packet.objects.filter(year=year).exclude(state="confirmed").count()
    typer.echo(
        f"Wrote {counted(rows.written, 'row')}."
        + f" Left out as confidential: {counted(rows.withheld, 'row')}." * bool(rows.withheld)
        + f" Not confirmed yet: {counted(waiting, 'packet')}." * bool(waiting)
    )


def confirm(workspace: Workspace = None) -> None:
    """Confirm every packet that has no doubt and no error."""
    with opened(workspace), LocalWorkers() as workers:
        from eiq.workspace.intake.new_layouts import take_up_layouts
        from eiq.workspace.oversight.measures import open_work
        from eiq.workspace.review.confirming import confirm_clean

        take_up_layouts(workers)
        confirmed, left = len(confirm_clean(WHO, workers=workers)), open_work()["packets"]
    typer.echo(f"Confirmed {counted(confirmed, 'packet')}. Still open: {counted(left, 'packet')}.")


def settings(
    error_rate: Annotated[
        str | None, typer.Option(metavar="N%", help="Of handwritten values accepted unseen, as in 0.2%.")
    ] = None,
    blind_share: Annotated[
        str | None, typer.Option(metavar="N%", help="Of the fields accepted unseen, to be keyed blind.")
    ] = None,
    workspace: Workspace = None,
) -> None:
    """Show or change the accepted error rate and the blind share."""
    given = {name: text for name, text in {"error_rate": error_rate, "blind_share": blind_share}.items() if text}
    with opened(workspace):
        from eiq.workspace.oversight.policy import change_policy
        from eiq.workspace.upkeep.catching_up import catch_up_all

        try:
            policy = change_policy(WHO, **given)
        except NotAllowedError as error:
            raise typer.BadParameter(str(error)) from error
        if error_rate:
            catch_up_all()
    typer.echo(f"Accepted error rate: {as_percent(policy.error_rate)}\nBlind share: {as_percent(policy.blind_share)}")


COMMANDS = (confirm, evaluate, export, learn, settings)
