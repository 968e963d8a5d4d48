"""Draws on each page what was found there."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from eiq.errors import InputError, as_text
from eiq.extract.files.containers.unpacking import unpacked
from eiq.extract.files.opening import open_scan
from eiq.extract.ink.preparing.upright import turned
from eiq.extract.workers.jobs import SET_ASIDE
from eiq.reconcile.results import Field, Page, Result

_STANDS, _CHANGED, _DOUBT = (150, 160, 170), (0, 114, 100), (200, 60, 0)
_LEGEND = ((_STANDS, "print stands"), (_CHANGED, "changed"), (_DOUBT, "? to review"))
_BANNER = 44


def save_overlays(result: Result, scans: Sequence[Path], folder: Path, password: str | None = None) -> None:
    """One PNG a page, named by the page's number in the result."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with unpacked(scans, password, []) as found:
            files = {as_text(name): file for name, file in found.items()}
            for page, image in _upright_pages(result.pages, files, password):
                fields = [field for packet in result.packets for field in packet.fields if field.page == page.number]
                _drawn(image, page, fields).save(folder / f"page-{page.number:04}.png", compress_level=3)
    except OSError as error:
        raise InputError(folder, f"the overlays cannot be written: {(error.strerror or str(error)).lower()}") from error


def _upright_pages(
    pages: Sequence[Page], files: dict[str, Path], password: str | None
) -> Iterator[tuple[Page, Image.Image]]:
    for file, own in groupby(pages, key=lambda page: page.file):
        with open_scan(files[file], password) as scan:
            for page in own:
                if any(SET_ASIDE in reason.message for reason in page.reasons):
                    continue  # it would hang or crash this process too
                try:
                    pixels = scan.page(page.page_in_file - 1).image
                except InputError:
                    continue  # reading has already refused this page by name
                yield page, Image.fromarray(turned(pixels, page.rotation, 255)).convert("RGB")


def _drawn(image: Image.Image, page: Page, fields: Sequence[Field]) -> Image.Image:
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(17)
    for field in sorted(fields, key=lambda field: (field.review, field.written is not None)):
        if field.box is None or field.mark == "missing":
            continue
        left, top, right, bottom = (share * size for share, size in zip(field.box, image.size * 2, strict=True))
        colour = _DOUBT if field.review else _STANDS if field.mark == "untouched" else _CHANGED
        draw.rectangle((left - 3, top - 3, right + 3, bottom + 3), outline=colour, width=1 if colour == _STANDS else 2)
        if colour != _STANDS:
            text = "? " * field.review + (field.value[:40] or field.mark)
            draw.rectangle(draw.textbbox((right + 3, top - 5), f" {text} ", font, "rd"), colour)
            draw.text((right + 3, top - 5), f" {text} ", "white", font, "rd")

    framed = Image.new("RGB", (image.width, image.height + _BANNER), "white")
    framed.paste(image, (0, _BANNER))
    draw, font = ImageDraw.Draw(framed), ImageFont.load_default(22)
    about = " ".join(
        [f"Page {page.number}: {', '.join(page.sections) or page.kind}.", *(r.message for r in page.reasons)]
    )
    draw.text((16, 10), about, _DOUBT if page.review else "black", font)
    for index, (colour, meaning) in enumerate(_LEGEND):
        draw.text((image.width - 160 * (len(_LEGEND) - index), 10), meaning, colour, font)
    return framed
