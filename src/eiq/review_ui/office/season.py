"""The season at a glance, and each of its lists as a file."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import content_disposition_header

from eiq.errors import NotAllowedError
from eiq.reconcile.rules.envelope import usual_due_date
from eiq.review_ui.access import action, needs, who, whole_number
from eiq.review_ui.office.fields import back, day_in
from eiq.workspace.models import Inventory, Packet
from eiq.workspace.office import season
from eiq.workspace.years.table_files import Sheet, as_csv, as_xlsx

_MOST_SHOWN = 100
_YEARS = range(1900, 2100)
_TYPES = {"csv": "text/csv; charset=utf-8", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}


def glance(request: HttpRequest) -> HttpResponse:
    on_paper = set(Packet.objects.values_list("year", flat=True).distinct())
    known = on_paper | {year + 1 for year in Inventory.objects.values_list("year", flat=True).distinct()}
    year = whole_number(request.GET.get("year"), _in_season(on_paper, known))
    if year not in _YEARS:
        raise Http404
    lists = {name.replace("-", "_"): each.rows(year) for name, each in season.LISTS.items()}
    context = {
        "year": year,
        "years": sorted(known | {year}, reverse=True),
        "due": season.due_date(year),
        "usual": usual_due_date(year),
        "filed": len(season.filers(year)),
        "has_last_year": bool(season.filers(year - 1)),
        "confirmed": Packet.objects.filter(year=year, state=Packet.State.CONFIRMED).count(),
        "lists": {name: {"rows": rows[:_MOST_SHOWN], "count": len(rows)} for name, rows in lists.items()},
        "postmarked_late": sum(bool(row["postmarked"]) for row in lists["late"]),
        "received_late": sum(not row["postmarked"] for row in lists["late"]),
        "overdue": sum(bool(row["reply_by"]) for row in lists["replies"]),
        "undated": sum(not row["reply_by"] for row in lists["replies"]),
    }
    return render(request, "office/season.html", context)


def _in_season(on_paper: set[int], known: set[int]) -> int:
    """The latest year with a packet. One in the future has been misread."""
    now = timezone.localdate().year
    return max((year for year in on_paper if year <= now), default=max(known, default=now - 1))


@needs("export")
def exported(request: HttpRequest) -> HttpResponseBase:
    year, name, form = whole_number(request.GET.get("year")), request.GET.get("list"), request.GET.get("format", "csv")
    if year not in _YEARS or name not in season.LISTS or form not in _TYPES:
        raise Http404
    columns, rows = season.LISTS[name]
    cells = iter([[row.get(column, "") for column in columns] for row in rows(year)])
    chunks = as_csv(columns, cells) if form == "csv" else as_xlsx([Sheet(name, columns, cells)], lambda _: None)
    file_name = content_disposition_header(True, f"eiq-{year}-{name}.{form}")
    return StreamingHttpResponse(chunks, _TYPES[form], headers={"Content-Disposition": file_name})


@action("supervise")
def set_due_date(request: HttpRequest) -> HttpResponse:
    if (year := whole_number(request.POST.get("year"))) not in _YEARS:
        raise NotAllowedError("Choose the year.")
    season.set_due_date(year, day_in(request.POST, "due"), who(request))
    messages.success(request, f"The inventories for {year} are due on {season.due_date(year)}.")
    return back(request)
