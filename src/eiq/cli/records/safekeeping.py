"""eiq verify, eiq backup and eiq restore"""

from pathlib import Path
from typing import Annotated

import typer

from eiq.cli.common import Workspace, complain, counted, opened, printable
from eiq.cli.progress import progress_bar
from eiq.errors import WorkspaceError


def verify(workspace: Workspace = None) -> None:
    """Check stored files against their checksums, records against their sources, and the page account."""
    with opened(workspace, if_none="refuse"):
        _audit()


def backup(
    file: Annotated[Path, typer.Argument(dir_okay=False, readable=False, help="The zip file to write.")],
    workspace: Workspace = None,
) -> None:
    """Write the whole workspace to one file. Others can go on working."""
    with opened(workspace, if_none="refuse"):
        from eiq.workspace.models import Packet, Page
        from eiq.workspace.opening.setup import folder
        from eiq.workspace.safekeeping.backups import back_up

        if file.resolve().is_relative_to(folder()):
            raise typer.BadParameter("a backup must be kept outside the workspace", param_hint="FILE")
        with progress_bar("Copying", "files") as progress:
            file, faults = back_up(file, progress)
        held = f"{counted(Page.objects.count(), 'page')} and {counted(Packet.objects.count(), 'packet')}"
        typer.echo(printable(f"Backed up {held} to {file} ({file.stat().st_size / 1e6:,.1f} MB)."))
    for fault in faults:
        complain(fault)
    raise typer.Exit(WorkspaceError.exit_code if faults else 0)


def restore(
    file: Annotated[Path, typer.Argument(readable=False, help="A file that eiq backup wrote.")],
    workspace: Workspace = None,
) -> None:
    """Restore a backup into a new workspace, and verify it."""
    with opened(workspace, migrated=False):
        from eiq.workspace.opening.setup import folder
        from eiq.workspace.safekeeping import backups

        with progress_bar("Copying", "files") as progress:
            backups.restore(file, progress)
        typer.echo(printable(f"Restored to {folder()}."))
        _audit()


def _audit() -> None:
    from eiq.workspace.models import SourceFile
    from eiq.workspace.safekeeping.audit import faults, unrecorded
    from eiq.workspace.safekeeping.page_account import PageAccount, batch_accounts

    with progress_bar("Checking", "files") as progress:
        found = list(faults(progress))
    for fault in found:
        complain(fault)
    for path in unrecorded():
        typer.echo(printable(f"{path} is stored but not recorded, as after a run that was stopped."))
    typer.echo(f"Pages: {sum(batch_accounts().values(), PageAccount())}")
    checked = f"Checked {counted(SourceFile.objects.exclude(sha256=None).count(), 'stored file')}"
    typer.echo(f"{checked}: {counted(len(found), 'fault') if found else 'all is in order'}.")
    raise typer.Exit(WorkspaceError.exit_code if found else 0)
