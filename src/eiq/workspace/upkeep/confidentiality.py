"""Confidentiality follows a value into later years, and to each page that prints it. Only a person ends it."""

from collections.abc import Iterable

from django.db.models import F, Q, QuerySet

from eiq.reconcile.records import Key, kind_of
from eiq.workspace.models import Errand, Letter, Packet, Page, Record, Value
from eiq.workspace.reference.last_year import last_year, not_from_its_paper

_IDS_TO_A_QUERY = 500


def has_secrets(rn: str, up_to: int | None) -> bool:
    marked = Record.with_those_beneath.filter(inventory__rn=rn, confidential=True)
    return (marked.filter(inventory__year__lte=up_to) if up_to else marked).exists()


def follow_packet(packet: Packet) -> None:
    """After its values or its pages' marks have changed."""
    _restrict_pages(packet)
    own = packet.values.filter(page__confidential=True, role=Value.Role.FIELD).exclude(page__inherited=True)
    if keys := set(map(Key._make, own.values_list(*Key._fields))):
        marked = packet.pages.filter(confidential=True).exclude(inherited=True).values_list("pk", flat=True)
        pages, records = set(marked), _records(packet.rn, packet.year).filter(confidential=False)
        mark_records(_records(packet.rn, packet.year - 1).filter(page__in=pages, confidential=False))  # if recovered
        if mark_records(each for each in records if each.key in keys or each.page_id in pages):
            follow_years(packet.rn, packet.year)


def follow_years(rn: str, year: int) -> None:
    """After that year's records have changed."""
    if has_secrets(rn, None):
        secrets = {each.key: each.value for each in _records(rn, year).filter(confidential=True)}
        later = Record.with_those_beneath.filter(inventory__rn=rn, inventory__year__gt=year, confidential=False)
        lifted = set(
            Page.objects.filter(packet__rn=rn, inherited=False, confidential=False).values_list("pk", flat=True)
        )
        repeats = (
            each
            for each in (later.exclude(source=Record.Source.LOADED) if secrets else ())
            if each.key in secrets and each.page_id not in lifted
        )
        marked = []
        for record in repeats:
            _unquote(record, secrets[record.key])
            told = (record.value, (record.proof or {}).get("filed", record.value))
            marked += [record] * any(_is_same(record, each, secrets[record.key]) for each in told)
        mark_records(marked)
        # The year before a printout may have been recovered from it.
        printed_on = Page.objects.filter(packet__rn=rn, packet__year=year, confidential=True).values("pk")
        mark_records(_records(rn, year - 1).filter(page__in=printed_on, confidential=False))
    for packet in Packet.objects.filter(rn=rn, year__gte=year).defer("findings", "totals", "renames"):
        _restrict_pages(packet)


def _is_same(record: Record, text: str, secret: str) -> bool:
    return kind_of(record.record, record.field).same(text, secret)


def _unquote(record: Record, secret: str) -> None:
    """A public record's change report gives last year's value, and the print if nothing was written."""
    if changes := list(filter(None, (record.change, (record.proof or {}).get("filed_change")))):
        for change in changes:
            change["last_year"] = ""
            if _is_same(record, change.get("read_as", ""), secret):
                change["read_as"] = ""
        record.save(update_fields=["change", "proof"])


def _records(rn: str, year: int) -> QuerySet[Record]:
    return Record.with_those_beneath.filter(inventory__rn=rn, inventory__year=year)


def mark_records(records: Iterable[Record]) -> bool:
    ids = [record.pk for record in records]
    for start in range(0, len(ids), _IDS_TO_A_QUERY):
        Record.with_those_beneath.filter(pk__in=ids[start : start + _IDS_TO_A_QUERY]).update(confidential=True)
    if ids:
        withdraw_workbooks()
    return bool(ids)


def withdraw_workbooks() -> None:
    """One that was made in the background may hold what has since become confidential."""
    Errand.objects.filter(kind="export", state=Errand.State.DONE).update(state=Errand.State.WAITING)


def _restrict_pages(packet: Packet) -> None:
    """A page with no values, such as a replaced copy, stays as restricted as it was."""
    keys: set[Key] = set()
    if has_secrets(packet.rn, packet.year):
        loaded = not_from_its_paper(packet.rn, packet.year).filter(confidential=True).values_list(*Key._fields)
        keys = last_year(packet.rn, packet.year).confidential | set(map(Key._make, loaded))
    elif not packet.pages.filter(confidential=True).exists():
        return
    fields = packet.values.filter(role=Value.Role.FIELD)
    showing = {row[0] for row in fields.values_list("page", *Key._fields) if row[1:] in keys} if keys else set()
    pages = packet.pages.defer("stored_reading")
    read = set(fields.values_list("page", flat=True))
    numbers = {
        page.printed_number for page in pages if page.pk in showing or (page.confidential and not page.inherited)
    }
    for page in pages:
        shows = page.pk in showing or (page.superseded and page.printed_number in numbers - {None})
        if shows and not page.confidential and page.inherited is not False:
            Page.objects.filter(pk=page.pk).update(confidential=True, inherited=True)
            close_what_quotes(packet)
        elif page.inherited and not shows and page.pk in read:
            Page.objects.filter(pk=page.pk).update(confidential=False, inherited=None)
            page.values.update(confidential=False)
    packet.values.filter(confidential=False, page__confidential=True).update(confidential=True)


def close_what_quotes(packet: Packet) -> None:
    """What was written while a page was public may quote it. An open packet's findings are then made anew."""
    Letter.objects.filter(packet=packet).update(confidential=True)
    withdraw_workbooks()
    stored = Packet.objects.filter(pk=packet.pk)
    findings, totals, renames = stored.values_list("findings", "totals", "renames").get()
    stored.update(
        findings=[each | {"confidential": True} for each in findings],
        renames=[each | {"confidential": True} for each in renames],
        totals=totals | {"confidential": True},
    )
    stored.filter(Q(checked_revision=F("revision"))).update(checked_revision=F("revision") - 1)
