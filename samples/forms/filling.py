"""Fills in a form that has been set, by keyboard or by pen, and saves it as a scan or as a born-digital PDF."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from eiq.extract.geometry import Box
from samples.alphabet import polyline
from samples.digital import draw_print
from samples.filer import Filer
from samples.forms.look import Look
from samples.forms.markup import Sample
from samples.forms.setting import set_form
from samples.hands import Hand
from samples.paper import Drawn, Page, Spot, Text
from samples.scanner import Scanner, layers, scanned
from samples.site import Entry

_STROKES = {
    "cross": [[(0.1, 0.1), (0.9, 0.9)], [(0.9, 0.1), (0.1, 0.9)]],
    "tick": [[(0.15, 0.45), (0.42, 0.85), (1.05, -0.1)]],
}


@dataclass
class Filled:
    page: Page
    typed: Page
    """The typed entries, which have a typeface of their own."""

    def image(self, scanner: Scanner, seed: int) -> Image.Image:
        rng, drawn = np.random.default_rng(seed), layers(self.page, scanner)
        drawn["print"] = np.maximum(drawn["print"], layers(self.typed, scanner)["print"])
        image = Image.fromarray(scanned(drawn, scanner, rng, rng.uniform(-1, 1) * scanner.most_skew))
        return image.convert("1") if scanner.mode == "bitonal" else image

    def save_scan(self, stem: Path, scanner: Scanner, seed: int = 0) -> Path:
        image, dpi = self.image(scanner, seed), (scanner.dpi,) * 2
        if scanner.mode == "bitonal":
            image.save(file := stem.with_suffix(".tif"), dpi=dpi, compression="group4")
        else:
            image.save(file := stem.with_suffix(".jpg"), dpi=dpi, quality=scanner.quality)
        return file


def fill(sample: Sample, look: Look, seed: int = 0, hand: Hand | None = None) -> Filled:
    form, look = set_form(sample, look)
    rng = np.random.default_rng(seed)
    filer = Filer(rng, hand or Hand.random(rng))
    filer.height, filer.lift = look.hand_height, rng.uniform(-0.5, 1)
    page, typed = form.page, Page(form.page.size, look.typed_in)
    capitals = rng.random() < 0.7
    for piece, room, anchor, lined in form.entries:
        filer.at = Spot(Entry(written=piece.text), None, room._replace(bottom=room.bottom + 1.8), lined, anchor)
        page.spots.append(filer.at)
        if not piece.text:
            continue
        if piece.signature:
            filer.sign(page, piece.text, room)
        elif look.handwritten:
            room = room.grown(-0.2 * room.width, 0) if piece.kind == "comb" else room
            filer.write(page, (piece.text.upper() if capitals else piece.text).replace("—", "-"), room)
        else:
            x = room.x - look.typed_in.width(piece.text, look.typed_size) / 2 if piece.kind == "comb" else room.left
            typed.texts.append(Text(x, room.bottom, piece.text, look.typed_size))
            width = look.typed_in.width(piece.text, look.typed_size)
            box = Box(x, room.bottom - 0.7 * look.typed_size, x + width, room.bottom)
            page.drawn.append(Drawn("typed", box, piece.text, filer.at))
    filer.at = None
    for box in form.ticks:
        _tick(box, look, page, rng)
    for box in form.rings:
        filer.circle(page, box)
    return Filled(page, typed)


def save_digital(forms: Sequence[Filled], file: Path) -> Path:
    canvas = Canvas(str(file), invariant=True)
    for form in forms:
        canvas.setPageSize(form.page.size)
        draw_print(canvas, form.page)
        draw_print(canvas, form.typed)
        canvas.setLineWidth(0.9)
        for _, points in form.page.pen:
            path = canvas.beginPath()
            for index, (x, y) in enumerate(points.tolist()):
                lifted = index == 0 or np.abs(points[index] - points[index - 1]).max() > 1.5
                (path.moveTo if lifted else path.lineTo)(x, form.page.size[1] - y)
            canvas.drawPath(path)
        canvas.showPage()
    canvas.save()
    return file


def _tick(box: Box, look: Look, page: Page, rng: np.random.Generator) -> None:
    if look.tick == "filled":
        page.rules.append(box.grown(-1.4, -1.4) if rng.random() < 0.5 else box)
    elif look.tick == "letter":
        size = box.height
        page.texts.append(Text(box.x - look.typeface.width("X", size) / 2, box.y + 0.35 * size, "X", size))
    else:
        swell, shake = (rng.uniform(0.9, 1.6), 0.09) if look.handwritten else (1, 0)
        for stroke in _STROKES[look.tick]:
            points = (np.array(stroke) - 0.5 + rng.normal(0, shake, (len(stroke), 2))) * swell * box.height
            page.pen.append(("tick", polyline((points + np.array([box.x, box.y])).astype(np.float32), 0.15)))
