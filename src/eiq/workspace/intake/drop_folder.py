"""Takes what a scanner drops in a folder. It looks again and again, since a network share sends no word of a change."""

import fcntl
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from django.utils import timezone

from eiq.errors import InputError, UnreachableError, plainly
from eiq.extract.files.containers.arrivals import Arrival, files_under, is_zip
from eiq.extract.workers.process import GaveUpError
from eiq.extract.workers.tasks import Source, contents_of
from eiq.workspace.intake.receiving import Delivery, Taken, open_files, receive_path, record
from eiq.workspace.models import SourceFile
from eiq.workspace.opening.setup import folder
from eiq.workspace.safekeeping.originals import helper

PATIENCE = 3
"""A file that seems unfinished is given this many times as long to settle."""

_UNFINISHED_NAMES = (".tmp", ".part", ".partial", ".crdownload", ".filepart")

Stamp = tuple[int, int, int]


@dataclass
class _Seen:
    stamp: Stamp
    since: float
    is_unfinished: bool = False
    is_reported: bool = False
    is_taken: bool = False


class DropFolder:
    """A delivery with no label is labelled by the folder that a file is in."""

    def __init__(
        self,
        path: Path,
        refused: Path,
        settle: float,
        delivery: Delivery,
        load_table: Callable[[Arrival], bool] = lambda _: False,
    ) -> None:
        self._load_table = load_table
        self.path, self.refused, self._settle, self._delivery = path.resolve(), refused.resolve(), settle, delivery
        self._seen: dict[Path, _Seen] = {}

    @property
    def is_quiet(self) -> bool:
        return all(seen.is_taken or seen.is_reported for seen in list(self._seen.values()))

    def look(self, now: float | None = None) -> Iterator[Taken | InputError]:
        """Gives what it takes in, and what goes wrong in the folder itself."""
        now = time.monotonic() if now is None else now
        stamps = {file: _stamp(file) for file in files_under(self.path, (folder(), self.refused)) if file != self.path}
        self._seen = {
            file: seen if (seen := self._seen.get(file)) and seen.stamp == stamp else _Seen(stamp, now)
            for file, stamp in stamps.items()
            if stamp
        }
        settled = {f: seen for f, seen in self._seen.items() if now - seen.since >= self._settle and not seen.is_taken}
        being_written = _open_for_writing() if settled else set()
        for file, seen in settled.items():
            out_of_patience = now - seen.since >= PATIENCE * self._settle
            if str(file) in being_written or (seen.is_unfinished and not out_of_patience):
                continue
            name = file.relative_to(self.path).as_posix()
            if cause := _busy(file):
                if out_of_patience and not seen.is_reported:
                    seen.is_reported = True
                    yield record(name, InputError(name, f"{cause}; eiq watch keeps trying"), self._delivery_of(name))
            elif not out_of_patience and _seems_unfinished(file):
                seen.is_unfinished = True
            elif _stamp(file) == seen.stamp:
                yield from self._take(file, name, seen)

    def _take(self, file: Path, name: str, seen: _Seen) -> Iterator[Taken | InputError]:
        delivery = self._delivery_of(name)
        taken = list(receive_path(file, name, delivery, self._load_table))
        open_files([each.file for each in taken], helper(), delivery.password)
        is_stored = not any(each.may_pass for each in taken)
        if is_stored or not seen.is_reported:
            yield from taken
        seen.is_reported = True
        # A file that has changed meanwhile stays, to be taken again whole.
        if not is_stored or _stamp(file) != seen.stamp:
            return
        seen.is_taken = True
        refusals = [f"{each.name}: {each.file.reason}" for each in taken if each.file.state == SourceFile.State.REFUSED]
        try:
            self._put_aside(file, refusals) if refusals else file.unlink()
        except OSError as error:
            yield InputError(name, f"it was taken in, but cannot be removed from the folder: {plainly(error)}")
        else:
            del self._seen[file]

    def _delivery_of(self, name: str) -> Delivery:
        label = self._delivery.label or (name.split("/")[0] if "/" in name else self.path.name)
        return replace(self._delivery, label=label, received_on=self._delivery.received_on or timezone.localdate())

    def _put_aside(self, file: Path, reasons: list[str]) -> None:
        self.refused.mkdir(parents=True, exist_ok=True)
        stem = os.fsdecode(os.fsencode(file.stem)[:200])  # leaves room for the endings
        names = (f"{stem} ({number}){file.suffix}" if number > 1 else stem + file.suffix for number in count(1))
        target = next(self.refused / name for name in names if not os.path.lexists(self.refused / name))
        target.with_name(f"{target.name}.reason.txt").write_text("\n".join(reasons) + "\n", encoding="utf-8")
        shutil.move(file, target)


def _stamp(file: Path) -> Stamp | None:
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _busy(file: Path) -> str:
    """Why the file cannot be had just now. A share refuses to open one that the scanner holds."""
    try:
        with open(os.open(file, os.O_RDONLY | os.O_NONBLOCK), "rb") as stream:  # noqa: PTH123
            try:
                fcntl.flock(stream, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except OSError as error:  # any other error is a file system without locks
                return "another program has locked the file" if isinstance(error, BlockingIOError) else ""
    except OSError as error:
        return f"the file cannot be read: {plainly(error)}"
    return ""


def _seems_unfinished(file: Path) -> bool:
    if file.suffix.lower() in _UNFINISHED_NAMES:
        return True
    try:
        if not is_zip(file):
            helper().submit(contents_of, Source(file)).result()
    except UnreachableError:
        return True
    except InputError as error:
        return any(word in error.reason for word in ("empty", "cut off", "damaged", "no pages"))
    except GaveUpError:
        pass
    return False


def _open_for_writing() -> set[str]:
    """Those of this machine's processes that Linux lets this user see."""
    files = set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            for link in (process / "fd").iterdir():
                with suppress(OSError):
                    files.update([str(link.readlink())] if link.lstat().st_mode & 0o200 else [])
    return files
