"""The commands that work on what reviewers have settled."""

from typing import Annotated

import typer

from eiq.cli.common import WHO, Workspace, counted, opened, printable
from eiq.cli.office.evaluating import evaluate
from eiq.cli.office.learning import learn
from eiq.errors import NotAllowedError
from eiq.extract.workers.pool import LocalWorkers
from eiq.percentages import as_percent


def confirm(workspace: Workspace = None) -> None:
    """Confirm every packet that has no doubt and no error."""
    with opened(workspace, if_none="empty"), LocalWorkers() as workers:
        from eiq.workspace.intake.new_layouts import take_up_layouts
        from eiq.workspace.models import OPEN, Packet
        from eiq.workspace.oversight.measures import open_work
        from eiq.workspace.review.packets.confirming import confirm_clean, why_not_clean

        take_up_layouts(workers)
        confirmed, left = len(confirm_clean(WHO, workers=workers)), open_work()["packets"]
        for packet in Packet.objects.filter(OPEN).defer("findings", "totals").order_by("rn", "year").iterator():
            typer.echo(printable(f"{packet} stays open. {why_not_clean(packet)}"))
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
    with opened(workspace, if_none="make" if given else "empty"):
        from eiq.workspace.oversight.policy import change_policy
        from eiq.workspace.upkeep.catching_up import catch_up_all

        try:
            policy = change_policy(WHO, **given)
        except NotAllowedError as error:
            raise typer.BadParameter(str(error)) from error
        if error_rate:
            catch_up_all()
    typer.echo(f"Accepted error rate: {as_percent(policy.error_rate)}\nBlind share: {as_percent(policy.blind_share)}")


COMMANDS = (confirm, evaluate, learn, settings)
