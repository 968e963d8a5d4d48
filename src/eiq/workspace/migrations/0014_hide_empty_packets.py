from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import Exists, OuterRef


def hide_empty_packets(apps: Apps, _: BaseDatabaseSchemaEditor) -> None:
    """One whose confirmed records stand stays in sight, so that they can be withdrawn."""
    packets, inventories = (apps.get_model("workspace", name).objects for name in ("Packet", "Inventory"))
    confirmed = inventories.filter(rn=OuterRef("rn"), year=OuterRef("year"), confirmed_by__gt="")
    packets.filter(pages__isnull=True).exclude(Exists(confirmed)).update(is_empty=True)


class Migration(migrations.Migration):
    dependencies = (("workspace", "0013_edits"),)
    operations = (migrations.RunPython(hide_empty_packets, migrations.RunPython.noop),)
