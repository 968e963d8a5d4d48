"""Changing the workspace's settings for the rules."""

from django.db import transaction
from django.db.models import F

from eiq.reconcile.rules.catalogue import RULES
from eiq.reconcile.rules.settings import RuleSettings
from eiq.workspace.models import OPEN, Packet, RuleSetting
from eiq.workspace.reference.circumstances import rule_settings
from eiq.workspace.safekeeping.history import log


@transaction.atomic
def change_rules(settings: RuleSettings, who: str, only: str | None = None) -> list[str]:
    """Gives the rules that changed. Open packets are left to be checked again, and closed ones keep their findings."""
    before = rule_settings()
    changed = [
        name for name in RULES if only in (None, name) and before.changes.get(name) != settings.changes.get(name)
    ]
    for name in changed:
        if name in settings.changes:
            RuleSetting.objects.update_or_create({"changes": settings.changes[name], "who": who}, rule=name)
        else:
            RuleSetting.objects.filter(rule=name).delete()
        log(who, "changed setting", note=f"rule {name}", old=before.told(RULES[name]), new=settings.told(RULES[name]))
    if changed:
        Packet.objects.filter(OPEN).update(revision=F("revision") + 1)
    return changed
