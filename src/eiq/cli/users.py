"""eiq user"""

import sys
from enum import StrEnum
from typing import Annotated

import typer

from eiq.cli.common import Workspace, opened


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
