"""Opens a PDF with PDFium, and with pdfplumber too once a page turns out to have text."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from eiq.extract.files.limits import CUT_OFF, NEEDS_PASSWORD, UnreadableError, check_page_count
from eiq.extract.files.pdf.attachments import attached_to
from eiq.extract.files.pdf.content import POINTS_PER_INCH, read_page
from eiq.extract.files.pdf.text import Character, characters_of
from eiq.extract.files.source_page import SourcePage
from eiq.extract.files.stored import Stored, size_of, stream_of

PAGES_BETWEEN_REOPENINGS = 100  # both libraries keep every stream that they have read
_MOST_PAGES_LISTED_FOR_ONE = 20  # pdfplumber lists every page before it gives any, and one may be all that is wanted
TAIL_BYTES = 65_536
_PADDING_THAT_PDFIUM_TAKES = 512
_DYNAMIC_FORM = (
    "this is a dynamic XFA form, which only Adobe Reader can show; open it there, print it to a PDF, and send that"
)


class PdfFile:
    def __init__(self, file: Stored, password: str | None) -> None:
        self._file = _whole(file)
        self._password = password
        self._open()
        self.page_count = len(self._document)
        try:
            check_page_count(self.page_count)
            if self._document.get_formtype() == raw.FORMTYPE_XFA_FULL:
                raise UnreadableError(_DYNAMIC_FORM)
        except UnreadableError:
            self.close()
            raise

    def page(self, index: int) -> SourcePage:
        if self._pages_read == PAGES_BETWEEN_REOPENINGS:
            self.close()
            self._open()
        self._pages_read += 1
        try:
            with closing(self._document[index]) as page:
                if raw.FPDFPage_CountObjects(page) == 0 and self._should_show_something(index):
                    raise UnreadableError("the page is damaged: its content is missing")
                return read_page(page, lambda: self._characters(index))
        except pdfium.PdfiumError as error:
            raise UnreadableError("the page is damaged and cannot be shown") from error

    def inches(self, index: int) -> tuple[float, float]:
        try:
            width, height = self._document.get_page_size(index)
        except pdfium.PdfiumError as error:
            raise UnreadableError("the page is damaged and cannot be shown") from error
        return width / POINTS_PER_INCH, height / POINTS_PER_INCH

    def attachments(self, most_bytes: int) -> Iterator[tuple[str, bytes]]:
        return attached_to(self._document, most_bytes)

    def close(self) -> None:
        self._open_files.close()

    def _open(self) -> None:
        try:
            self._document = pdfium.PdfDocument(self._file, password=self._password)
        except pdfium.PdfiumError as error:
            raise UnreadableError(self._cause(error.err_code)) from error
        self._open_files = ExitStack()
        self._open_files.callback(self._document.close)
        self._plumbed: Any = None
        self._pages_read = 0
        if self._document.init_forms():
            raw.FPDF_RemoveFormFieldHighlight(self._document.formenv)

    def _cause(self, code: int | None) -> str:
        if code == raw.FPDF_ERR_PASSWORD:
            return "the PDF is encrypted and the password is wrong" if self._password else NEEDS_PASSWORD
        if code == raw.FPDF_ERR_SECURITY:
            return "the PDF is encrypted with a certificate or by rights management"
        if code == raw.FPDF_ERR_SUCCESS:
            return "the file has no pages"
        return "the PDF is damaged and cannot be opened"

    def _plumbed_page(self, index: int) -> Any:
        import pdfplumber  # slow to import, and scans do not need it

        if self._pages_read == 1 and self.page_count > _MOST_PAGES_LISTED_FOR_ONE:
            return self._open_files.enter_context(pdfplumber.open(self._copy_of(index))).pages[0]
        if self._plumbed is None:
            file: Any = self._open_files.enter_context(stream_of(self._file))
            self._plumbed = pdfplumber.open(file, password=self._password)
        if len(self._plumbed.pages) != self.page_count:
            raise UnreadableError("the two PDF libraries count different pages")
        return self._plumbed.pages[index]

    def _copy_of(self, index: int) -> io.BytesIO:
        with pdfium.PdfDocument.new() as alone:
            alone.import_pages(self._document, [index])
            alone.save(copy := io.BytesIO())
        return copy

    def _characters(self, index: int) -> list[Character]:
        try:
            with closing(self._plumbed_page(index)) as page:
                return characters_of(page)
        except Exception:  # pdfminer is stricter than PDFium, and fails in any way; the picture can still be read
            return []

    def _should_show_something(self, index: int) -> bool:
        """PDFium shows a page whose image is lost as blank, and it would pass for a blank back."""
        try:
            streams = self._plumbed_page(index).page_obj.contents
        except Exception:
            return False
        try:
            resolved = (stream.resolve() if hasattr(stream, "resolve") else stream for stream in streams)
            return any(b"Do" in stream.get_data().split() for stream in resolved)  # the operator that paints an image
        except Exception:
            return True


def _whole(file: Stored) -> Stored:
    """Without padding after its end. PDFium rebuilds a cut-off file without its last pages or its latest edits."""
    with stream_of(file) as stream:
        end = size = size_of(file)
        while end:
            start = stream.seek(max(0, end - TAIL_BYTES))
            kept = stream.read(end - start).rstrip(b"\0\x1a\xff \r\n")
            end = start + len(kept)
            if kept:
                break
        start = stream.seek(max(0, end - TAIL_BYTES))
        _, end_marker, rest = stream.read(end - start).rpartition(b"%%EOF")
        if not end_marker or b" obj" in rest:
            raise UnreadableError(CUT_OFF)
        stream.seek(0)
        return stream.read(end) if size - end > _PADDING_THAT_PDFIUM_TAKES else file
