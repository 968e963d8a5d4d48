"""Writes a file so that its name only ever holds a whole one."""

import fcntl
import glob
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from eiq.errors import InputError, plainly


class Draft:
    def __init__(self, path: Path, stream: BinaryIO, target: Path) -> None:
        self.path, self.stream = path, stream
        self.target = target
        """It may be changed until the block ends."""


@contextmanager
def replacing(target: Path, is_private: bool = False) -> Iterator[Draft]:
    """Each writer has a draft of its own. It takes the name if the block ends well."""
    path = target.with_name(f".{target.name[:100]}.{secrets.token_hex(6)}.part")
    try:
        _remove_abandoned(target)
        with open(os.open(path, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o600 if is_private else 0o666), "w+b") as stream:  # noqa: PTH123
            with suppress(OSError):  # a file system without locks
                fcntl.flock(stream, fcntl.LOCK_EX)
            yield (draft := Draft(path, stream, target))
            stream.flush()
            os.fsync(stream.fileno())
            path.replace(draft.target)
        with suppress(OSError):
            folder = os.open(target.parent, os.O_RDONLY)
            os.fsync(folder)
            os.close(folder)
    except OSError as error:
        raise InputError(target, f"cannot be written: {plainly(error)}") from error
    finally:
        with suppress(OSError):
            path.unlink()


def _remove_abandoned(target: Path) -> None:
    """A writer that was killed holds its lock no more. An empty draft may be about to take one."""
    for path in target.parent.glob(f".{glob.escape(target.name[:100])}.{'[0-9a-f]' * 12}.part"):
        with suppress(OSError), path.open("rb") as stream:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if stream.read(1):
                path.unlink()
