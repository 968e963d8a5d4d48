"""What this workspace brings to the weighing and checking of any packet."""

from functools import lru_cache

from eiq.reconcile.evidence.lessons import Lesson
from eiq.reconcile.evidence.weighing import Circumstances
from eiq.reconcile.rules.settings import RuleSettings
from eiq.workspace.models import Learning, Policy, RuleSetting


def office_circumstances() -> Circumstances:
    name = Learning.standing().values_list("name", flat=True).first()
    return Circumstances(Policy.current().error_rate, lesson=_lesson(name) if name else None)


def rule_settings() -> RuleSettings:
    return RuleSettings(dict(RuleSetting.objects.values_list("rule", "changes")))


@lru_cache(maxsize=2)
def _lesson(name: str) -> Lesson:
    """Its name is the checksum of all that it holds."""
    return Lesson.model_validate(Learning.objects.filter(name=name).values_list("lesson", flat=True)[0])
