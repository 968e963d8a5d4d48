"""The files that a PDF holds: a portfolio's, those in its list of attachments, and those pinned to a page."""

import ctypes
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from eiq.extract.files.limits import TOO_MUCH_ATTACHED, UnreadableError

_SETTINGS = (".joboptions",)
"""Adobe's PDF printer attaches its own."""
_MOST_PAGES_SEARCHED = 1000
"""For pinned files, since each page must be loaded."""


def attached_to(document: Any, most_bytes: int) -> Iterator[tuple[str, bytes]]:
    seen = set()
    for attachment in _attachments(document):
        size = ctypes.c_ulong()
        raw.FPDFAttachment_GetFile(attachment, None, 0, size)
        if size.value > most_bytes:
            raise UnreadableError(TOO_MUCH_ATTACHED)
        name, data = attachment.get_name() or "attachment", b""
        with suppress(pdfium.PdfiumError):  # it is then refused by name, as empty
            data = bytes(attachment.get_data())
        if (key := (name, hash(data))) not in seen and not name.endswith(_SETTINGS):
            seen.add(key)
            yield name, data


def _attachments(document: Any) -> Iterator[Any]:
    for index in range(document.count_attachments()):
        with suppress(pdfium.PdfiumError):
            yield document.get_attachment(index)
    for index in range(min(len(document), _MOST_PAGES_SEARCHED)):
        with suppress(pdfium.PdfiumError), closing(document[index]) as page:
            for at in range(raw.FPDFPage_GetAnnotCount(page)):
                annotation = raw.FPDFPage_GetAnnot(page, at)
                if pinned := raw.FPDFAnnot_GetFileAttachment(annotation):
                    yield pdfium.PdfAttachment(pinned, document)
                raw.FPDFPage_CloseAnnot(annotation)
