"""Draws on a page what was found of a layout, and lists beneath it what was not."""

import io

from PIL import Image, ImageDraw, ImageFont

from eiq.cli.layout_check.finding import Checked
from eiq.extract.geometry import Box

_FOUND, _NOT_FOUND = (0, 114, 100), (200, 60, 0)
_LINE = 30


def drawn(upright_jpeg: bytes, checked: Checked) -> Image.Image:
    page = Image.open(io.BytesIO(upright_jpeg)).convert("RGB")
    lacking = [each for each in checked.every if not each.boxes and not each.optional]
    notes = [(f"Form {checked.layout.name}. Green: found. Red, with a ?: the print nearest to what was not.", _FOUND)]
    notes += [(f'Not found: {each.sort} "{each.wordings[0]}"', _NOT_FOUND) for each in lacking]
    picture = Image.new("RGB", (page.width, page.height + _LINE * (len(notes) + 1)), "white")
    picture.paste(page)
    draw, small, large = ImageDraw.Draw(picture), ImageFont.load_default(14), ImageFont.load_default(22)

    def mark(box: Box, text: str, colour: tuple[int, int, int]) -> None:
        draw.rectangle(box.grown(3, 3), outline=colour, width=2)
        corner = box.left - 3, box.top - 3
        draw.rectangle(draw.textbbox(corner, f" {text} ", small, "ld"), colour)
        draw.text(corner, f" {text} ", "white", small, "ld")

    for each in checked.every:
        for box in each.boxes:
            mark(box, each.sort, _FOUND)
    for each in lacking:
        if each.nearest:
            mark(each.nearest.box, f"? {each.wordings[0]}", _NOT_FOUND)
    for index, (note, colour) in enumerate(notes):
        draw.text((16, page.height + _LINE * (index + 0.5)), note, colour, large)
    return picture
