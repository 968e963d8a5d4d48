"""Gives the records that were confirmed before sources were kept their sources, and each year its first digest."""

import hashlib
from typing import Any

from django.db import migrations

KEY = ("record", "fin", "epn", "cin", "item", "field")


def trace(apps: Any, editor: Any) -> None:
    inventories, changes = (apps.get_model("workspace", name).objects for name in ("Inventory", "YearChange"))
    for inventory in inventories.order_by("pk"):
        if inventory.confirmed_by:
            _trace_confirmed(apps, inventory)
        rows = sorted(map("\x1f".join, inventory.records.values_list(*KEY, "value")))
        digest = hashlib.sha256("\x1e".join(rows).encode()).hexdigest()
        changes.create(rn=inventory.rn, year=inventory.year, digest=digest)
    if editor.connection.vendor == "postgresql":  # it refuses a later change of schema while checks are pending
        editor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        editor.execute("SET CONSTRAINTS ALL DEFERRED")


def _trace_confirmed(apps: Any, inventory: Any) -> None:
    def objects(name: str) -> Any:
        return apps.get_model("workspace", name).objects

    site = {"packet__rn": inventory.rn, "packet__year": inventory.year}
    rulings = objects("RenameRuling").filter(**site, approved=True)
    renamed = {(each.what, each.existing): each.requested for each in rulings}
    decisions = objects("Event").filter(**site, action__in=("accepted", "corrected")).order_by("pk")
    times = {row[:6]: row[6].isoformat(timespec="seconds") for row in decisions.values_list(*KEY, "at")}
    on_paper = {
        tuple(renamed.get((part, getattr(value, part)), getattr(value, part)) for part in KEY): value
        for value in objects("Value").filter(**site, role="field")
    }
    earlier = objects("Inventory").filter(rn=inventory.rn, year__lt=inventory.year).order_by("year").last()
    records, confirmed = list(inventory.records.all()), []
    for record in records:
        value = on_paper.get(tuple(getattr(record, part) for part in KEY))
        if value and (record.change or value.value == record.value):
            proposal = value.stored_proposal
            is_print = proposal.get("written") is None and proposal.get("mark", "untouched") in ("untouched", "stale")
            is_print |= value.value == proposal.get("printed") and bool(
                value.decided_by or proposal.get("written") is None
            )
            record.source, record.page_id = "printed" if is_print and not value.keyed_in else "written", value.page_id
            at = value.decided_by and times.get(tuple(getattr(value, part) for part in KEY))
            proof = {"box": proposal.get("box"), "who": value.decided_by, "at": at}
            record.proof = {name: part for name, part in proof.items() if part}
            confirmed += [value.pk] * (value.value == record.value)
        elif record.change or not earlier:
            record.source = "written"
        else:
            record.source, record.proof = "carried", {"year": earlier.year}
    objects("Record").bulk_update(records, ["source", "page_id", "proof"], batch_size=100)
    for start in range(0, len(confirmed), 500):
        objects("Value").filter(pk__in=confirmed[start : start + 500]).update(is_confirmed=True)


class Migration(migrations.Migration):
    dependencies = [("workspace", "0010_sources_and_rulings")]
    operations = [migrations.RunPython(trace)]
