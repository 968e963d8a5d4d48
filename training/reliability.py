"""Draws how often values are wrong against how often eiq says that they will be."""

from collections.abc import Iterator, Mapping, Sequence
from math import log10

import numpy as np

_EDGES = (0, 0.003, 0.01, 0.03, 0.1, 0.3, 1)
_LEAST_VALUES = 30
_COLOURS = ("#1f5fa8", "#b4471b", "#2c7a4b", "#6b4aa0")
_LEFT, _TOP, _SIDE = 70, 20, 360
_TICKS = {0.001: "0.1%", 0.01: "1%", 0.1: "10%", 1: "100%"}

Outcomes = Sequence[tuple[float, bool]]
"""The stated chance of an error, and whether there was one."""


def bins(outcomes: Outcomes) -> Iterator[tuple[int, float, float]]:
    """How many values each has, with their stated and their found rate of errors."""
    doubts, wrong = np.array(outcomes, float).T
    at = np.digitize(doubts, _EDGES[1:-1])
    for own in (at == index for index in range(len(_EDGES) - 1)):
        if own.sum() >= _LEAST_VALUES:
            yield int(own.sum()), float(doubts[own].mean()), float(wrong[own].mean())


def _along(chance: float) -> int:
    return round(_SIDE * (1 + log10(max(chance, min(_TICKS))) / (len(_TICKS) - 1)))


def as_svg(sets: Mapping[str, Outcomes]) -> str:
    bottom, parts = _TOP + _SIDE, []
    for chance, label in _TICKS.items():
        x, y = _LEFT + _along(chance), bottom - _along(chance)
        parts.append(f'<path d="M{x} {_TOP}V{bottom}M{_LEFT} {y}h{_SIDE}" stroke="#ddd"/>')
        parts.append(f'<text x="{x}" y="{bottom + 18}" text-anchor="middle">{label}</text>')
        parts.append(f'<text x="{_LEFT - 8}" y="{y + 4}" text-anchor="end">{label}</text>')
    parts.append(f'<path d="M{_LEFT} {bottom}l{_SIDE} -{_SIDE}" stroke="#777" stroke-dasharray="4"/>')
    for index, (name, outcomes) in enumerate(sets.items()):
        points = [(_LEFT + _along(stated), bottom - _along(found)) for _, stated, found in bins(outcomes)]
        line, colour = " ".join(f"{x},{y}" for x, y in points), _COLOURS[index]
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += [f'<circle cx="{x}" cy="{y}" r="4" fill="{colour}"/>' for x, y in points]
        parts.append(f'<text x="{_LEFT + _SIDE + 20}" y="{_TOP + 20 * (index + 1)}" fill="{colour}">{name}</text>')
    middle = _LEFT + _SIDE / 2
    parts.append(f'<text x="{middle}" y="{bottom + 40}" text-anchor="middle">stated chance of an error</text>')
    parts.append(f'<text transform="translate(18 {_TOP + _SIDE / 2})rotate(-90)" text-anchor="middle">wrong</text>')
    frame = '<svg xmlns="http://www.w3.org/2000/svg" width="680" height="432" font-family="sans-serif" font-size="13">'
    return "\n".join([frame, '<rect width="100%" height="100%" fill="#fff"/>', *parts, "</svg>\n"])
