"""Cuts a page into bands, and says which part of the layout each one is."""

from collections.abc import Iterable
from itertools import pairwise

from eiq.extract.fields.placing.wording import SHORT, find_again, shape
from eiq.extract.fields.slots import Band, Hit, Placement
from eiq.layouts.model import Part

_ALIKE_IN_EITHER_CASE = str.maketrans("cosvwxz", "COSVWXZ")
_ENOUGH_WORDING = 9
_NEAR_TIE = 0.9
_TALLEST_LINE = 3.0
_OVER_ITS_LINE = 1.0
"""In heights of a capital: how far above a label its neighbours on the line may stand."""


def cut_into_bands(page: Placement, forced: str) -> None:
    """`forced` names the section of whatever stands under no heading."""
    if page.layout.is_printout:
        find_again(page, tuple(each for part in page.layout.parts for each in part.heading if not page.hits_of([each])))
    page.bands = _running_on(page, forced) if page.layout.is_printout else _in_order(page)
    for band in page.bands:
        if band.heading:
            page.take(band.heading)


def _in_order(page: Placement) -> list[Band]:
    """A blank form has all its parts on the page. One with no heading has the whole of it."""
    bands, floor = [], -1.0
    for part in page.layout.parts:
        if not part.heading:
            bands.append(Band(part))
            continue
        own = [hit for hit in _best_at_each_place(page.hits_of(part.heading)) if hit.box.y > floor]
        labels = page.hits_of(part.fields[0].label if part.fields else ())
        firsts = [top for hit in labels if hit.starts and (top := hit.box.top - _OVER_ITS_LINE * page.height) > floor]
        starts: list[tuple[float, Hit | None]] = [(hit.box.top, hit) for hit in own]
        if len(firsts) > len(own) and (part.repeats or not own):
            starts = [(top, own[index] if index < len(own) else None) for index, top in enumerate(firsts)]
        starts = starts if part.repeats else starts[:1]
        bands += [Band(part, top, heading=hit) for top, hit in starts]
        if not starts and not part.repeats:
            bands.append(Band(part, float("inf")))  # each of its fields will be missed
        floor = max([floor, *(top + 2 * page.height for top in (*(top for top, _ in starts), *firsts[:1]))])
    headed = [band for band in bands if band.part and band.part.heading]
    for band in headed:
        band.bottom = min((other.top for other in headed if other.top > band.top), default=band.bottom)
    return bands


def _best_at_each_place(hits: Iterable[Hit]) -> list[Hit]:
    kept: list[Hit] = []
    for hit in sorted(hits, key=lambda hit: -hit.score):
        if not any(hit.box.touches(other.box) for other in kept):
            kept.append(hit)
    return sorted(kept, key=lambda hit: hit.box.y)


def _running_on(page: Placement, forced: str) -> list[Band]:
    """A printout's sections come in any order, and the first may have begun on the page before."""
    body = {part.name: part for part in page.layout.parts if not part.every_page}
    bands = [Band(None), *_headed(page, body.values())]
    for part in page.layout.parts:
        for top in _fresh_starts(part, page):
            above = max((band for band in bands if band.top <= top + page.height), key=lambda band: band.top)
            own_labels = page.hits_of((each for ask in part.fields for each in ask.label), Band(None, above.top, top))
            if part.every_page or above.part is not part or own_labels:
                bands.append(Band(None if part.every_page else part, top))
    bands.sort(key=lambda band: band.top)
    running_on = body.get(page.end.section)
    for band, following in zip(bands, [*bands[1:], None], strict=True):
        band.bottom = following.top if following else page.sheet.height
        if band.part is None:
            band.part = body.get(forced) or _by_labels(page, band, list(body.values()), running_on)
        running_on = band.part or running_on
    return bands


def _headed(page: Placement, parts: Iterable[Part]) -> list[Band]:
    named = {wording: part for part in reversed(list(parts)) for wording in part.heading}
    hits = [hit for hit in page.hits_of(named) if hit.starts and (hit.ends or _is_continued(hit, page))]
    # A column's heading may be a letter or two from a section's.
    best = [
        hit for hit in hits if not any(other.tokens == hit.tokens and other.score > hit.score for other in page.hits)
    ]
    return [Band(named[hit.wording], hit.box.top, heading=hit) for hit in _best_at_each_place(best)]


def _is_continued(hit: Hit, page: Placement) -> bool:
    return any(token.run == hit.tokens[-1].run and shape(token.text).startswith("CONT") for token in page.tokens)


def _fresh_starts(part: Part, page: Placement) -> list[float]:
    """Where all of the part's starting labels stand on one line."""
    first, *others = [[hit for hit in page.hits_of([each]) if is_a_label(hit)] for each in part.starts_at] or [[]]
    return [
        _top_of_its_line(hit, part, page)
        for hit in first
        if all(any(abs(other.box.y - hit.box.y) < _OVER_ITS_LINE * page.height for other in own) for own in others)
    ]


def _top_of_its_line(start: Hit, part: Part, page: Placement) -> float:
    """The next field's label stands a line higher if its value has more under it than this one's."""
    later = (ask for before, ask in pairwise(part.fields) if start.wording in before.label)
    following = next((ask for ask in later if start.wording not in ask.label), None)
    near = Band(None, start.box.top - _TALLEST_LINE * page.height, start.box.bottom + _TALLEST_LINE * page.height)
    beside = [hit for hit in page.hits_of(following.label if following else (), near) if is_a_label(hit)]
    nearest = min(beside, key=lambda hit: abs(hit.box.y - start.box.y), default=start)
    higher = nearest.box.top - 0.3 * page.height if nearest.box.left > start.box.right else start.box.top
    return min(start.box.top - _OVER_ITS_LINE * page.height, higher)


def is_a_label(hit: Hit) -> bool:
    """As against the same words in a value or a sentence."""
    if hit.text.endswith((":", "?")):
        return True
    if len(shape(hit.wording)) > 2 * SHORT:
        return hit.starts or hit.ends
    start = hit.text[:2].translate(_ALIKE_IN_EITHER_CASE) if hit.wording[:2].isupper() else hit.text[:2]
    is_cased_alike = start.isupper() == hit.wording[:2].isupper() or not start.isalpha()
    return hit.starts and is_cased_alike


def _by_labels(page: Placement, band: Band, parts: list[Part], running_on: Part | None) -> Part | None:
    layout = page.layout
    everywhere = {each for part in layout.parts if part.every_page for own, _ in part.printed for each in own}
    hits = [hit for hit in page.hits_of(layout.wordings, band) if is_a_label(hit)]
    heads = {token for hit in hits if hit.wording in everywhere for token in hit.tokens}
    scores: dict[str, float] = {}
    for hit in hits:
        if heads.isdisjoint(hit.tokens):
            scores[hit.wording] = max(hit.score, scores.get(hit.wording, 0))

    def weight(part: Part) -> float:
        own = {ask.label for ask in part.fields} | {ask.label for table in part.tables for ask in table.columns}
        own |= {names for table in part.tables for names in table.rows.values() if part is running_on}
        return sum(max((scores.get(each, 0) for each in wordings), default=0) for wordings in own)

    weights = [weight(part) for part in parts]
    best = max(weights, default=0)
    tied = [part for part, own in zip(parts, weights, strict=True) if own >= _NEAR_TIE * best]
    if best < _ENOUGH_WORDING or running_on in tied:
        return running_on
    if len(tied) > 1:
        page.problems.append("It starts in the middle of a section, and the page before it is not at hand.")
    return parts[weights.index(best)]
