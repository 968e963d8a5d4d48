"""What is seen on one upright page, and stored. It knows no layout and no prior. Boxes are in pixels."""

import re
import zlib
from dataclasses import dataclass, field, replace
from typing import Literal

from pydantic import ConfigDict, TypeAdapter, with_config

from eiq.extract.geometry import Box
from eiq.extract.readings import PageBox
from eiq.extract.recognition.traces import Trace, between, sureness

CLEAR, STRUCK, WRITTEN_OVER = "-sw"

_LEGIBLE = 0.7
_FIGURE = re.compile(r"[\d.,]*\d[\d.,]*%?")


@dataclass(frozen=True, eq=False)
class Token:
    """A word of print, or what is written between two gaps."""

    kind: Literal["print", "writing", "typed"]
    """Typed is what a PDF editor added. A typewriter's letters are print."""
    text: str
    box: Box
    run: int
    """Tokens that were read as one line share it."""
    edges: tuple[float, ...] = ()
    """Where each character starts, and where the last one ends."""
    traces: tuple[Trace, ...] = ()
    """What each reader saw. A PDF's own text has none, and is exact."""
    pen: str = ""
    """For each character of print that pen has touched: CLEAR, STRUCK or WRITTEN_OVER."""
    point: tuple[float, float] | None = None
    """Where a decimal point may have been lost with the rule, and the chance of that."""
    shapes: bytes = b""
    """How each written figure looks, to compare with the writer's others. See `recognition.shapes`."""

    @property
    def exact(self) -> bool:
        return not self.traces

    @property
    def is_legible(self) -> bool:
        return sureness(self.traces) > _LEGIBLE

    @property
    def is_a_figure(self) -> bool:
        return bool(_FIGURE.fullmatch(self.text))

    def share(self, state: str) -> float:
        return self.pen.count(state) / max(1, len(self.text))

    def part(self, start: int, end: int) -> "Token":
        left, right = self.edges[start], self.edges[end]
        reach = left if start else -1e9, right if end < len(self.text) else 1e9
        return replace(
            self,
            text=self.text[start:end],
            box=self.box._replace(left=left, right=right),
            edges=self.edges[start : end + 1],
            traces=tuple(between(trace, *reach) for trace in self.traces),
            pen=self.pen[start:end],
        )


@dataclass(frozen=True, eq=False)
class Mark:
    """Pen that spells nothing."""

    kind: Literal["strike", "scribble", "dash", "ring", "stroke", "tick", "ditto", "stamp"]
    """A strike lies on print. A scribble or a dash lies on none, or has blotted it out."""
    box: Box
    path: tuple[tuple[int, int], ...] = ()
    """Points on a stroke, in no order."""


@dataclass(frozen=True, eq=False)
class Square:
    """A box or circle that is there to be ticked."""

    box: Box
    marked: float
    """The chance that it is."""


@with_config(ConfigDict(ser_json_bytes="base64", val_json_bytes="base64"))
@dataclass(frozen=True, eq=False)
class Sheet:
    """Stored sheets must open in every later release: add keys with defaults, and change none."""

    width: int
    height: int
    text_height: float
    """Of a printed capital."""
    rotation: float = 0
    """Degrees anticlockwise that made the scan upright."""
    tokens: list[Token] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)
    """Walls, floors, blanks and the edges of dark bands. Folds and streaks are left out."""
    squares: list[Square] = field(default_factory=list)
    covers: list[Box] = field(default_factory=list)
    """Where the page cannot be seen: under a sticky note, or past a jam."""
    blots: list[Box] = field(default_factory=list)
    """Dark bands in which next to nothing could be read."""
    crumbs: list[tuple[int, int, int]] = field(default_factory=list)
    """The second witness: the middle and area of each piece of raw ink that nothing above explains."""
    stamps: list[str] = field(default_factory=list)
    stamped: list[Box] = field(default_factory=list)
    """Where those stamps lie."""
    comments: list[Token] = field(default_factory=list)
    """A PDF editor's, which do not show on the page."""
    models: str = ""
    """Names the networks that saw it."""
    faults: list[str] = field(default_factory=list)
    """Of its file. Each puts the page to review."""

    def on_page(self, box: Box) -> PageBox:
        sizes = (self.width, self.height) * 2
        left, top, right, bottom = (
            round(min(1.0, max(0.0, edge / size)), 4) for edge, size in zip(box, sizes, strict=True)
        )
        return left, top, right, bottom

    def packed(self) -> bytes:
        return zlib.compress(_STORED.dump_json(self, exclude_defaults=True), 3)

    @staticmethod
    def unpacked(stored: bytes) -> "Sheet":
        return _STORED.validate_json(zlib.decompress(stored))


_STORED = TypeAdapter(Sheet)
