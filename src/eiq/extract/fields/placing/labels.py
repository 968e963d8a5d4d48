"""Ties each of a layout's labels, options and units to one place on the page, and makes their slots."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from eiq.extract.fields.placing.bands import is_a_label
from eiq.extract.fields.placing.wording import SHORT, find_again, shape
from eiq.extract.fields.slots import Band, Hit, Placement, Row, Slot, on_one_line
from eiq.extract.geometry import Box, around
from eiq.layouts.model import Ask, Part, Wordings

_FAR = 30
"""The cost at which a hit cannot be the one."""
_DEEPEST = 7
"""In heights of a capital: how far below its label a value or a unit may stand."""
# By a letter whose two cases differ in shape: "Fin" is no FIN, but "Scc" may be SCC.
_IN_SMALL_LETTERS = re.compile(r".[^A-Z]*[abd-hjkmnqrty][^A-Z]*")


@dataclass(eq=False)
class Want:
    ask: Ask
    band: Band
    part: Part
    role: str
    """label, unit, or an option's value after a colon."""
    wordings: Wordings
    anchor: "Want | Hit | None" = None
    hit: Hit | None = None

    @property
    def wave(self) -> tuple[bool, int]:
        """Each is tied after what it goes by, and units last, when it is known what stands before them."""
        if not isinstance(self.anchor, Want):
            return self.role == "unit", int(self.anchor is not None)
        follows_a_unit, depth = self.anchor.wave
        return follows_a_unit or self.role == "unit", depth + 1

    @property
    def beside(self) -> Hit | None:
        """A unit whose label was not found has no place; anything else goes by the nearest anchor that was."""
        if not isinstance(self.anchor, Want):
            return self.anchor
        return self.anchor.hit or (None if self.role == "unit" else self.anchor.beside)


def tie_labels(page: Placement) -> list[Want]:
    running = [part for part in page.layout.parts if part.every_page]
    wants: list[Want] = []
    for band in page.bands:
        own = [band.part] if band.part else []
        # Where both have a label, it is the section's under its heading, and the page's otherwise.
        for part in [*own, *running] if band.heading else [*running, *own]:
            wants += _wants(part, band, page)
    _tie(wants, page)
    begun = {(want.band, want.part) for want in wants if want.hit}
    lost = [want for want in wants if not want.hit and not want.ask.optional and (want.band, want.part) in begun]
    found = {want.wordings for want in wants if want.hit and want.part.every_page}
    if lost := [want for want in lost if want.wordings not in found and want.role != "unit"]:
        find_again(page, tuple(sorted({each for want in lost for each in want.wordings})))
        _tie([want for want in wants if not want.hit], page)
    _keep_twins_in_order(wants)
    return wants


def _keep_twins_in_order(wants: list[Want]) -> None:
    """Where one label is another with a word before it, and that word is not to be read, the layout's order decides."""
    for first, second in combinations((want for want in wants if want.role == "label" and want.hit), 2):
        if first.band is second.band and first.hit and second.hit and second.hit.box.bottom < first.hit.box.top:
            shorter, longer = sorted((first.hit, second.hit), key=lambda hit: len(hit.wording))
            is_a_twin = shape(longer.wording).endswith(shape(shorter.wording)) and longer.wording != shorter.wording
            if is_a_twin and abs(len(shape(longer.text)) - len(shape(shorter.text))) < 2:
                first.hit, second.hit = second.hit, first.hit


def _wants(part: Part, band: Band, page: Placement) -> Iterator[Want]:
    earlier: list[Want] = []
    for ask in part.fields:
        anchor: Want | Hit | None = next((w for w in reversed(earlier) if set(w.wordings) & set(ask.after)), None)
        anchor = anchor or min(
            (hit for hit in page.hits if hit.wording in ask.after), key=lambda hit: hit.box.y < band.top, default=None
        )
        own = []
        if ask.label and not (ask.at == "star" and any(want.wordings == ask.label for want in earlier)):
            own.append(anchor := Want(ask, band, part, "label", ask.label, anchor))
        own += [Want(ask, band, part, f":{value}", wordings, anchor) for value, wordings in ask.options.items()]
        if ask.unit:
            own.append(Want(ask, band, part, "unit", ask.unit, anchor))
        earlier += own
        yield from own


def _tie(wants: list[Want], page: Placement) -> None:
    for wave in sorted({want.wave for want in wants}):
        offers = [
            (cost, index, want, hit)
            for index, want in enumerate(wants)
            if want.wave == wave
            for hit in page.hits_of(want.wordings, want.band)
            if (cost := _cost(want, hit, page)) < _FAR
        ]
        for _, _, want, hit in sorted(offers, key=lambda offer: offer[:2]):
            if want.hit is None and page.taken.isdisjoint(hit.tokens):
                want.hit = hit
                page.take(hit)


def _is_boxed(hit: Hit, page: Placement) -> bool:
    near = hit.box.grown(1.6 * page.height, 0)
    return any(square.box.touches(near) for square in page.sheet.squares)


def _cost(want: Want, hit: Hit, page: Placement) -> float:
    ask, anchor, is_short = want.ask, want.beside, len(shape(hit.wording)) <= SHORT
    doubt = len(shape(hit.wording)) + 2.5 - hit.score
    if want.role == "unit":
        if anchor is None:
            return doubt if want.anchor is None and not is_short else _FAR
        return _way(anchor, hit, page) + doubt + _FAR * _is_cut_off(anchor, hit, page)
    boxed, wants_a_box = _is_boxed(hit, page), want.role != "label" or ask.kind == "tick" or ask.boxed
    if page.layout.is_printout:
        lacks_its_colon = want.part.every_page and hit.wording.endswith(":") and not hit.text.endswith(":")
        is_a_heading = lacks_its_colon and not hit.ends and not _is_before_capitals(hit, page)
        if is_a_heading or not (is_a_label(hit) or boxed or hit.wording.islower()):
            return _FAR
        return (
            doubt
            + (hit.head.y - want.band.top) / page.sheet.height / 20
            - 0.3 * (hit.wording.endswith(":") == hit.text.endswith(":"))
        )
    stands_out = hit.starts or hit.text.endswith(":") or boxed or (anchor and hit.text.islower())
    if is_short and not stands_out and not _follows_print(hit, page):
        doubt += 4 if anchor else _FAR
    if is_short and hit.wording.isupper() and _IN_SMALL_LETTERS.fullmatch(hit.text) and anchor is None:
        return _FAR
    doubt += (
        (3 if is_short else 1) * (boxed != wants_a_box)
        - 0.02 * len(hit.wording)
        - 0.5 * (hit.wording == want.wordings[0])
    )
    if anchor is None:
        return (
            _FAR
            if ask.after and ask.optional and not boxed
            else doubt + (hit.head.y + hit.head.left / 30) / page.height / 60
        )
    way = _way(anchor, hit, page)
    must_be_near = is_short and (ask.optional or not hit.ends or len(hit.text) < 3)
    return doubt + (way if must_be_near else 0.6 * _FAR * way / (way + _FAR))


def _is_before_capitals(hit: Hit, page: Placement) -> bool:
    """A sentence goes on in small letters, and a heading in capitals has the label's word in capitals too."""
    last = hit.tokens[-1]
    after = (token for token in page.tokens if token.box.left > last.box.x and on_one_line(token.box, last.box))
    following = min(after, key=lambda token: token.box.left, default=last)
    return hit.text.isupper() == hit.wording.isupper() and following.text.isupper()


def _follows_print(hit: Hit, page: Placement) -> bool:
    before = hit.head._replace(left=hit.head.left - page.height, right=hit.head.left - 1)
    fixed = (other for other in page.hits if other.wording in page.layout.fixed and len(other.text) > SHORT)
    return any(other.tail.touches(before) for other in (*page.own_print, *fixed))


def _way(anchor: Hit, hit: Hit, page: Placement) -> float:
    """How far the eye goes from the anchor to the hit, which should come after it."""
    start, end, height = anchor.tail, hit.head, page.height
    walls = len(page.ruling.walls(min(start.x, end.x), max(start.x, end.x), end.y))
    if on_one_line(anchor.box, end) and (end.x > start.x or on_one_line(start, end)):
        return 0.07 * (end.left - start.right) / height + 1.5 * min(walls, 3) if end.x > start.x else 2 * _FAR
    drop = (end.y - start.y) / height
    if drop < 0:
        return 4 - 4 * drop + 2 * walls if end.x > start.x else 2 * _FAR
    floors = len(page.ruling.floors(start.y, end.y, end.x))
    aside = max(0, end.left - anchor.box.right) * 0.1 + max(0, anchor.box.left - end.left) * 0.15
    return 1.5 + 1.1 * drop + (aside + end.left / 100) / height + 4 * min(walls, 3) + 1.5 * floors


def _is_cut_off(anchor: Hit, unit: Hit, page: Placement) -> bool:
    """Another label comes between, so the unit is that one's."""
    start, end = anchor.tail, unit.head
    labels = [each for each in page.own_print if each.wording not in page.layout.fixed]
    if on_one_line(start, end):
        return any(on_one_line(each.head, end) and start.right < each.head.x < end.left for each in labels)
    if end.y - start.y > _DEEPEST * page.height:
        return True
    left = max(page.ruling.walls(0, end.x, end.y), default=0)
    left = max(left, anchor.box.left - page.height) if end.x > anchor.box.left else left
    return any(
        on_one_line(each.tail, end) and left < each.tail.x < end.left and each.wording.endswith(":") for each in labels
    )


def make_slots(page: Placement, wants: list[Want]) -> None:
    """Every field of a band's own part gets a slot, found or not. All the form's own print must have been taken."""
    lines = [Box(*box) for hit in page.own_print for box in (hit.head, hit.tail) if hit.wording[0] != "("]
    for band in page.bands:
        for part in dict.fromkeys(want.part for want in wants if want.band is band):
            own = [want for want in wants if want.band is band and want.part is part]
            slots = _slots(part, band, own, lines, page)
            is_there = any(want.hit for want in own) or band.heading or not page.layout.is_printout
            if slots and is_there:
                band.rows.insert(sum(row.grid is None for row in band.rows), Row(part, slots))
        if band.part and band.part.given and not band.part.fields:
            band.rows.insert(0, Row(band.part, []))


def _slots(part: Part, band: Band, wants: list[Want], lines: list[Box], page: Placement) -> list[Slot]:
    slots: list[Slot] = []
    for ask in part.fields:
        hits = {
            want.role: want.hit
            for want in wants
            if want.hit and (want.ask is ask or (ask.at == "star" and want.wordings == ask.label))
        }
        label, unit = hits.pop("label", None), hits.pop("unit", None)
        options = {role[1:]: hit for role, hit in hits.items()}
        if (
            label
            and len(options) == 1
            and len(ask.options) <= 3
            and not any(_is_boxed(hit, page) for hit in options.values())
        ):
            # This edition has a blank here, and the one "option" is what was typed in it.
            page.taken.difference_update((typed := options.popitem()[1]).tokens)
            page.own_print.remove(typed)
        if ask.describe:
            label = next((slot.options.get(ask.describe) for slot in reversed(slots) if slot.ask.options), None)
        if label and (ask.boxed or ask.kind == "tick"):
            options = {} if ask.boxed else {"Y": label}
        found = label or unit
        if found:
            slots.append(_slot(ask, label, unit, found, lines, page))
            slots[-1].options = options
        elif options:
            slots.append(Slot(ask, around(hit.box for hit in options.values()), options=options))
        elif ask.name and not (ask.optional or part.every_page or ask.describe or ask.at == "star"):
            whole = Box(0, min(band.top, page.sheet.height), page.sheet.width, min(band.bottom, page.sheet.height))
            slots.append(Slot(ask, whole, doubts=["not-found"]))
    return slots


def _slot(ask: Ask, label: Hit | None, unit: Hit | None, found: Hit, lines: list[Box], page: Placement) -> Slot:
    own, height = found.tail, page.height
    level = [box for box in lines if on_one_line(box, own)]
    before = max((box for box in level if box.x < own.left), key=lambda box: box.right, default=None)
    after = min((box for box in level if box.x > own.right), key=lambda box: box.left, default=None)
    if label:
        left, right = label.box.left, after.left if after else page.sheet.width
    else:
        left, right = before.right if before else own.left - 2 * _DEEPEST * height, own.left
    under = (box.top for box in lines if box.top > own.bottom and min(box.right, right - height) > max(box.left, left))
    reach = Box(left, own.top, right, min([own.bottom + _DEEPEST * height, *under]))
    slot = Slot(
        ask, reach, label.tail if label else None, unit.head if unit else None, (before, after), found.tokens[-1].run
    )
    if ask.at == "star":
        signs = [
            token for token in page.tokens if on_one_line(token.box, own) and 0 < own.left - token.box.x < 1.5 * height
        ]
        signs = [token for token in signs if not shape(token.text)]
        page.taken.update(signs)
        slot.chosen = [("Y" if signs or not found.text[0].isalnum() else "N", found.box)]
    return slot
