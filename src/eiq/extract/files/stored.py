"""A file's bytes: on disk, or in memory if it came out of another file."""

import io
from pathlib import Path
from typing import BinaryIO

Stored = Path | bytes


def stream_of(file: Stored) -> BinaryIO:
    return io.BytesIO(file) if isinstance(file, bytes) else file.open("rb")


def bytes_of(file: Stored) -> bytes:
    return file if isinstance(file, bytes) else file.read_bytes()


def size_of(file: Stored) -> int:
    return len(file) if isinstance(file, bytes) else file.stat().st_size
