"""A field may stand on several pages: the company on each, a facility under each of its paths."""

from eiq.layouts.kinds import KINDS
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.results import Field

# These speak of one copy's reading, or of a strike that the writing on another copy explains.
_OF_ONE_COPY = (
    "unsure-print",
    "unsure-writing",
    "differs-from-prior",
    "wrong-kind",
    "unknown-code",
    "near-tie",
    "crossed",
)


def as_one(copies: list[Field]) -> Field:
    """A marked copy counts before an unmarked one. Copies that disagree go to review."""
    if len(copies) == 1:
        return copies[0]
    found = [copy for copy in copies if copy.mark != "missing"] or copies[:1]
    written = [copy for copy in found if copy.written is not None]
    marked = [copy for copy in found if copy.mark not in ("untouched", "stale")]
    rivals, kind = written or marked or found, KINDS[copies[0].kind]
    backing: dict[str, float] = {}
    for copy in rivals:
        backing[kind.comparable(copy.value)] = backing.get(kind.comparable(copy.value), 0) + copy.confidence

    best = max(
        rivals,
        key=lambda copy: (round(backing[kind.comparable(copy.value)], 2), not copy.review, not copy.confidential),
    )
    best.printed = best.printed or next(filter(None, (copy.printed for copy in found)), None)
    best.prior = best.prior or next(filter(None, (copy.prior for copy in found)), None)
    for other in rivals:
        outvoted = not written and backing[kind.comparable(best.value)] > 2 * backing[kind.comparable(other.value)]
        if not outvoted and not kind.same(other.value, best.value):
            hidden = other.confidential and not best.confidential
            gives = "another value" if hidden else other.value or "nothing"
            best.reasons.append(reason("conflict", page=other.page, other=gives))
    shown = [copy for copy in found if best.confidential or not copy.confidential]
    for each in [each for other in shown for each in other.reasons if each.code not in _OF_ONE_COPY]:
        if all(each.code != known.code for known in best.reasons):
            best.reasons.append(each)
    return best
