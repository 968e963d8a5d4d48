"""People, their roles, and the guards on signing in."""

import hashlib
import secrets
from datetime import timedelta

from django.contrib.auth.models import Group, User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from eiq.errors import NotAllowedError
from eiq.workspace.models import SignInAttempt, SignInLink
from eiq.workspace.safekeeping.history import READER

ROLES = {
    "intake": {"take_in", "place"},
    "reviewer": {"place", "review", "export"},
    "supervisor": {"take_in", "place", "review", "export", "reopen", "supervise"},
}
CONFIDENTIAL = "confidential"
"""An ability that comes with no role, and is given by name."""
LOCK_OUT = timedelta(minutes=15)
_LINK_LIFE = timedelta(hours=1)
_TRIES_FOR_A_NAME, _TRIES_FROM_AN_ADDRESS = 5, 50


@transaction.atomic
def add_user(name: str, roles: list[str], password: str | None, confidential: bool = False) -> User:
    """Without a password, the account can be entered only by a one-time link."""
    if name == READER or User.objects.filter(username__iexact=name).exists():
        raise NotAllowedError(f"there is already a user called {name}")
    user = User(username=name)
    user.set_unusable_password()
    try:
        user.full_clean()
    except ValidationError as error:
        raise NotAllowedError(" ".join(error.messages)) from error
    user.save()
    change_user(name, roles, password, confidential=confidential)
    return user


@transaction.atomic
def change_user(
    name: str,
    roles: list[str] | None = None,
    password: str | None = None,
    active: bool | None = None,
    confidential: bool | None = None,
) -> None:
    user = user_called(name)
    if password is not None:
        try:
            validate_password(password, user)
        except ValidationError as error:
            raise NotAllowedError(" ".join(error.messages)) from error
        user.set_password(password)
        SignInAttempt.objects.filter(name=name.lower()).delete()
    had = set(user.groups.values_list("name", flat=True))
    groups = set(roles or had) - {CONFIDENTIAL}
    if CONFIDENTIAL in had if confidential is None else confidential:
        groups.add(CONFIDENTIAL)
    user.groups.set([Group.objects.get_or_create(name=group)[0] for group in groups])
    user.is_active = user.is_active if active is None else active
    user.save()


def user_called(name: str) -> User:
    if not (user := User.objects.filter(username=name).first()):
        raise NotAllowedError(f"there is no user called {name}")
    return user


def abilities(user: User) -> set[str]:
    groups = set(user.groups.values_list("name", flat=True))
    return {ability for role in groups for ability in ROLES.get(role, ())} | (groups & {CONFIDENTIAL})


def new_link_token(user: User) -> str:
    token = secrets.token_urlsafe(32)
    SignInLink.objects.create(token_sha256=digest_of_token(token), user=user, expires_at=timezone.now() + _LINK_LIFE)
    return token


def use_link_token(token: str) -> User | None:
    links = SignInLink.objects.filter(
        token_sha256=digest_of_token(token), expires_at__gt=timezone.now(), user__is_active=True
    )
    link = links.first()
    return link.user if link and links.delete()[0] else None


def may_try_to_sign_in(name: str, address: str) -> bool:
    """The attempt is counted before the password is looked at, so that many at once gain nothing."""
    SignInAttempt.objects.filter(at__lt=timezone.now() - LOCK_OUT).delete()
    attempt = SignInAttempt.objects.create(name=name.lower(), address=address)
    allowed = (
        SignInAttempt.objects.filter(name=name.lower()).count() <= _TRIES_FOR_A_NAME
        and SignInAttempt.objects.filter(address=address).count() <= _TRIES_FROM_AN_ADDRESS
    )
    if not allowed:
        attempt.delete()
    return allowed


def signed_in(name: str) -> None:
    SignInAttempt.objects.filter(name=name.lower()).delete()


def digest_of_token(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
