"""Confidentiality follows a value into later years, and to each page that prints it. Only a person ends it."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from django.db.models import F, Q, QuerySet

from eiq.reconcile.records import Key, kind_of
from eiq.workspace.models import Errand, Letter, Packet, Page, Record, Value
from eiq.workspace.reference.last_year import last_year, not_from_its_paper

_IDS_TO_A_QUERY = 500


def has_secrets(rn: str, up_to: int | None) -> bool:
    marked = Record.with_those_beneath.filter(inventory__rn=rn, confidential=True)
    if (marked.filter(inventory__year__lte=up_to) if up_to else marked).exists():
        return True
    pages = Page.objects.filter(packet__rn=rn, confidential=True).exclude(inherited=True)
    return (pages.filter(packet__year__lt=up_to) if up_to else pages).exists()


def _on_marked_pages(packets: QuerySet[Packet]) -> dict[Key, str]:
    """A value is a secret from the moment that its page is marked, and not only once it is a record."""
    pages = Page.objects.filter(packet__in=packets, confidential=True).exclude(inherited=True)
    values = Value.objects.filter(page__in=pages, role=Value.Role.FIELD, removed=False).exclude(value="")
    return {Key._make(row[:6]): row[6] for row in values.order_by("packet__year").values_list(*Key._fields, "value")}


def _unconfirmed(rn: str) -> QuerySet[Packet]:
    return Packet.objects.filter(rn=rn).exclude(state=Packet.State.CONFIRMED)


def _secrets_for(rn: str, year: int) -> dict[Key, str]:
    """Those that a page of the site's year may print."""
    if not has_secrets(rn, year):
        return {}
    earlier, loaded = last_year(rn, year), not_from_its_paper(rn, year).filter(confidential=True)
    recorded = {key: earlier.records[key] for key in earlier.confidential} if earlier.records else {}
    waiting = _on_marked_pages(_unconfirmed(rn).filter(year__lt=year))
    return {each.key: each.value for each in loaded} | waiting | recorded


def printed_secrets(packet: Packet) -> dict[Key, str]:
    """What its restricted pages were found to print, here or in another packet, under the keys that they now have."""
    found = {}
    for page, stored in packet.pages.filter(confidential=True, secrets__isnull=False).values_list("pk", "secrets"):
        secrets = {Key._make(row[:6]): row[6] for row in stored or ()}
        fields = packet.values.filter(page=page, role=Value.Role.FIELD)
        keys = set(map(Key._make, fields.values_list(*Key._fields)))
        # A reviewer may since have corrected the FIN, EPN or CIN.
        renamed = {(key.record, key.item, key.field): secrets[key] for key in secrets.keys() - keys}
        for key in keys:
            if secret := secrets.get(key) or renamed.get((key.record, key.item, key.field)):
                found[key] = secret
    return found


def follow_packet(packet: Packet) -> None:
    """After its values or its pages' marks have changed."""
    _restrict_pages(packet)
    own = packet.values.filter(page__confidential=True, role=Value.Role.FIELD).exclude(page__inherited=True)
    if keys := set(map(Key._make, own.values_list(*Key._fields))):
        marked = packet.pages.filter(confidential=True).exclude(inherited=True).values_list("pk", flat=True)
        pages, records = set(marked), _records(packet.rn, packet.year).filter(confidential=False)
        mark_records(_records(packet.rn, packet.year - 1).filter(page__in=pages, confidential=False))  # if recovered
        is_news = mark_records(each for each in records if each.key in keys or each.page_id in pages)
        if is_news or Packet.objects.filter(rn=packet.rn, year__gt=packet.year).exists():
            follow_years(packet.rn, packet.year)


def follow_years(rn: str, year: int) -> None:
    """After that year's records have changed."""
    if has_secrets(rn, None):
        secrets = _on_marked_pages(_unconfirmed(rn).filter(year=year))
        secrets |= {each.key: each.value for each in _records(rn, year).filter(confidential=True)}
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
    """Lifts only what sorting restricted unseen. A page with no values, such as a replaced copy, stays as it was."""
    secrets_for = cache(_secrets_for)
    if not secrets_for(packet.rn, packet.year) and not packet.pages.filter(confidential=True).exists():
        return
    keys_on: dict[int, list[Key]] = defaultdict(list)
    for row in packet.values.filter(role=Value.Role.FIELD).values_list("page", *Key._fields):
        keys_on[row[0]].append(Key._make(row[1:]))
    pages = packet.pages.defer("stored_reading")
    for page in pages:
        secrets = secrets_for(packet.rn, packet.year)
        if page.inherited and page.guess.get("rn"):  # it may have been put in another packet than it names
            secrets = secrets_for(page.guess["rn"], page.guess.get("year") or packet.year) | secrets
        known = {Key._make(row[:6]): row[6] for row in page.secrets or ()}
        if (now := known | {key: secrets[key] for key in keys_on[page.pk] if key in secrets}) != known:
            page.secrets = [[*key, value] for key, value in now.items()]
            Page.objects.filter(pk=page.pk).update(secrets=page.secrets)
    numbers = {page.printed_number for page in pages if page.secrets or (page.confidential and not page.inherited)}
    for page in pages:
        shows = page.secrets or (page.superseded and page.printed_number in numbers - {None})
        if shows and not page.confidential and page.inherited is not False:
            Page.objects.filter(pk=page.pk).update(confidential=True, inherited=True)
            close_what_quotes(packet)
        elif page.inherited and page.secrets == [] and not shows and keys_on[page.pk]:
            Page.objects.filter(pk=page.pk).update(confidential=False, inherited=None, secrets=None)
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
