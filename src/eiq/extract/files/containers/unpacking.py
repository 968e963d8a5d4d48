"""Lays out the files in zips on disk for a while, for readers that store nothing."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from eiq.errors import InputError, plainly
from eiq.extract.files.containers.arrivals import arrivals_in, is_zip


@contextmanager
def unpacked(files: Iterable[Path], password: str | None, errors: list[InputError]) -> Iterator[dict[str, Path]]:
    """Where each file is, by its name. The folder is for this user alone, and goes when the block ends."""
    with TemporaryDirectory(prefix="eiq-") as folder:
        found: dict[str, Path] = {}
        for file in files:
            try:
                if not file.is_file() or not is_zip(file):
                    found[str(file)] = file
                    continue
            except InputError as error:
                errors.append(InputError(file, error.reason))
                continue
            for arrival in arrivals_in(file, str(file), password):
                copy = Path(folder, str(len(found)))
                try:
                    with arrival.open() as stream, copy.open("wb") as target:
                        shutil.copyfileobj(stream, target)
                    found[arrival.name + f" ({len(found)})" * (arrival.name in found)] = copy
                except InputError as error:
                    errors.append(error)
                except OSError as error:
                    errors.append(InputError(arrival.name, f"it cannot be unpacked: {plainly(error)}"))
        yield found
