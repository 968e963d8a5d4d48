"""eiq learn"""

from typing import Annotated

import typer

from eiq.cli.common import WHO, Workspace, counted, opened
from eiq.errors import NotAllowedError


def learn(
    undo: Annotated[bool, typer.Option("--undo", help="Take back what was last learned.")] = False,
    workspace: Workspace = None,
) -> None:
    """Adapt reading and confidence to what reviewers have settled."""
    with opened(workspace, if_none="empty"):
        from eiq.workspace.oversight import learning
        from eiq.workspace.upkeep.catching_up import catch_up_all

        try:
            done = learning.undo_learning(WHO) if undo else learning.learn(WHO)
        except NotAllowedError as error:  # a result, and no failure
            typer.echo(str(error))
            return
        catch_up_all()
    if undo:
        typer.echo("What was last learned is no longer in effect.")
        return
    tried_on = f"{counted(done.packet_count, 'packet')} with {counted(done.before['fields'], 'field')}"
    typer.echo(f"Tried on {tried_on}, each left out of what it was tried with.\n\n{'':36}{'before':>9}{'after':>9}")
    for name, before, after in done.figures:
        typer.echo(f"{name:36}{before:9,.0f}{after:9,.0f}")
    typer.echo(f"\n{done.verdict}")
