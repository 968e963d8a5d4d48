"""Brings a packet's stored values up to date with a fresh reconciling, without undoing a reviewer's decision."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from eiq.layouts.kinds import KINDS
from eiq.reconcile.reasons import reason
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field
from eiq.workspace.corrections import same_spot
from eiq.workspace.models import Page, Value

_UPDATED = (
    *Key._fields, "page_id", "position", "stored_proposal", "value", "is_doubt", "is_changed", "removed", "keyed_in",
    "decided_by",
)  # fmt: skip
_SECOND_THOUGHTS = ("revised", "read-since")


def differs_from_last_year(value: Value) -> bool:
    proposal = value.proposal
    if value.role != Value.Role.FIELD:
        return False
    if value.removed or (proposal.mark == "replaced" and not value.value):
        return bool(proposal.prior)
    if not value.value:  # a blank that is left blank changes nothing
        return bool(value.decided_by and proposal.value and proposal.prior)
    return not KINDS[proposal.kind].same(value.value, proposal.prior or "")


def merge(fresh: list[Value], stored: list[Value], pages: Iterable[Page]) -> None:
    created, kept = [], set()
    for new, old in _paired(fresh, stored):
        if old is None:
            created.append(new)
            continue
        kept.add(old.pk)
        before = [getattr(old, name) for name in _UPDATED]
        _update(old, new)
        if before != [getattr(old, name) for name in _UPDATED]:
            old.revision += 1
            old.save()
    page_ids, proposed = {page.pk for page in pages}, {(new.role, new.key) for new in fresh}
    for old in stored:
        # What a reviewer gave stays although no reading proposes it, as long as its page does.
        stays = (old.decided_by or old.keyed_in) and old.page_id in page_ids and (old.role, old.key) not in proposed
        if old.pk not in kept and not stays:
            old.delete()
    Value.objects.bulk_create(created, batch_size=1000)


def _paired(fresh: list[Value], stored: list[Value]) -> Iterator[tuple[Value, Value | None]]:
    by_key = {(old.role, old.key): old for old in sorted(stored, key=lambda old: bool(old.decided_by))}
    pairs = [(new, by_key.pop((new.role, new.key), None)) for new in fresh]
    # A row or path may be read under another name this time. A decision stays with its spot on the page.
    renamed = defaultdict(list)
    for each in by_key.values():
        if each.decided_by and each.stored_proposal.get("box"):
            renamed[each.page_id, each.role, each.field].append(each)
    for new, old in pairs:
        rivals = renamed[new.page_id, new.role, new.field]
        here = next(
            (each for each in rivals if same_spot(each.stored_proposal["box"], new.stored_proposal.get("box"))), None
        )
        if here and not (old and old.decided_by and old.stored_proposal.get("mark") != "missing"):
            rivals.remove(here)
            yield new, here
        else:
            yield new, old


def _update(old: Value, new: Value) -> None:
    earlier, proposal = old.proposal, new.proposal
    if old.keyed_in and proposal.mark == "missing":
        return
    if old.is_doubt:
        proposal.reasons = [each for each in earlier.reasons if each.code in _SECOND_THOUGHTS] + proposal.reasons
    elif old.decided_by:
        _ask_again(old, new, earlier, proposal)
    old.record, old.fin, old.epn, old.cin, old.item, old.field = new.key
    old.page, old.position, old.proposal, old.keyed_in = new.page, new.position, proposal, False
    if not old.decided_by:
        old.value, old.is_doubt = proposal.value, proposal.review and not old.removed
    old.is_changed = differs_from_last_year(old)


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
