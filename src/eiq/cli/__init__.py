"""The `eiq` command. What a command needs is imported when it runs, so that `eiq read` starts without Django."""

import os
import sys
from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated

import typer

from eiq.cli.common import Workspace, complain
from eiq.cli.intake import mail_room
from eiq.cli.layout_check.command import check as check_layout
from eiq.cli.office import reviewing, serving, users
from eiq.cli.reading import checking
from eiq.cli.reading.command import read
from eiq.cli.records import backlog, exporting, safekeeping, store
from eiq.errors import EiqError, InstallationError


def _group(help: str) -> typer.Typer:
    return typer.Typer(
        help=help, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"eiq {version('eiq-intake')}")
        raise typer.Exit


def _options(
    workspace: Workspace = None,
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    if workspace:
        os.environ["EIQ_WORKSPACE"] = str(workspace)


app = _group("Read marked-up TCEQ Emissions Inventory Questionnaires.")
app.callback()(_options)
_COMMANDS: tuple[Callable[..., None], ...] = (
    serving.demo,
    read,
    *checking.COMMANDS,
    mail_room.ingest,
    mail_room.watch,
    serving.serve,
    store.status,
    *reviewing.COMMANDS,
    *backlog.COMMANDS,
    exporting.export,
    exporting.evidence,
    safekeeping.verify,
    safekeeping.backup,
    safekeeping.restore,
)
for command in _COMMANDS:
    app.command()(command)
app.add_typer(prior := _group("Earlier years' records."), name="prior")
prior.command("load")(store.load_prior)
prior.command("unload")(store.unload_prior)
prior.command("recover")(backlog.recover)
app.add_typer(codes := _group("Code tables."), name="codes")
codes.command("load")(store.load_codes)
app.add_typer(rules := _group("The rules' settings."), name="rules")
rules.command("show")(checking.show_rules)
rules.command("load")(checking.load_rules)
app.add_typer(layout := _group("Layout files."), name="layout")
layout.command("check")(check_layout)
app.add_typer(user := _group("Accounts on the review site."), name="user")
user.command("add")(users.add)
user.command("change")(users.change)
user.command("list")(users.list_users)
app.add_typer(token := _group("Tokens for the HTTP API."), name="token")
token.command("add")(users.add_token)
token.command("list")(users.list_tokens)
token.command("revoke")(users.revoke_token)


def main() -> None:
    if sys.platform == "win32":
        complain("eiq does not run on Windows itself; install it under WSL (wsl --install)")
        sys.exit(InstallationError.exit_code)
    try:
        app()
    except EiqError as error:
        complain(str(error))
        sys.exit(error.exit_code)
