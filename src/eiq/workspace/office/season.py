"""An inventory year at a glance: who has not filed, what came late, and which letters have no reply."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from eiq.errors import NotAllowedError
from eiq.reconcile.rules.envelope import usual_due_date
from eiq.workspace.models import DueDate, Inventory, Packet, Record
from eiq.workspace.office.assignments import oldest_first
from eiq.workspace.office.dockets import check_again
from eiq.workspace.office.replies import awaited
from eiq.workspace.oversight.status import tray
from eiq.workspace.safekeeping.history import log

Row = dict[str, str]
"""By its list's columns. It may have the `packet` that it is about, too."""

_CONTACT = {("site", "", name): name for name in ("company", "site_name", "account")} | {
    ("contact", "ei", name): column for name, column in {"name": "contact", "phone": "phone", "email": "email"}.items()
}


def due_date(year: int) -> date:
    return DueDate.objects.filter(year=year).values_list("day", flat=True).first() or usual_due_date(year)


@transaction.atomic
def set_due_date(year: int, day: date | None, who: str) -> None:
    """None for the usual day."""
    if day and not year < day.year <= year + 2:
        raise NotAllowedError(f"The inventories for {year} are due in {year + 1} or {year + 2}.")
    old = due_date(year)
    DueDate.objects.filter(year=year).delete()
    if day:
        DueDate.objects.create(year=year, day=day)
    if (new := due_date(year)) != old:
        check_again(Packet.objects.filter(year=year, docket__postmarked_on__isnull=False))
        log(who, "changed setting", note=f"due date for {year}", old=str(old), new=str(new))


def filers(year: int) -> set[str]:
    sources = (Inventory.objects.filter(year=year), Packet.objects.filter(year=year))
    return {rn for each in sources for rn in each.values_list("rn", flat=True)}


def not_filed(year: int) -> list[Row]:
    """With last year's contact, unless that is confidential."""
    missing = sorted(filers(year - 1) - filers(year))
    in_tray = {guess.get("rn") for guess in tray().values_list("guess", flat=True)}
    rows = {rn: {"rn": rn, "note": "The tray may hold its pages" * (rn in in_tray)} for rn in missing}
    for rn, company, account in Packet.objects.filter(year=year - 1).values_list("rn", "company", "account"):
        rows.get(rn, {}).update(company=company, account=account)
    last_year = Record.objects.filter(inventory__year=year - 1, record__in=("site", "contact"), confidential=False)
    for rn, row in rows.items():
        for *key, value in last_year.filter(inventory__rn=rn).values_list("record", "item", "field", "value"):
            if value and (column := _CONTACT.get((key[0], key[1], key[2]))):
                row[column] = value
    return list(rows.values())


def late(year: int) -> list[Row]:
    """Postmarked after the due date, or received after it with no postmark entered."""
    due, rows = due_date(year), []
    packets: QuerySet[Packet] = oldest_first(Packet.objects.filter(year=year))
    columns: tuple[str, ...] = ("pk", "rn", "company", "docket__postmarked_on", "received_on")
    for pk, rn, company, postmarked, received in packets.values_list(*columns):
        if (postmarked or received or due) > due:
            about = {"packet": pk, "rn": rn, "company": company, "due": due, "postmarked": postmarked}
            verdict = {"days_late": (postmarked - due).days} if postmarked else {}
            note = "" if postmarked else "Only the day of receipt is known"
            rows.append(_as_text(about | {"received": received, "note": note} | verdict))
    return sorted(rows, key=lambda row: not row["postmarked"])


def overdue_replies(year: int) -> list[Row]:
    """The longest overdue first. Last come the letters that name no reply date, which could never fall due."""
    today, packets, rows = timezone.localdate(), Packet.objects.filter(year=year), []
    names = {pk: rest for pk, *rest in packets.values_list("pk", "rn", "company", "docket__assignee")}
    for pk, written_on, reply_by in sorted(awaited(packets), key=lambda each: each.reply_by or date.max):
        if reply_by is None or reply_by < today:
            about = dict(zip(("rn", "company", "reviewer"), names[pk], strict=True))
            verdict = {"days_late": (today - reply_by).days} if reply_by else {"note": "It names no reply date"}
            rows.append(_as_text({"packet": pk, "written": written_on, "reply_by": reply_by, **about, **verdict}))
    return rows


def _as_text(row: dict[str, object]) -> Row:
    return {name: str(part or "") for name, part in row.items()}


class Listing(NamedTuple):
    columns: tuple[str, ...]
    rows: Callable[[int], list[Row]]


LISTS = {
    "not-filed": Listing(("rn", "company", "site_name", "account", "contact", "phone", "email", "note"), not_filed),
    "late": Listing(("rn", "company", "due", "postmarked", "received", "days_late", "note"), late),
    "replies": Listing(("rn", "company", "reviewer", "written", "reply_by", "days_late", "note"), overdue_replies),
}
