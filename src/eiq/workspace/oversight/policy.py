"""Changing the workspace's settings."""

from django.db import transaction
from django.db.models import F
from django.db.models.functions import Greatest

from eiq.percentages import as_percent, share_of
from eiq.reconcile.evidence.confidence import ERROR_RATES
from eiq.workspace.models import OPEN, Packet, Policy
from eiq.workspace.safekeeping.history import log

_LIMITS = {"error_rate": ("error rate", *ERROR_RATES), "blind_share": ("blind share", 0.0, 1.0)}


@transaction.atomic
def change_policy(who: str, **percentages: str) -> Policy:
    """A new error rate leaves every open packet due to be weighed again."""
    policy = Policy.current()
    for name, percentage in percentages.items():
        called, old, new = _LIMITS[name][0], getattr(policy, name), share_of(percentage, *_LIMITS[name])
        if as_percent(new) == as_percent(old):
            continue
        setattr(policy, name, new)
        policy.save()
        log(who, "changed setting", note=called, old=as_percent(old), new=as_percent(new))
        if name == "error_rate":
            due = Greatest("due", int(Packet.Due.WEIGHING))
            Packet.objects.filter(OPEN).update(due=due, revision=F("revision") + 1)
    return policy
