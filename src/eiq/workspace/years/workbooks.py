"""Makes the workbooks that the site asks for, in the background: a whole year's takes minutes."""

import logging
import threading
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.db import close_old_connections, connection
from django.utils import timezone

from eiq.drafts import replacing
from eiq.errors import EiqError
from eiq.workspace.models import Errand, Record, Value
from eiq.workspace.opening.setup import folder
from eiq.workspace.years.export import Export

MOST_ROWS_WHILE_ONE_WAITS = 20_000

_KEPT = timedelta(days=1)
_SECONDS_BETWEEN_LOOKS = 1
_log = logging.getLogger(__name__)


def export_for(options: dict[str, Any]) -> Export:
    """The options are kept as JSON, so `since` is text."""
    export = Export(**options)
    export.since = timezone.make_aware(datetime.fromisoformat(options["since"])) if options.get("since") else None
    return export


def is_large(export: Export) -> bool:
    years = [export.years] if isinstance(export.years, int) else export.years
    records = Record.objects.filter(**{"inventory__year__in": years} if years else {})
    values = Value.objects.filter(**{"packet__year__in": years} if years else {})
    return any(own[MOST_ROWS_WHILE_ONE_WAITS:].exists() for own in (records, values)[: 1 + export.unconfirmed])


def ask_for(options: dict[str, Any], who: str) -> Errand:
    return Errand.objects.create(kind="export", details=options, who=who)


def file_of(errand: Errand) -> Path:
    return folder() / "cache" / f"export-{errand.pk}.xlsx"


def make_next() -> bool:
    """Says whether there was one to make."""
    for old in Errand.objects.filter(kind="export", at__lt=timezone.now() - _KEPT):
        file_of(old).unlink(missing_ok=True)
        old.delete()
    errand = Errand.objects.filter(kind="export", state=Errand.State.WAITING).order_by("pk").first()
    if errand is None:
        return False
    # If something becomes confidential meanwhile, it is set waiting again.
    own = Errand.objects.filter(pk=errand.pk)
    own.update(state=Errand.State.DONE, outcome="")
    export, state = export_for(errand.details), Errand.State.DONE
    try:
        file_of(errand).parent.mkdir(mode=0o700, exist_ok=True)
        with replacing(file_of(errand), is_private=True) as draft:
            draft.stream.writelines(export.chunks("xlsx"))
        outcome = export.summary()
    except EiqError as error:
        state, outcome = Errand.State.FAILED, str(error)
    own.filter(state=Errand.State.DONE).update(state=state, outcome=outcome)
    return True


class WorkbookMaker(threading.Thread):
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.stopping = threading.Event()

    def run(self) -> None:
        cut_short = Errand.objects.filter(kind="export", state=Errand.State.DONE, outcome="")
        is_busy = False
        while not self.stopping.wait(0 if is_busy else _SECONDS_BETWEEN_LOOKS):
            try:
                close_old_connections()
                if cut_short.exists():
                    cut_short.update(state=Errand.State.WAITING)
                is_busy = make_next()
            except Exception:
                _log.exception("A workbook could not be made")
                self.stopping.wait(30)
        connection.close()
