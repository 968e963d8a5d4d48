import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("workspace", "0009_learning"),
    ]

    operations = [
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
    ]
