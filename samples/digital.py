"""A packet that never was paper: the printout as a PDF, marked up in a PDF editor."""

import random
from pathlib import Path

from reportlab.pdfgen.canvas import Canvas

from eiq.extract.geometry import Box
from samples.paper import Page, Style
from samples.pdf_edits import add_free_text, add_strike_out, add_text_field
from samples.printout import print_eiq
from samples.site import Site


def save_digital(site: Site, style: Style, file: Path, form_fields: bool = False) -> list[Page]:
    """New values are typed as notes on the page or, with `form_fields`, into fields."""
    pages = print_eiq(site, style, random.Random(0))
    canvas = Canvas(str(file), style.page_size, invariant=True)
    for page in pages:
        draw_print(canvas, page)
        for spot in page.spots:
            entry = spot.entry
            if spot.printed and entry.mark in ("struck", "rewritten", "crossed", "replaced"):
                add_strike_out(canvas, rectangle(spot.printed.grown(0, 1.5), page))
            if text := "--" if entry.mark == "dash" else entry.written:
                room = spot.room._replace(
                    top=spot.room.bottom - 11, right=max(spot.room.right, spot.room.left + 5.5 * len(text))
                )
                (add_text_field if form_fields else add_free_text)(canvas, rectangle(room, page), text)
        canvas.showPage()
    canvas.save()
    return pages


def rectangle(box: Box, page: Page) -> tuple[float, float, float, float]:
    return box.left, page.size[1] - box.bottom, box.right, page.size[1] - box.top


def draw_print(canvas: Canvas, page: Page) -> None:
    for shade, boxes in ((0.88, page.shades), (0, page.rules)):
        canvas.setFillGray(shade)
        for box in boxes:
            canvas.rect(box.left, page.size[1] - box.bottom, box.width, box.height, stroke=0, fill=1)
    for text in page.texts:
        canvas.setFont(page.typeface.pdf_names[text.bold], text.size)
        canvas.drawString(text.x, page.size[1] - text.baseline, text.text)
