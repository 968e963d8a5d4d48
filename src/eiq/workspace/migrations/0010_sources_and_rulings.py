import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("workspace", "0009_learning"),
    ]

    operations = [
        migrations.CreateModel(
            name="Amendment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("record", models.TextField()),
                ("fin", models.TextField(blank=True)),
                ("epn", models.TextField(blank=True)),
                ("cin", models.TextField(blank=True)),
                ("item", models.TextField(blank=True)),
                ("field", models.TextField()),
                ("rn", models.CharField(db_index=True, max_length=11)),
                ("year", models.PositiveSmallIntegerField()),
                ("filed", models.TextField(blank=True)),
                ("value", models.TextField(blank=True)),
                ("reason", models.TextField()),
                ("who", models.TextField()),
                ("at", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Errand",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=10)),
                ("details", models.JSONField(default=dict)),
                ("who", models.TextField()),
                ("at", models.DateTimeField(auto_now_add=True)),
                (
                    "state",
                    models.CharField(
                        choices=[("waiting", "Waiting"), ("done", "Done"), ("failed", "Failed")],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("outcome", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="Load",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField()),
                ("sha256", models.CharField(blank=True, max_length=64)),
                ("who", models.TextField()),
                ("at", models.DateTimeField(auto_now_add=True)),
            ],
        ),
        migrations.CreateModel(
            name="PathRuling",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("fin", models.TextField()),
                ("epn", models.TextField()),
                ("kept", models.BooleanField()),
                ("who", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="YearChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("rn", models.CharField(max_length=11)),
                ("year", models.PositiveSmallIntegerField()),
                ("at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("digest", models.CharField(help_text="Of the records afterwards.", max_length=64)),
            ],
        ),
        migrations.RemoveIndex(
            model_name="value",
            name="like_doubts",
        ),
        migrations.AddField(
            model_name="packet",
            name="lacking_paths",
            field=models.JSONField(default=list, help_text="Last year's, that its whole EIQ lacks: fin, epn, kept."),
        ),
        migrations.AddField(
            model_name="packet",
            name="read_differently",
            field=models.JSONField(default=list, help_text="Key, confirmed value and new reading, after a reread."),
        ),
        migrations.AddField(
            model_name="page",
            name="inherited",
            field=models.BooleanField(
                help_text="True: confidential only as it prints an earlier year's secret. False: a person said.",
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="page",
            name="is_to_be_reread",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="record",
            name="beneath",
            field=models.BooleanField(
                default=False, help_text="It came before a confirmation, and is back if that ends."
            ),
        ),
        migrations.AddField(
            model_name="record",
            name="line",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="record",
            name="page",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="workspace.page",
            ),
        ),
        migrations.AddField(
            model_name="record",
            name="proof",
            field=models.JSONField(help_text="As they apply: box, who, at, sheet, year, filed, reason.", null=True),
        ),
        migrations.AddField(
            model_name="record",
            name="source",
            field=models.CharField(
                choices=[
                    ("written", "Written"),
                    ("printed", "Printed"),
                    ("carried", "Carried"),
                    ("loaded", "Loaded"),
                    ("recovered", "Recovered"),
                    ("agency", "Agency"),
                ],
                default="loaded",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="sourcefile",
            name="halved",
            field=models.JSONField(default=list, help_text="The sheets that hold two pages."),
        ),
        migrations.AddField(
            model_name="sourcefile",
            name="within",
            field=models.ForeignKey(
                help_text="For an attachment that gave no pages.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="unopened",
                to="workspace.sourcefile",
            ),
        ),
        migrations.AddField(
            model_name="value",
            name="is_confirmed",
            field=models.BooleanField(default=False, help_text="It was, with its packet. No other page changes it."),
        ),
        migrations.AddIndex(
            model_name="page",
            index=models.Index(
                condition=models.Q(("is_to_be_reread", True)), fields=["file", "index"], name="pages_to_reread"
            ),
        ),
        migrations.AddIndex(
            model_name="value",
            index=models.Index(condition=models.Q(("is_doubt", True)), fields=["reason"], name="doubts_by_reason"),
        ),
        migrations.AddField(
            model_name="record",
            name="load",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="workspace.load",
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                condition=models.Q(("confidential", True)), fields=["inventory"], name="confidential_records"
            ),
        ),
        migrations.AddField(
            model_name="pathruling",
            name="packet",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="path_rulings", to="workspace.packet"
            ),
        ),
        migrations.AddIndex(
            model_name="yearchange",
            index=models.Index(fields=["rn", "year"], name="changes_of_a_year"),
        ),
    ]
