"""A packet as one searchable PDF: each page's upright picture, over its words as invisible text.

It is written out here, a page at a time. ReportLab and PDFium hold a whole document in memory, which for a large site
is gigabytes, and give nothing until its last page is done.
"""

import zlib
from collections.abc import Iterator

from PIL import Image
from reportlab.pdfbase.pdfmetrics import stringWidth

from eiq.errors import InputError
from eiq.extract.geometry import DPI
from eiq.extract.readings import PageBox, PageWord
from eiq.workspace.models import Packet, Page, PageText, Value
from eiq.workspace.safekeeping.originals import page_image

_CATALOGUE, _PAGE_LIST, _FONT = 1, 2, 3
_LETTER = (612.0, 792.0)
_CAP_HEIGHT = 0.72


def packet_pdf(packet: Packet, confidential: bool) -> Iterator[bytes]:
    """A page that is withheld, or cannot be shown, is replaced by one that says so."""
    page_ids = list(packet.pages.filter(superseded=False).order_by("position").values_list("pk", flat=True))
    pdf, sheets = _Writer(), []
    yield pdf.raw(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
    yield pdf.object("/Type/Catalog/Pages 2 0 R")
    pdf.keep_place()
    yield pdf.object("/Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding")
    for pk in page_ids:
        page = Page.objects.select_related("file").defer("stored_reading").get(pk=pk)
        if page.confidential and not confidential:
            yield from _notice(pdf, f"Page {page.position} is confidential, and is left out.")
        else:
            try:
                yield from _scan(pdf, page)
            except InputError:
                yield from _notice(pdf, f"Page {page.position} cannot be shown. It is {page}.")
        sheets.append(f"{pdf.count} 0 R")
    yield pdf.object(f"/Type/Pages/Count {len(sheets)}/Kids[{' '.join(sheets)}]", number=_PAGE_LIST)
    yield pdf.object(f"/Title{_string(str(packet))}/Producer(eiq)")
    yield pdf.end()


def _scan(pdf: "_Writer", page: Page) -> Iterator[bytes]:
    file = page_image(page)
    with Image.open(file) as image:
        shape = f"/Width {image.width}/Height {image.height}/ColorSpace/Device{'Gray' if image.mode == 'L' else 'RGB'}"
        width, height = image.width * 72 / DPI, image.height * 72 / DPI
    yield pdf.object(f"/Type/XObject/Subtype/Image{shape}/BitsPerComponent 8/Filter/DCTDecode", file.read_bytes())
    drawing = [f"q {width:.2f} 0 0 {height:.2f} 0 0 cm /Scan Do Q BT 3 Tr"]
    for text, (left, top, right, bottom) in _words(page):
        size = min(max((bottom - top) * height / _CAP_HEIGHT, 4), 14)
        stretch = 100 * max((right - left) * width, 1) / max(stringWidth(text, "Helvetica", size), 1)
        place = f"1 0 0 1 {left * width:.2f} {(1 - bottom) * height:.2f} Tm"
        drawing.append(f"/Text {size:.1f} Tf {stretch:.1f} Tz {place} {_string(text + ' ')} Tj")
    yield from _sheet(pdf, (width, height), "\n".join([*drawing, "ET"]), f"/XObject<</Scan {pdf.count} 0 R>>")


def _words(page: Page) -> list[PageWord]:
    """The print as it was read, and each written or corrected value as it now stands."""
    words = PageText.objects.filter(page=page).values_list("words", flat=True).first() or []
    for value in page.values.filter(role__in=(Value.Role.FIELD, Value.Role.MARK), removed=False).order_by("position"):
        proposal = value.proposal
        if value.value and proposal.box and (proposal.written is not None or value.value != proposal.value):
            if proposal.written is None:  # the print was misread
                words = [(text, box) for text, box in words if not _lies_in(box, proposal.box)]
            words.append((value.value, proposal.box))
    return words


def _lies_in(box: PageBox, area: PageBox) -> bool:
    return area[0] <= (box[0] + box[2]) / 2 <= area[2] and area[1] <= (box[1] + box[3]) / 2 <= area[3]


def _notice(pdf: "_Writer", text: str) -> Iterator[bytes]:
    return _sheet(pdf, _LETTER, f"BT /Text 12 Tf 72 700 Td {_string(text)} Tj ET")


def _sheet(pdf: "_Writer", size: tuple[float, float], drawing: str, images: str = "") -> Iterator[bytes]:
    yield pdf.object("/Filter/FlateDecode", zlib.compress(drawing.encode()))
    yield pdf.object(
        f"/Type/Page/Parent {_PAGE_LIST} 0 R/MediaBox[0 0 {size[0]:.2f} {size[1]:.2f}]/Contents {pdf.count} 0 R"
        f"/Resources<</Font<</Text {_FONT} 0 R>>{images}>>"
    )


def _string(text: str) -> str:
    """In hexadecimal, so that no text can act as PDF."""
    return f"<{text.encode('cp1252', 'replace').hex()}>"


class _Writer:
    """Numbers the objects, and remembers where each begins."""

    def __init__(self) -> None:
        self._offsets: list[int] = []
        self._length = 0

    @property
    def count(self) -> int:
        return len(self._offsets)

    def raw(self, data: bytes) -> bytes:
        self._length += len(data)
        return data

    def keep_place(self) -> int:
        self._offsets.append(0)
        return self.count

    def object(self, entries: str, stream: bytes | None = None, number: int = 0) -> bytes:
        number = number or self.keep_place()
        self._offsets[number - 1] = self._length
        if stream is None:
            return self.raw(f"{number} 0 obj\n<<{entries}>>\nendobj\n".encode())
        head = f"{number} 0 obj\n<<{entries}/Length {len(stream)}>>\nstream\n"
        return self.raw(head.encode() + stream + b"\nendstream\nendobj\n")

    def end(self) -> bytes:
        """The last object is taken to be the document's information."""
        places = "".join(f"{offset:010} 00000 n \n" for offset in self._offsets)
        trailer = f"<</Size {self.count + 1}/Root {_CATALOGUE} 0 R/Info {self.count} 0 R>>"
        table = f"xref\n0 {self.count + 1}\n0000000000 65535 f \n{places}"
        return f"{table}trailer\n{trailer}\nstartxref\n{self._length}\n%%EOF\n".encode()
