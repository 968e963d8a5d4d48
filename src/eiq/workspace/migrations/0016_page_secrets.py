from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("workspace", "0015_rule_settings"),
    ]

    operations = [
        migrations.AddField(
            model_name="page",
            name="secrets",
            field=models.JSONField(
                help_text="The key and value of each such secret. They go where it goes.", null=True
            ),
        ),
    ]
