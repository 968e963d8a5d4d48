"""Knows a file's format by its content, and opens it with the files that are attached to it."""

import io
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Protocol

from eiq.errors import InputError
from eiq.extract.files import limits
from eiq.extract.files.containers import mail
from eiq.extract.files.containers.arrivals import Arrival, unzipped
from eiq.extract.files.containers.zips import Allowance
from eiq.extract.files.images import HEIF_BRANDS, SingleImage
from eiq.extract.files.limits import UnreadableError
from eiq.extract.files.pdf.document import PdfFile
from eiq.extract.files.source_page import SourcePage
from eiq.extract.files.stored import Stored, bytes_of, size_of, stream_of
from eiq.extract.files.tiffs import TiffFile

OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or an Office document",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"GIF8": "a GIF image",
    b"WEBP": "a WebP image",
}
_HEAD_BYTES = 16_384  # mail servers put many lines before an e-mail's own
_BEFORE_A_PDF = 1024  # and gateways a few before a PDF


class Reader(Protocol):
    page_count: int

    def page(self, index: int) -> SourcePage: ...

    def inches(self, index: int) -> tuple[float, float]:
        """The size that the page claims, without decoding it."""

    def close(self) -> None: ...


class Parts:
    """A file's own pages come first, then those of each attachment."""

    def __init__(self, file: Stored, password: str | None, sheets_wanted: int | None = None) -> None:
        """If the file itself has the `sheets_wanted`, its attachments are not looked for."""
        self._sheets_wanted = sheets_wanted
        self.readers: list[Reader] = []
        self.unopened: list[tuple[str, str]] = []
        """The name of each attachment that gave no pages, and why."""
        self._password = password
        self._allowance = Allowance(limits.MAX_ATTACHED_BYTES, limits.MAX_ATTACHED_FILES)
        with ExitStack() as self._open_files:
            self._add(file, "", 0)
            if not self.readers:
                causes = [f"{name}: {cause}" for name, cause in self.unopened[:3]]
                raise UnreadableError("; ".join(["it has no attachment that can be read", *causes]))
            limits.check_page_count(sum(reader.page_count for reader in self.readers))
            self._open_files = self._open_files.pop_all()

    def close(self) -> None:
        self._open_files.close()

    def _add(self, file: Stored, within: str, depth: int) -> None:
        with stream_of(file) as stream:
            head = stream.read(_HEAD_BYTES)
        attached: Iterable[tuple[str, bytes]] = ()
        if mail.is_mail(head) and b"%PDF-" not in head[:_BEFORE_A_PDF]:
            if size_of(file) > limits.MAX_ATTACHED_BYTES:
                raise UnreadableError(limits.TOO_MUCH_ATTACHED)
            attached = mail.attachments(bytes_of(file))
        else:
            reader = _reader_for(file, head, self._password)
            self._open_files.callback(reader.close)
            self.readers.append(reader)
            has_enough = not depth and self._sheets_wanted is not None and self._sheets_wanted <= reader.page_count
            if isinstance(reader, PdfFile) and not has_enough:
                attached = reader.attachments(self._allowance.size)
        for arrival in self._unzipped(attached, within):
            try:
                if depth == limits.MAX_DEPTH:
                    raise UnreadableError(limits.TOO_DEEP)
                with arrival.open() as inner:
                    data = inner.read()
                limits.check_file_size(len(data))
                self._add(data, f"{arrival.name}/", depth + 1)
            except (InputError, UnreadableError) as error:
                self.unopened.append((arrival.name, error.reason if isinstance(error, InputError) else str(error)))

    def _unzipped(self, attached: Iterable[tuple[str, bytes]], within: str) -> Iterator[Arrival]:
        try:
            for name, data in attached:
                self._allowance.size -= len(data)
                self._allowance.files -= 1
                if min(self._allowance.size, self._allowance.files) < 0:
                    raise UnreadableError(limits.TOO_MUCH_ATTACHED)
                yield from unzipped(Arrival(within + name, partial(io.BytesIO, data)), self._password, self._allowance)
        except UnreadableError as error:
            self.unopened.append((f"{within}further attachments", str(error)))


def _reader_for(file: Stored, head: bytes, password: str | None) -> Reader:
    if head.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        return TiffFile(file)
    if head.startswith(b"\x89PNG"):
        return SingleImage(file, "PNG")
    if head.startswith(b"\xff\xd8\xff"):
        return SingleImage(file, "JPEG")
    if head[4:12] in HEIF_BRANDS:
        return SingleImage(file, "HEIC")
    for signature, name in OTHER_FORMATS.items():
        if signature in head[:12]:
            raise UnreadableError(f"this is {name}, not a PDF, TIFF, PNG or JPEG")
    if b"%PDF-" in head[:_BEFORE_A_PDF]:
        return PdfFile(file, password)
    raise UnreadableError("this is not a PDF, TIFF, PNG or JPEG")
