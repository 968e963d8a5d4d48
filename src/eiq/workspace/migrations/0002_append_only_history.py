from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

# SQLite drops a table's triggers when a migration rebuilds it: a later change to Event must call this again.
_STATEMENTS = {
    "sqlite": [
        f"CREATE TRIGGER IF NOT EXISTS history_no_{action} BEFORE {action} ON workspace_event "
        "BEGIN SELECT RAISE(ABORT, 'history is append-only'); END"
        for action in ("update", "delete")
    ],
    "postgresql": [
        "CREATE OR REPLACE FUNCTION refuse_to_change_history() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION 'history is append-only'; END $$",
        "CREATE OR REPLACE TRIGGER history_is_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON workspace_event "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_to_change_history()",
    ],
}


def guard_history(_: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    for statement in _STATEMENTS[editor.connection.vendor]:
        editor.execute(statement, None)


class Migration(migrations.Migration):
    dependencies = (("workspace", "0001_initial"),)
    operations = (migrations.RunPython(guard_history),)
