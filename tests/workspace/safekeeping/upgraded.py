"""Given WORKSPACE [BACKUP], opens or restores what an earlier release made, and prints what it holds at each stage."""

import json
import sys
from pathlib import Path

from eiq.workspace.opening.setup import open_workspace

COLUMNS = ("record", "fin", "epn", "cin", "item", "field", "value", "is_doubt", "decided_by", "stored_proposal")


def main(workspace, backup=None):
    open_workspace(workspace, migrated=not backup)
    from eiq.extract.workers.pool import Workers
    from eiq.workspace.intake.new_layouts import take_up_layouts
    from eiq.workspace.models import Packet, Page, PageSheet, Value
    from eiq.workspace.review.page_edits import set_form
    from eiq.workspace.safekeeping.audit import faults
    from eiq.workspace.safekeeping.backups import restore
    from eiq.workspace.upkeep.backlog import bring_up_to_date
    from eiq.workspace.upkeep.catching_up import pair_open_later

    def held():
        return {
            "values": list(Value.objects.order_by("pk").values(*COLUMNS)),
            "readings": list(Page.objects.order_by("pk").values_list("stored_reading", flat=True)),
            "sheets": PageSheet.objects.count(),
            "faults": list(faults()),
        }

    if backup:
        restore(backup)
    take_up_layouts(Workers())
    stages = {"opened": held()}
    bring_up_to_date(pair_open_later(Packet.objects.all()), Workers())
    stages["paired"] = held()
    set_form(Page.objects.earliest("pk"), "", "rita")
    print(json.dumps(stages | {"seen again": held()}))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
