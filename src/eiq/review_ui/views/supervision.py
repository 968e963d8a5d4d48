"""The supervisor's page: how well the reader does, how the work goes, and the settings."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from eiq.percentages import as_percent
from eiq.review_ui.access import action, needs, who
from eiq.workspace.models import OPEN, UNCHECKED, Learning, Packet, Policy
from eiq.workspace.oversight import blind_checks, learning, measures
from eiq.workspace.oversight.measures import Rate
from eiq.workspace.oversight.policy import change_policy
from eiq.workspace.review.packets.confirming import clean_packets, confirm_clean
from eiq.workspace.upkeep.catching_up import behind, left_behind, up_to_date

_MOST_AT_A_PRESS = 100


@needs("supervise")
def overview(request: HttpRequest) -> HttpResponse:
    policy, rates, (days, people) = Policy.current(), measures.error_rates(), measures.throughput()
    by_hand, unseen = rates[measures.BY_HAND], measures.accepted_unseen()
    second_looks = Packet.objects.filter(needs_second_look=True).only("rn", "year", "company").order_by("year", "rn")
    context = {
        "error_rate": as_percent(policy.error_rate),
        "blind_share": as_percent(policy.blind_share),
        "rates": [_shown(name, rate) for name, rate in rates.items()],
        "verdict": _verdict(by_hand, policy.error_rate),
        "unseen": _shown("", unseen),
        "waiting": blind_checks.waiting().count(),
        "disputed": blind_checks.disputed().count(),
        "open": measures.open_work(),
        "being_weighed": _being_weighed(),
        "days": days,
        "people": people,
        "period": measures.DAYS,
        "clean": len(clean_packets(_MOST_AT_A_PRESS)),
        "learning": Learning.objects.defer("lesson").last(),
        "in_effect": Learning.standing().first(),
        "second_looks": second_looks[:50],
        "second_look_count": second_looks.count(),
    }
    return render(request, "supervision.html", context)


def _shown(name: str, rate: Rate) -> dict[str, object]:
    low, high = rate.interval
    return {"name": name, "rate": rate, "share": f"{rate.share:.2%}", "interval": f"{low:.2%} to {high:.2%}"}


def _verdict(rate: Rate, accepted: float) -> tuple[str, str]:
    """The label's style, and its words."""
    low, high = rate.interval
    if low > accepted:
        return "error", "Above the accepted rate"
    return ("confirmed", "Within the accepted rate") if high <= accepted else ("", "Too few checks to tell")


@action("supervise")
def change_settings(request: HttpRequest) -> HttpResponse:
    settings = {name: request.POST.get(name, "") for name in ("error_rate", "blind_share")}
    change_policy(who(request), **settings)
    messages.success(request, f"The settings are saved.{_still_being_weighed()}")
    return redirect("supervision")


@action("supervise")
def learn(request: HttpRequest) -> HttpResponse:
    verdict = learning.learn(who(request)).verdict
    _catch_up_those_in_hand()
    messages.success(request, f"Learning is done. {verdict}{_still_being_weighed()}")
    return redirect("supervision")


@action("supervise")
def undo_learning(request: HttpRequest) -> HttpResponse:
    learning.undo_learning(who(request))
    _catch_up_those_in_hand()
    messages.success(request, f"What was last learned is no longer in effect.{_still_being_weighed()}")
    return redirect("supervision")


def _catch_up_those_in_hand() -> None:
    """The upkeep process leaves a packet that has just been touched to whoever asked for its reconciling."""
    for packet_id in set(behind()) - set(left_behind()):
        up_to_date(packet_id)


def _being_weighed() -> int:
    return Packet.objects.filter(OPEN, UNCHECKED).count()


def _still_being_weighed() -> str:
    count = _being_weighed()
    return f" {count:,} open packet{pluralize(count, ' is,s are')} still being weighed." * bool(count)


@action("supervise")
def confirm(request: HttpRequest) -> HttpResponse:
    count = len(confirm_clean(who(request), [packet.pk for packet in clean_packets(_MOST_AT_A_PRESS)]))
    more = " More are ready; press again." * bool(clean_packets(1))
    messages.success(request, f"Confirmed {count} packet{pluralize(count)}.{more}{_still_being_weighed()}")
    return redirect("supervision")
