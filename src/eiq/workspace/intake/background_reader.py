"""Reads files behind `eiq serve` and `eiq watch`. The database is the queue, so a restart loses nothing."""

import threading
from collections.abc import Callable

from django.db import DatabaseError, close_old_connections, connection

from eiq.errors import EiqError
from eiq.extract.workers.pool import Workers
from eiq.workspace.intake import reread_queue
from eiq.workspace.intake.new_layouts import take_up_layouts
from eiq.workspace.intake.page_text import due, read_text
from eiq.workspace.intake.read_queue import read_files
from eiq.workspace.intake.receiving import open_files
from eiq.workspace.models import SourceFile
from eiq.workspace.opening.runs import other_runs, this_run
from eiq.workspace.reference.layouts import layouts_checksum

_SECONDS_BETWEEN_LOOKS = 0.5
_SECONDS_AFTER_A_FAULT = 30
_FILES_TO_A_ROUND = 200


class BackgroundReader(threading.Thread):
    """`caught_up` is called once no file waits and `is_quiet` says that none is on its way."""

    def __init__(
        self,
        workers: Workers,
        complain: Callable[[str], None],
        caught_up: Callable[[], object] = lambda: None,
        is_quiet: Callable[[], bool] = lambda: True,
    ) -> None:
        super().__init__(daemon=True)
        self._workers, self._complain, self._caught_up, self._is_quiet = workers, complain, caught_up, is_quiet
        self._stopping = threading.Event()
        self._is_behind = True
        self._layouts: str | None = None
        self._troubled: set[int] = set()

    def run(self) -> None:
        pause = 0.0
        while not self._stopping.wait(pause):
            try:
                close_old_connections()
                pause = 0 if self._work() else _SECONDS_BETWEEN_LOOKS
            except Exception as error:
                pause = _SECONDS_AFTER_A_FAULT
                self._report(error)
        connection.close()

    def stop(self) -> None:
        self._stopping.set()
        self._workers.close()

    def _work(self) -> bool:
        """Says whether there was any."""
        if (layouts := layouts_checksum()) != self._layouts:
            take_up_layouts(self._workers)
            self._layouts, self._is_behind = layouts, True
        if files := self._claimed():
            self._is_behind = True
            self._read(files)
            return True
        if reread_queue.waiting().exists() or reread_queue.to_compare().exists():
            reread_queue.reread(self._workers, 4 * self._workers.room)
            return True
        if self._is_behind and self._is_quiet():
            self._caught_up()
            self._is_behind = False
        if self._troubled:
            self._stopping.wait(_SECONDS_AFTER_A_FAULT)
            self._troubled.clear()
        if not due().exists():
            return False
        pages = due().exclude(page__file__claim__in=other_runs()).values_list("page", flat=True)
        read_text(page_ids := list(pages[: self._workers.room]), self._workers)
        return bool(page_ids)

    def _claimed(self) -> list[SourceFile]:
        """The next files that wait, unless a process that is still alive has claimed them."""
        waiting = SourceFile.objects.filter(state=SourceFile.State.WAITING).exclude(pk__in=self._troubled)
        if not waiting.exists():
            return []
        free = waiting.exclude(claim__in=other_runs()).order_by("pk")
        if not (first := list(free.values_list("pk", flat=True)[:_FILES_TO_A_ROUND])):
            return []
        free.filter(pk__in=first).update(claim=this_run().name)
        return list(waiting.filter(pk__in=first, claim=this_run().name).order_by("pk"))

    def _read(self, files: list[SourceFile]) -> None:
        try:
            open_files(files, self._workers)
            read_files(files, self._workers)
        except Exception as error:
            if self._stopping.is_set():
                return
            # One file that cannot be done must not hold up those behind it. It stays waiting, and is tried again.
            if len(files) == 1:
                self._troubled.add(files[0].pk)
                self._report(error, f"{files[0].name}: ")
            else:
                for file in files:
                    self._read([file])

    def _report(self, error: Exception, about: str = "") -> None:
        if not self._stopping.is_set():
            cause = str(error) if isinstance(error, EiqError | DatabaseError | OSError) else repr(error)
            self._complain(f"{about}reading will be tried again: {cause}")
