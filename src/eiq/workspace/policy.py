"""Changing the workspace's settings."""

from contextlib import suppress

from django.db import transaction
from django.db.models import F
from django.db.models.functions import Greatest

from eiq.errors import NotAllowedError
from eiq.workspace.history import log
from eiq.workspace.models import OPEN, Packet, Policy

_LIMITS = {"error_rate": ("error rate", 0.0001, 0.05), "blind_share": ("blind share", 0.0, 1.0)}


def as_percent(share: float) -> str:
    return f"{100 * share:.4g}%"


def setting(name: str, percentage: str) -> float:
    """The sign may be left out: 0.2 is 0.2%."""
    called, least, most = _LIMITS[name]
    with suppress(ValueError):
        if least <= (share := round(float(percentage.strip().removesuffix("%")) / 100, 8)) <= most:
            return share
    raise NotAllowedError(f"The {called} must be a percentage from {as_percent(least)} to {as_percent(most)}.")


@transaction.atomic
def change_policy(who: str, **percentages: str) -> Policy:
    """A new error rate leaves every open packet due to be weighed again."""
    policy = Policy.current()
    for name, percentage in percentages.items():
        called, old, new = _LIMITS[name][0], getattr(policy, name), setting(name, percentage)
        if as_percent(new) == as_percent(old):
            continue
        setattr(policy, name, new)
        policy.save()
        log(who, "changed setting", note=called, old=as_percent(old), new=as_percent(new))
        if name == "error_rate":
            due = Greatest("due", int(Packet.Due.WEIGHING))
            Packet.objects.filter(OPEN).update(due=due, revision=F("revision") + 1)
    return policy
