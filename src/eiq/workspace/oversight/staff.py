"""What a supervisor may do to accounts in the site. The command line has no such limits."""

from django.contrib.auth.models import User
from django.db import transaction

from eiq.errors import NotAllowedError
from eiq.workspace.oversight import users
from eiq.workspace.safekeeping.history import log


def must_be_in_reach(user: User, supervisor: User) -> None:
    """Or else a new password or a token would give the supervisor a permission that no one granted."""
    if users.CONFIDENTIAL in users.abilities(user) - users.abilities(supervisor):
        raise NotAllowedError(f"{user.username} may see confidential pages, so only a supervisor who may can do that.")


@transaction.atomic
def hire(name: str, roles: list[str], password: str, confidential: bool, supervisor: User) -> None:
    _check(roles, confidential, supervisor)
    user = users.add_user(name, roles, password, confidential)
    log(supervisor.username, "added user", note=name, new=_described(user))


@transaction.atomic
def change(user: User, roles: list[str], password: str, active: bool, confidential: bool, supervisor: User) -> None:
    """An empty password leaves the old one."""
    had = users.CONFIDENTIAL in users.abilities(user)
    _check(roles, confidential != had, supervisor)
    if password or (active and not user.is_active):
        must_be_in_reach(user, supervisor)
    if user == supervisor and (not active or "supervisor" not in roles or password):
        raise NotAllowedError(
            "Change your own password on your own page." if password else "Only another supervisor can do that to you."
        )
    old = _described(user)
    users.change_user(user.username, roles, password or None, active, confidential)
    user.refresh_from_db()
    log(
        supervisor.username,
        "changed user",
        note=user.username + ", password" * bool(password),
        old=old,
        new=_described(user),
    )


@transaction.atomic
def change_own_password(user: User, new: str) -> None:
    users.change_user(user.username, password=new)
    user.refresh_from_db()
    log(user.username, "changed password")


def _check(roles: list[str], grants_or_ends_permission: bool, supervisor: User) -> None:
    if not roles or not set(roles) <= users.ROLES.keys():
        raise NotAllowedError("Tick at least one role.")
    if grants_or_ends_permission and users.CONFIDENTIAL not in users.abilities(supervisor):
        raise NotAllowedError("Only a supervisor who may see confidential pages can give or end that permission.")


def _described(user: User) -> str:
    return ", ".join([*sorted(user.groups.values_list("name", flat=True)), *["disabled"] * (not user.is_active)])
