from typing import Any

from django.db import migrations, models


def check_open_packets_again(apps: Any, _: Any) -> None:
    """By the new rules. That also gives their waivers a mark, while the findings that they name are still stored."""
    packets = apps.get_model("workspace", "Packet").objects.filter(state__in=("received", "in_review"))
    packets.update(revision=models.F("revision") + 1)


class Migration(migrations.Migration):
    dependencies = [
        ("workspace", "0014_hide_empty_packets"),
    ]

    operations = [
        migrations.CreateModel(
            name="RuleSetting",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("rule", models.CharField(max_length=64, unique=True)),
                (
                    "changes",
                    models.JSONField(help_text="Its severity and limits, where they differ from the defaults."),
                ),
                ("who", models.TextField()),
            ],
        ),
        migrations.AddField(
            model_name="waiver",
            name="mark",
            field=models.CharField(
                blank=True, help_text="Its finding's. Empty until that is next checked.", max_length=64
            ),
        ),
        migrations.RunPython(check_open_packets_again, migrations.RunPython.noop),
    ]
