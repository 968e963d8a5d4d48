"""The blind check. Until a field is keyed, nothing sent to the browser gives away how it was read."""

import random

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from eiq.layouts.kinds import KINDS
from eiq.percentages import as_percent
from eiq.review_ui.access import action, guard_confidential, needs, visible, who, whole_number
from eiq.review_ui.pictures import crop_address
from eiq.review_ui.wording import owner_name, value_name
from eiq.workspace.models import BlindCheck, Policy, Value
from eiq.workspace.oversight import blind_checks
from eiq.workspace.reference.code_lists import code_tables

# One of the first few is picked, so that people who check side by side are not given the same field.
_TO_PICK_FROM = 30


@needs("review")
def screen(request: HttpRequest) -> HttpResponse:
    waiting, disputed = (visible(request, each) for each in (blind_checks.waiting(), blind_checks.disputed()))
    wanted = whole_number(request.GET.get("value"))
    value = disputed.filter(pk=wanted).first() or waiting.filter(pk=wanted).first()
    if value is None and (
        first := disputed.filter(blind_check__who=who(request)).first() or _pick(waiting) or disputed.first()
    ):
        return redirect(f"/blind?value={first.pk}")
    context = {"waiting": waiting.count(), "share": as_percent(Policy.current().blind_share)}
    if value is None:
        return render(request, "blind.html", context)
    following = _pick(waiting.exclude(pk=value.pk))
    shown = {
        "id": value.pk,
        "owner": owner_name(value.key),
        "name": value_name(value.key, code_tables()["contaminants"]),
        "expects": KINDS[value.proposal.kind].described,
        "print_is_last_years": value.record == "totals",
        "crop": crop_address(value, "wide"),
        "dispute": BlindCheck.objects.filter(value=value).first(),
        "following": following.pk if following else "",
        "following_crop": following and crop_address(following, "wide"),
    }
    return render(request, "blind.html", context | shown)


@action("review")
def key(request: HttpRequest, value_id: int) -> HttpResponse:
    check = blind_checks.key_blind(_allowed(request, value_id), request.POST.get("text", ""), who(request))
    if check.outcome == BlindCheck.Outcome.DISPUTED:
        return redirect(f"/blind?value={value_id}")
    return _go_on(request)


@action("review")
def look_again(request: HttpRequest, value_id: int) -> HttpResponse:
    text = request.POST.get("choice", request.POST.get("text", ""))
    check = blind_checks.look_again(_allowed(request, value_id), text, who(request))
    if check.outcome == BlindCheck.Outcome.WRONG and (value := Value.objects.filter(pk=value_id).first()):
        open_now = " The packet is open, to be confirmed." * value.packet.is_open
        messages.success(request, f"Counted as a reading error, and corrected in {value.packet}.{open_now}")
    return _go_on(request)


def _allowed(request: HttpRequest, value_id: int) -> int:
    guard_confidential(request, Value.objects.filter(pk=value_id, confidential=True).exists())
    return value_id


def _pick(values: QuerySet[Value]) -> Value | None:
    first = list(values[:_TO_PICK_FROM])
    return random.choice(first) if first else None


def _go_on(request: HttpRequest) -> HttpResponse:
    return redirect(f"/blind?value={whole_number(request.POST.get('following'), 0)}")
