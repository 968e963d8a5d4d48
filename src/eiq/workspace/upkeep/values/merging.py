"""Brings a packet's stored values up to date with a fresh reconciling, without undoing a reviewer's decision."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from eiq.layouts.kinds import KINDS
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.records import Key
from eiq.reconcile.results import Alternative, Field
from eiq.workspace.models import Page, Value
from eiq.workspace.upkeep.values.corrections import same_spot

_DECIDED_ON = (*Key._fields, "page_id", "value", "removed", "keyed_in", "decided_by")
_UPDATED = (
    *_DECIDED_ON, "position", "stored_proposal", "is_doubt", "is_changed", "confidential", "tier", "reason", "lot",
    "sign", "is_confirmed",
)  # fmt: skip
# No reading gives these reasons, so they are kept for as long as the value is in doubt.
_SECOND_THOUGHTS = ("revised", "read-since", "key-in", "mark-beside", "repaired")


def differs_from_last_year(value: Value, proposal: Field) -> bool:
    if value.role != Value.Role.FIELD:
        return False
    if value.removed or (proposal.mark == "replaced" and not value.value):
        return bool(proposal.prior)
    if not value.value:  # a blank that is left blank changes nothing
        return bool(value.decided_by and proposal.value and proposal.prior)
    return not KINDS[proposal.kind].same(value.value, proposal.prior or "")


def can_be_checked_blind(proposal: Field) -> bool:
    """There is a spot to show, and it says what the value is."""
    return bool(proposal.box) and proposal.mark not in ("missing", "replaced", "stray")


def propose(value: Value, proposal: Field) -> None:
    if value.is_confirmed and not value.decided_by:
        return _hold_to(value, proposal)
    value.proposal = proposal
    if not value.decided_by:
        value.value, value.is_doubt = proposal.value, proposal.review and not value.removed
    value.is_changed = differs_from_last_year(value, proposal)
    return None


def _hold_to(value: Value, proposal: Field) -> None:
    """What was confirmed stays. If the packet now suggests something else, a person is asked."""
    proposal.reasons = [each for each in proposal.reasons if each.code != "was-confirmed"]
    if not KINDS[proposal.kind].same(proposal.value, value.value):
        offers = [Alternative(value=each, probability=0.5) for each in (value.value, proposal.value)]
        doubt = reason("was-confirmed", offers, confirmed=value.value or "nothing", read=proposal.value or "nothing")
        proposal.reasons.insert(0, doubt)
    value.proposal = proposal
    value.is_doubt = proposal.review and not value.removed
    value.is_changed = differs_from_last_year(value, proposal)


@dataclass
class Merge:
    """Made in memory, and then written in steps, so that a large packet does not hold up other writers."""

    values: list[Value]
    gone: list[Value] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._as_stored = {value.pk: _state(value) for value in self.values}

    def take(self, fresh: list[Value], pages: Iterable[Page]) -> None:
        stored, self.values = self.values, []
        for new, old in sorted(_paired(fresh, stored), key=lambda pair: pair[0].position):
            if old:
                _update(old, new)
            self.values.append(old or new)
        kept, proposed = {value.pk for value in self.values}, {(new.role, new.key) for new in fresh}
        page_ids = {page.pk for page in pages}
        for old in (old for old in stored if old.pk not in kept):
            # What a reviewer gave stays although no reading proposes it, as long as its page does.
            stays = (
                (old.decided_by or old.keyed_in or old.is_confirmed)
                and old.page_id in page_ids
                and (old.role, old.key) not in proposed
            )
            (self.values if stays else self.gone).append(old)

    def steps(self) -> Iterator[Callable[[], bool]]:
        """Each writes a part, and says whether it could: a value that a reviewer has changed since is left alone."""
        created = [value for value in self.values if value.pk is None]
        updated = [value for value in self.values if value.pk and _state(value) != self._as_stored[value.pk]]
        for write, values, size in ((_delete, self.gone, 100), (self._rewrite, updated, 200), (_create, created, 1000)):
            yield from (partial(write, values[start : start + size]) for start in range(0, len(values), size))

    def _rewrite(self, values: list[Value]) -> bool:
        written = 0
        for value in values:
            now, before = _state(value), self._as_stored[value.pk]
            changed = {name: state for name, state in now.items() if state != before[name]}
            # A new confidence is no reason to refuse the decision of someone who has the value on screen.
            revision = value.revision + (not changed.keys().isdisjoint(_DECIDED_ON))
            written += Value.objects.filter(pk=value.pk, revision=value.revision).update(**changed, revision=revision)
        return written == len(values)


def _state(value: Value) -> dict[str, Any]:
    return {name: getattr(value, name) for name in _UPDATED}


def _create(values: list[Value]) -> bool:
    Value.objects.bulk_create(values)
    return True


def _delete(values: list[Value]) -> bool:
    now = set(Value.objects.filter(pk__in=[value.pk for value in values]).values_list("pk", "revision"))
    untouched = [value.pk for value in values if (value.pk, value.revision) in now]
    Value.objects.filter(pk__in=untouched).delete()
    return len(untouched) == len(values)


def _paired(fresh: list[Value], stored: list[Value]) -> Iterator[tuple[Value, Value | None]]:
    by_key = {(old.role, old.key): old for old in sorted(stored, key=lambda old: bool(old.decided_by))}
    # Last year's row is missed once its print goes by another name. The decisions on that print go with the print.
    on_paper = [new for new in fresh if not _is_missed(new)]
    pairs = [(new, by_key.pop((new.role, new.key), None)) for new in on_paper]
    # A row or path may be read under another name this time. A decision stays with its spot on the page.
    renamed = defaultdict(list)
    for each in by_key.values():
        if (each.decided_by or each.is_confirmed) and each.stored_proposal.get("box"):
            renamed[each.page_id, each.role, each.field].append(each)
    for new, old in pairs:
        rivals = renamed[new.page_id, new.role, new.field]
        here = next(
            (each for each in rivals if same_spot(each.stored_proposal["box"], new.stored_proposal.get("box"))), None
        )
        if here and not (old and old.decided_by and old.stored_proposal.get("mark") != "missing"):
            rivals.remove(here)
            del by_key[here.role, here.key]
            yield new, here
        else:
            yield new, old
    yield from ((new, by_key.get((new.role, new.key))) for new in fresh if _is_missed(new))


def _is_missed(value: Value) -> bool:
    return value.stored_proposal.get("mark") == "missing" and not value.stored_proposal.get("box")


def _update(old: Value, new: Value) -> None:
    earlier, proposal = old.proposal, new.proposal
    if old.keyed_in and proposal.mark == "missing":
        return
    if old.is_doubt:
        proposal.reasons = [each for each in earlier.reasons if each.code in _SECOND_THOUGHTS] + proposal.reasons
    elif old.decided_by:
        _ask_again(old, new, earlier, proposal)
    old.is_confirmed &= new.page_id == old.page_id  # its own page has been revised
    old.record, old.fin, old.epn, old.cin, old.item, old.field = new.key
    old.page, old.position, old.keyed_in, old.confidential = new.page, new.position, False, new.confidential
    if new.lot is None or not (old.decided_by or can_be_checked_blind(earlier)):
        old.lot = new.lot
    propose(old, proposal)


def _ask_again(old: Value, new: Value, earlier: Field, proposal: Field) -> None:
    """A decision does not hold against paper that the reviewer had not seen. Neither side wins unseen."""
    decided: dict[str, Any] = {"who": old.decided_by, "decided": old.value or "nothing"}
    news = {each.message for each in proposal.reasons} - {each.message for each in earlier.reasons}
    if old.role == Value.Role.PAGE:
        old.is_doubt = bool(news)
    elif old.role != Value.Role.FIELD:
        return
    elif {each.code for each in proposal.reasons} - {each.code for each in earlier.reasons} >= {"conflict"}:
        old.is_doubt = not old.removed
    elif KINDS[proposal.kind].same(proposal.value, old.value) or proposal.mark == "missing":
        return
    elif new.page_id != old.page_id and new.page.version > old.page.version:
        proposal.reasons.insert(0, reason("revised", **decided))
        old.decided_by, old.removed = "", False
    elif old.keyed_in or earlier.mark == "missing" or new.page_id != old.page_id:
        proposal.reasons.insert(0, reason("read-since", **decided, read=proposal.value or "nothing"))
        old.is_doubt = True
