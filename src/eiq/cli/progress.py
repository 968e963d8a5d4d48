"""Shows how far a long job is, how fast it goes, and how long it has left."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress

_SECONDS_OF_THE_RATE = 600
_SECONDS_BETWEEN_LINES = 30


class Pace:
    """The rate is that of the last few minutes, and leaves out what an earlier run had done."""

    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._marks: deque[tuple[float, int]] = deque()

    def at(self, now: float, done: int, total: int | None) -> str:
        if not self._marks or now - self._marks[-1][0] >= 1:
            self._marks.append((now, done))
        while len(self._marks) > 2 and now - self._marks[0][0] > _SECONDS_OF_THE_RATE:
            self._marks.popleft()
        since, before = self._marks[0]
        line = f"{done:,} {self._unit}" if total is None else f"{done:,} of {total:,} {self._unit}"
        if now - since < 2 or done <= before:
            return line
        rate = (done - before) / (now - since)
        left = f", {_duration((total - done) / rate)} left" if total and done < total else ""
        return f"{line}, {60 * rate:,.0f} a minute{left}"


def _duration(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min" if seconds >= 90 else f"{seconds:.0f} s"


@contextmanager
def progress_bar(
    doing: str = "Reading", unit: str = "pages", logged: bool = False
) -> Iterator[Callable[[int, int | None], None]]:
    """Gives a function to call with how many are done, of how many. If `logged`, a log file gets a line at times."""
    console, pace, last_line = Console(stderr=True), Pace(unit), time.monotonic()
    columns = (doing, BarColumn(), "{task.description}")
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal, refresh_per_second=2
    ) as bar:
        task = bar.add_task("", total=None)

        def show(done: int, total: int | None) -> None:
            nonlocal last_line
            line = pace.at(now := time.monotonic(), done, total)
            bar.update(task, completed=done, total=total, description=line)
            if logged and not console.is_terminal and now - last_line >= _SECONDS_BETWEEN_LINES:
                typer.echo(f"{doing}: {line}")
                last_line = now

        yield show
