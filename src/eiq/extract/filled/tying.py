"""Ties each of a layout's labels, options and units to one place on the page."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from eiq.extract.filled.claims import Claims
from eiq.extract.filled.face import Face, Token, on_one_line
from eiq.extract.filled.wording import SHORT, Hit, shape
from eiq.extract.geometry import Box
from eiq.extract.readings import PenDoubt
from eiq.layouts.blanks import Blank, Part, Question

_FAR = 30
# By a letter whose two cases differ in shape: "Fin" is no FIN, but "Scc" may be SCC.
_IN_SMALL_LETTERS = re.compile(r".[^A-Z]*[abd-hjkmnqrty][^A-Z]*")


@dataclass(eq=False)
class Place:
    """A question as it stands on the page, with what was entered for it."""

    question: Question
    label: Hit | None = None
    unit: Hit | None = None
    options: dict[str, Hit] = field(default_factory=dict)
    entry: list[Token] = field(default_factory=list)
    chosen: list[tuple[str, Box]] = field(default_factory=list)
    doubts: list[PenDoubt] = field(default_factory=list)

    @property
    def takes_an_entry(self) -> bool:
        return bool(self.label or self.unit) and not self.options and self.question.kind != "tick"


@dataclass(eq=False)
class Band:
    """One copy of a part, and the stretch of the page that it has."""

    part: Part
    top: float = 0
    bottom: float = float("inf")
    places: list[Place] = field(default_factory=list)


@dataclass(eq=False)
class _Want:
    place: Place
    band: Band
    role: str
    """label, unit, or an option's value after a colon."""
    wordings: tuple[str, ...]
    anchor: "_Want | Hit | None" = None
    hit: Hit | None = None

    @property
    def depth(self) -> int:
        return self.anchor.depth + 1 if isinstance(self.anchor, _Want) else int(self.anchor is not None)

    @property
    def beside(self) -> Hit | None:
        """A unit whose label was not found has no place; anything else goes by the nearest anchor that was."""
        if not isinstance(self.anchor, _Want):
            return self.anchor
        return self.anchor.hit or (None if self.role == "unit" else self.anchor.beside)


def bands_of(blank: Blank, claims: Claims) -> tuple[list[Band], list[Hit]]:
    """The bands, and the headings that start them."""
    bands, headings, floor = [], [], -1.0
    for part in blank.parts:
        if not part.heading:
            bands.append(Band(part))
            continue
        own = [hit for hit in claims.of(part.heading) if hit.box.y > floor]
        firsts = [
            hit.box.top - 1.2 * claims.face.height
            for hit in claims.of(part.fields[0].label if part.fields else ())
            if hit.starts
        ]
        firsts = [top for top in firsts if top > floor]
        if part.repeats:
            tops = sorted({hit.box.top for hit in own})
            tops = firsts if len(firsts) > len(tops) else tops
        else:
            own = own[:1]
            tops = [own[0].box.top] if own else firsts[:1]
        bands += [Band(part, top) for top in tops]
        headings += own
        claims.face.taken.update(token for hit in own for token in hit.tokens)
        floor = max(
            [floor, *tops, *(top + 2 * claims.face.height for top in firsts[:1] if not own or top < own[0].box.y + 150)]
        )
    starts = sorted(band.top for band in bands if band.part.heading)
    for band in bands:
        if band.part.heading:
            band.bottom = next((top for top in starts if top > band.top), band.bottom)
    return bands, headings


def tie(bands: list[Band], claims: Claims) -> list[Hit]:
    """Fills in each band's places, and gives the hits that it took."""
    face = claims.face
    wants = [want for band in bands for want in _wants(band, claims)]
    fixed = {token for hit in claims.of(claims.fixed) if len(shape(hit.wording)) > SHORT for token in hit.tokens}
    taken: list[Hit] = []
    # Units come last, when it is known what stands between each and its label.
    for wave in sorted({_wave(want) for want in wants}):
        offers = [
            (cost, index, want, hit)
            for index, want in enumerate(wants)
            if _wave(want) == wave
            for hit in claims.of(want.wordings)
            if want.band.top < hit.box.y < want.band.bottom and (cost := _cost(want, hit, taken, fixed, face)) < _FAR
        ]
        for _, _, want, hit in sorted(offers, key=lambda offer: offer[:2]):
            if want.hit is None and face.taken.isdisjoint(hit.tokens):
                want.hit = hit
                face.taken.update(hit.tokens)
                taken.append(hit)
    for want in wants:
        if want.hit and want.role.startswith(":"):
            want.place.options[want.role[1:]] = want.hit
        elif want.hit:
            setattr(want.place, want.role, want.hit)
    for band in bands:
        for index, place in enumerate(band.places):
            if (
                len(place.options) == 1
                and place.label
                and len(place.question.options) <= 3
                and not _is_boxed(place, face)
            ):
                # This edition has a blank here, and the one "option" is what was typed in it.
                hit = place.options.popitem()[1]
                face.taken.difference_update(hit.tokens)
                taken.remove(hit)
            if value := place.question.describe:
                place.label = next(
                    (each.options.get(value) for each in band.places[index::-1] if each.question.options), None
                )
    return taken


def _is_boxed(place: Place, face: Face) -> bool:
    return any(
        square.touches(hit.box.grown(2 * face.height, 0)) for hit in place.options.values() for square in face.squares
    )


def _wave(want: _Want) -> tuple[bool, int]:
    return want.role == "unit" or (isinstance(want.anchor, _Want) and _wave(want.anchor)[0]), want.depth


def _wants(band: Band, claims: Claims) -> Iterator[_Want]:
    earlier: list[_Want] = []
    for question in band.part.fields:
        place = Place(question)
        band.places.append(place)
        anchor: _Want | Hit | None = next((w for w in reversed(earlier) if set(w.wordings) & set(question.after)), None)
        anchor = anchor or next(iter(claims.of(question.after)), None)
        own = []
        if question.label:
            own.append(anchor := _Want(place, band, "label", question.label, anchor))
        own += [_Want(place, band, f":{value}", wordings, anchor) for value, wordings in question.options.items()]
        if question.unit:
            own.append(_Want(place, band, "unit", question.unit, anchor))
        earlier += own
        yield from own


def _cost(want: _Want, hit: Hit, taken: Iterable[Hit], fixed: set[Token], face: Face) -> float:
    short, anchor, height = len(shape(hit.wording)) <= SHORT, want.beside, face.height
    doubt = len(shape(hit.wording)) + 2.5 - hit.score
    boxed = any(square.touches(hit.box.grown(1.5 * height, 0)) for square in face.squares)
    wants_box = want.role.startswith(":") or want.place.question.kind == "tick"
    if want.role == "unit":
        if anchor is None:
            return doubt if want.anchor is None and not short else _FAR
        return _way(anchor, hit, face) + doubt + _FAR * _is_cut_off(anchor, hit, taken, face)
    marked_out = hit.starts or hit.text.endswith(":") or boxed or (anchor and hit.text.islower())
    if short and not marked_out and not _follows_print(hit, fixed, face):
        doubt += 4 if anchor else _FAR
    if short and hit.wording.isupper() and _IN_SMALL_LETTERS.fullmatch(hit.text) and anchor is None:
        return _FAR
    doubt += 3 * (boxed != wants_box and short) - 0.02 * len(hit.wording) - 0.5 * (hit.wording == want.wordings[0])
    if anchor is None:
        if want.place.question.after and want.place.question.optional and not boxed:
            return _FAR
        return doubt + (hit.head.y / height + hit.head.left / height / 30) / 60
    way = _way(anchor, hit, face)
    return doubt + (
        way
        if short and (want.place.question.optional or not hit.ends or len(hit.text) < 3)
        else _FAR * 0.6 * way / (way + _FAR)
    )


def _follows_print(hit: Hit, fixed: set[Token], face: Face) -> bool:
    before = hit.head._replace(left=hit.head.left - face.height, right=hit.head.left - 1)
    return any(token.box.touches(before) for token in face.taken | fixed)


def _way(anchor: Hit, hit: Hit, face: Face) -> float:
    """How far the eye goes from the anchor to the hit, which should come after it."""
    start, end, height = anchor.tail, hit.head, face.height
    walls = len(face.ruling.walls_between(min(start.x, end.x), max(start.x, end.x), end.y))
    if on_one_line(anchor.box, end) and (end.x > start.x or on_one_line(start, end)):
        return 0.07 * (end.left - start.right) / height + 1.5 * walls if end.x > start.x else 2 * _FAR
    drop = (end.y - start.y) / height
    if drop < 0:
        return 4 - 4 * drop + 2 * walls if end.x > start.x else 2 * _FAR
    floors = len(face.ruling.floors_between(start.y, end.y, end.x))
    aside = max(0, end.left - anchor.box.right) * 0.1 + max(0, anchor.box.left - end.left) * 0.15
    return 1.5 + 1.1 * drop + (aside + end.left / 100) / height + 5 * walls + 1.5 * floors


def _is_cut_off(anchor: Hit, unit: Hit, taken: Iterable[Hit], face: Face) -> bool:
    """Another label comes between, so the unit is that one's."""
    start, end = anchor.tail, unit.head
    if on_one_line(start, end):
        return any(on_one_line(each.head, end) and start.right < each.head.x < end.left for each in taken)
    if end.y - start.y > 7 * face.height:
        return True
    left = max((wall.x for wall in face.ruling.walls_between(0, end.x, end.y)), default=0)
    left = max(left, anchor.box.left - face.height) if end.x > anchor.box.left else left
    return any(
        on_one_line(each.tail, end) and left < each.tail.x < end.left and each.wording.endswith(":") for each in taken
    )
