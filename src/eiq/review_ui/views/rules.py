"""The rules, and the agency's settings for them."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from eiq.errors import NotAllowedError
from eiq.reconcile.rules.catalogue import TOPICS
from eiq.reconcile.rules.rule import Rule
from eiq.reconcile.rules.settings import LONGEST_FILE, SEVERITIES, RuleSettings, parse_settings, plain, settings_of
from eiq.review_ui.access import action, who
from eiq.review_ui.wording import field_name
from eiq.workspace.models import OPEN, UNCHECKED, Packet, RuleSetting
from eiq.workspace.reference.circumstances import rule_settings
from eiq.workspace.review.packets.rule_settings import change_rules

_LIMIT = "limit:"


def listed(request: HttpRequest) -> HttpResponse:
    settings, setters = rule_settings(), dict(RuleSetting.objects.values_list("rule", "who"))
    topics = {topic: [_shown(rule, settings, setters) for rule in rules] for topic, rules in TOPICS.items()}
    context = {
        "topics": topics,
        "severities": SEVERITIES,
        "changed": [each for rules in topics.values() for each in rules if each["set_by"]],
        "unchecked": Packet.objects.filter(OPEN, UNCHECKED).count(),
    }
    return render(request, "rules.html", context)


def _shown(rule: Rule, settings: RuleSettings, setters: dict[str, str]) -> dict[str, Any]:
    limits = [
        {"name": name, "called": field_name(name), "value": plain(value), "limit": rule.limits[name]}
        for name, value in settings.limits(rule).items()
    ]
    return {
        "rule": rule,
        "severity": settings.severity(rule),
        "limits": limits,
        "set_by": setters.get(rule.name),
        "default": RuleSettings().told(rule),
    }


@action("supervise")
def change(request: HttpRequest) -> HttpResponse:
    """One rule at a time, so that two supervisors do not undo each other's changes."""
    name = request.POST.get("rule", "")
    given = {key.removeprefix(_LIMIT): request.POST[key] for key in request.POST if key.startswith(_LIMIT)}
    given["severity"] = request.POST.get("severity", "")
    changed = change_rules(settings_of({name: {} if "reset" in request.POST else given}), who(request), only=name)
    return _saved(request, changed)


@action("supervise")
def load(request: HttpRequest) -> HttpResponse:
    if not (file := request.FILES.get("file")):
        raise NotAllowedError("Choose a file of rule settings.")
    settings = parse_settings(file.read(LONGEST_FILE + 1), file.name or "The file")
    return _saved(request, change_rules(settings, who(request)))


def _saved(request: HttpRequest, changed: list[str]) -> HttpResponse:
    messages.success(request, f"Changed: {', '.join(changed)}." if changed else "Nothing was different.")
    return redirect("rules")


def download(request: HttpRequest) -> HttpResponse:
    headers = {"Content-Disposition": 'attachment; filename="rules.yaml"'}
    return HttpResponse(rule_settings().as_file(), content_type="application/yaml; charset=utf-8", headers=headers)
