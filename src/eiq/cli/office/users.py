"""eiq user, and eiq token"""

import sys
from enum import StrEnum
from typing import Annotated

import typer

from eiq.cli.common import WHO, Workspace, opened


class Role(StrEnum):
    intake = "intake"
    reviewer = "reviewer"
    supervisor = "supervisor"


_CONFIDENTIAL = "May see pages that are marked CONFIDENTIAL."
Roles = Annotated[list[Role] | None, typer.Option("--role", case_sensitive=False, help="May be given more than once.")]


def _password() -> str:
    """Never an argument, which other users of the machine could see."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return sys.stdin.readline().rstrip("\r\n")


def add(
    name: str,
    roles: Roles = None,
    confidential: Annotated[bool, typer.Option("--confidential", help=_CONFIDENTIAL)] = False,
    workspace: Workspace = None,
) -> None:
    """Add an account, by default a reviewer's. The password is asked for, or read from standard input."""
    with opened(workspace):
        from eiq.workspace.oversight.users import add_user

        add_user(name, [role.value for role in roles or [Role.reviewer]], _password(), confidential)
    typer.echo(f"Added {name}.")


def change(
    name: str,
    roles: Roles = None,
    password: Annotated[bool, typer.Option("--password", help="Ask for a new password.")] = False,
    enabled: Annotated[bool | None, typer.Option("--enable/--disable")] = None,
    confidential: Annotated[bool | None, typer.Option("--confidential/--no-confidential", help=_CONFIDENTIAL)] = None,
    workspace: Workspace = None,
) -> None:
    """Change an account's roles, password or permission, or disable it."""
    with opened(workspace, if_none="refuse"):
        from eiq.workspace.oversight.users import change_user

        change_user(
            name, [role.value for role in roles or ()], _password() if password else None, enabled, confidential
        )
    typer.echo(f"Changed {name}.")


def list_users(workspace: Workspace = None) -> None:
    """List the accounts."""
    with opened(workspace, if_none="empty"):
        from django.contrib.auth.models import User

        for user in User.objects.order_by("username"):
            roles = ", ".join(sorted(group.name for group in user.groups.all()))
            typer.echo(f"{user.username}: {roles}{'' if user.is_active else ' (disabled)'}")


def add_token(
    name: Annotated[str, typer.Argument(metavar="USER")],
    label: Annotated[str, typer.Option(metavar="TEXT", help="What it is for.")] = "",
    workspace: Workspace = None,
) -> None:
    """Make a token that has this account's roles. It is shown only this once."""
    with opened(workspace, if_none="refuse"):
        from eiq.workspace.oversight import tokens

        kept, token = tokens.add_token(name, label, WHO)
    typer.echo(f"Token {kept.pk}, for {name}, is shown only this once: {token}")


def list_tokens(workspace: Workspace = None) -> None:
    """List the tokens, each with its number."""
    with opened(workspace, if_none="empty"):
        from django.utils.timezone import localdate

        from eiq.workspace.oversight.tokens import tokens

        for each in tokens():
            used = f"last used {each.used_on}" if each.used_on else "never used"
            about = (each.user.username, each.label, f"made {localdate(each.made_at)}", used)
            typer.echo(f"{each.pk}: {', '.join(filter(None, about))}{'' if each.user.is_active else ' (disabled)'}")


def revoke_token(
    number: Annotated[
        int, typer.Argument(min=1, max=2**63 - 1, metavar="NUMBER", help="As `eiq token list` gives it.")
    ],
    workspace: Workspace = None,
) -> None:
    """End a token, at once."""
    with opened(workspace, if_none="refuse"):
        from eiq.workspace.oversight import tokens

        tokens.revoke_token(number, WHO)
    typer.echo(f"Revoked token {number}.")
