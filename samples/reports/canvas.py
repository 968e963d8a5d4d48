"""Lets Chromium lay out boxes that stand for words and blanks, and draws the page from where they came to lie.

The browser is given no text, so a seed means one page whatever fonts it has.
"""

import os
import shutil
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from eiq.extract.geometry import Box, around
from samples.paper import Dotted, Page, Spot, Text
from samples.reports.style import ReportStyle

_BROWSERS_THREAD = ThreadPoolExecutor(1)
"""Playwright allows one use in a thread, and the site's tests have the main one. The browser ends with the process."""
_CAP_HEIGHT = 0.72
_PATTERNS = {"dotted": (2.4, 0.35), "dashed": (4.8, 0.6), "underscores": (5.2, 0.9)}
_MEASURE = """html => {
  document.body.innerHTML = html;
  return [...document.querySelectorAll('[id]')].map(e => {
    const r = e.getBoundingClientRect();
    return [+e.id, r.left, r.top + scrollY, r.right, r.bottom + scrollY];
  });
}"""
_SHEET = """<!doctype html><style>body{margin:0;visibility:hidden}*{box-sizing:border-box}
i,b{display:inline-block}b{white-space:nowrap}
table{border-spacing:0}td{padding:0}</style><body>"""


def chromium() -> str | None:
    return os.environ.get("EIQ_CHROMIUM") or shutil.which("chromium")


@cache
def _tab() -> Any:
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    tab = sync_playwright().start().chromium.launch(executable_path=chromium(), args=quiet).new_page()
    tab.set_content(_SHEET)
    return tab


def _measured(html: str) -> list[list[Any]]:
    return _BROWSERS_THREAD.submit(lambda: _tab().evaluate(_MEASURE, html)).result()


@dataclass(eq=False)
class Element:
    """Something on the page, whose box is known once the browser has set it."""

    html: str = ""
    parts: list["Element"] = field(default_factory=list)
    own: Box | None = None

    @property
    def box(self) -> Box:
        return self.own or around(part.box for part in self.parts)


class Canvas:
    """One long sheet, as wide as a page's print."""

    def __init__(self, style: ReportStyle) -> None:
        self.style, self.page = style, Page(style.page_size, style.typeface)
        self.width = style.page_size[0] - 2 * style.margin
        self._elements: list[tuple[Element, Callable[[Box], None] | None]] = []

    def element(self, tag: str, css: str, inner: str = "", draw: Callable[[Box], None] | None = None) -> Element:
        element = Element(f'<{tag} id={len(self._elements)} style="{css}">{inner}</{tag.split()[0]}>')
        self._elements.append((element, draw))
        return element

    def words(self, text: str, bold: bool = False, scale: float = 1, rise: float = 0, joined: bool = False) -> Element:
        """`joined` leaves no space after the last."""
        size, face = self.style.size * scale, self.style.typeface
        words = text.split()

        def word(own: str, space: bool) -> Element:
            css = f"width:{face.width(own, size, bold)}px;height:{_CAP_HEIGHT * size}px;position:relative;top:{-rise}px"
            return self.element(
                "i",
                f"{css};margin-right:{space * face.width(' ', size)}px",
                draw=lambda box: self.page.texts.append(Text(box.left, box.bottom, own, size, bold, None, rise > 0)),
            )

        parts = [word(own, not joined or index < len(words)) for index, own in enumerate(words, 1)]
        return Element("".join(part.html for part in parts), parts)

    def decorated(self, sides: str = "", fill: str = "", pattern: str = "line") -> Callable[[Box], None]:
        """`sides` has any of the letters l, t, r and b. `fill` is shaded, bar or nothing."""

        def draw(box: Box) -> None:
            half = self.style.rule_width / 2
            edges = {
                "l": box._replace(right=box.left),
                "t": box._replace(bottom=box.top),
                "r": box._replace(left=box.right),
                "b": box._replace(top=box.bottom),
            }
            for line in (edges[side].grown(half, half) for side in sides):
                if pattern in _PATTERNS:
                    period, share = _PATTERNS[pattern]
                    self.page.dotted.append(Dotted(line, period * self.style.size / 8.5, share))
                else:
                    self.page.rules.append(line)
            if fill in ("shaded", "bar"):
                (self.page.shades if fill == "shaded" else self.page.bars).append(box.grown(0.2, 0.2))

        return draw

    def blank(self, width: float, drawn: str = "", css: str = "") -> Element:
        drawn = drawn or self.style.blank_drawn
        is_box = drawn in ("box", "shaded")
        draw = self.decorated({"box": "ltrb", "shaded": "", "none": ""}.get(drawn, "b"), drawn, drawn)
        height = 13 if is_box else 7 + 2 * self.style.padding
        shape = (
            f"width:{width}px;height:{height}px;vertical-align:{-3.5 if is_box else -1.5}px;margin:{is_box * 1}px 2px"
        )
        return self.element("i", f"{shape};{css}", draw=draw)

    def set(self, html: str) -> bool:
        """Gives every element its box, and draws it. False if something is too wide for the page."""
        size, margin = self.style.size, self.style.margin
        sheet = f"margin-left:{margin}px;width:{self.width}px;font-size:{size}px;line-height:{self.style.leading}"
        for index, *edges in _measured(f'<div style="{sheet}">{html}</div>'):
            element, draw = self._elements[index]
            element.own = Box(*edges)
            if draw:
                draw(element.own)
        return all(not each.own or each.own.right < self.width + margin + 8 for each, _ in self._elements)

    def copy(self, top: float, bottom: float, page: Page, down: float) -> None:
        """Puts what lies between two heights onto a page, moved down."""

        def clipped(box: Box) -> Box | None:
            if box.height < 3:
                return box.shifted(0, down) if top - 0.7 < box.y < bottom + 0.7 else None
            part = box._replace(top=max(box.top, top), bottom=min(box.bottom, bottom))
            return part.shifted(0, down) if part.height > 1.5 else None

        long = self.page
        page.texts += [replace(t, baseline=t.baseline + down) for t in long.texts if top < t.baseline - 2 <= bottom]
        page.dotted += [each._replace(line=line) for each in long.dotted if (line := clipped(each.line))]
        page.boxes += [(box.shifted(0, down), is_round) for box, is_round in long.boxes if top < box.y <= bottom]
        for name in ("rules", "shades", "bars"):
            getattr(page, name).extend(filter(None, map(clipped, getattr(long, name))))


def moved(spot: Spot, down: float, label_down: float) -> Spot:
    label, unit, row = spot.anchor
    anchor = spot.anchor._replace(
        label=label and label.shifted(0, label_down), unit=unit and unit.shifted(0, down), row=row and row + down
    )
    return replace(
        spot, printed=spot.printed and spot.printed.shifted(0, down), room=spot.room.shifted(0, down), anchor=anchor
    )
