"""Tokens for the HTTP API. Only their checksums are kept, so one is seen once, when it is made."""

import secrets

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from eiq.errors import NotAllowedError, printable
from eiq.workspace.models import ApiToken, FailedToken
from eiq.workspace.oversight.users import LOCK_OUT, digest_of_token, user_called
from eiq.workspace.safekeeping.history import log

_FAILURES_FROM_AN_ADDRESS = 20
_LONGEST_LABEL = 100


@transaction.atomic
def add_token(name: str, label: str, who: str) -> tuple[ApiToken, str]:
    if not (user := user_called(name)).is_active:
        raise NotAllowedError(f"the account {name} is disabled")
    token, label = f"eiq_{secrets.token_urlsafe(32)}", printable(" ".join(label.split()))[:_LONGEST_LABEL]
    kept = ApiToken.objects.create(token_sha256=digest_of_token(token), user=user, label=label)
    log(who, "made token", note=f"{kept.pk}, for {name}")
    return kept, token


def tokens() -> QuerySet[ApiToken]:
    return ApiToken.objects.select_related("user").order_by("pk")


@transaction.atomic
def revoke_token(number: int, who: str) -> None:
    if not (kept := tokens().filter(pk=number).first()):
        raise NotAllowedError(f"there is no token {number}")
    kept.delete()
    log(who, "revoked token", note=f"{number}, for {kept.user.username}")


def user_of(token: str) -> User | None:
    kept = tokens().filter(token_sha256=digest_of_token(token), user__is_active=True).first()
    if kept and kept.used_on != (today := timezone.localdate()):
        ApiToken.objects.filter(pk=kept.pk).update(used_on=today)
    return kept.user if kept else None


def may_fail_again(address: str) -> bool:
    """Counts a bad token. Past the limit nothing is written, so a flood cannot keep the database busy."""
    since = timezone.now() - LOCK_OUT
    if FailedToken.objects.filter(address=address, at__gte=since).count() >= _FAILURES_FROM_AN_ADDRESS:
        return False
    FailedToken.objects.filter(at__lt=since).delete()
    FailedToken.objects.create(address=address)
    return True
