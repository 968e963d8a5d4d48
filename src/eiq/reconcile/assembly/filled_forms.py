"""What the filled-in forms need beyond a printout's fields: their heads, their numbered rows, and their updates."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from rapidfuzz import fuzz

from eiq.layouts.kinds import KINDS
from eiq.reconcile.assembly.repeats import as_one
from eiq.reconcile.codes.code_tables import bare
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.records import Key, kind_of
from eiq.reconcile.results import Alternative, Field, Reason
from eiq.reconcile.submissions.paper import Paper

_HEAD = ("account", "company", "site_name")
_NUMBERED = ("throughput", "structure", "revision", "contact_site")
_SAME_NAME = 80
_PLAUSIBLE = 0.001


def is_mention(key: Key, paper: Paper) -> bool:
    """The head of a form says whose it is. Only the EIQ and the Account Information form change those names."""
    return key.record == "site" and key.field in _HEAD and paper.is_filled_in and paper.form != "account-information"


def settle_mentions(mentions: list[Field], stated: Field | None) -> tuple[Field, dict[int, Reason]]:
    """The one field for a name that forms repeat, and a doubt for each page that gives another account number."""
    field = stated if stated and stated.value else _commonest(mentions)
    if field is not stated and field.prior:
        agreeing = [each for each in mentions if _agrees(each, field.prior)]
        if agreeing or field.field == "account":
            as_before = {"value": field.prior, "alternatives": [Alternative(value=field.prior, probability=1)]}
            field = field.model_copy(update=as_before | {"written": None, "mark": "untouched", "reasons": []})
        else:
            field.reasons.append(reason("other-name", written=field.value, known=field.prior))
    others = [each for each in mentions if each.field == "account" and not _agrees(each, field.value)]
    return field, {each.page: reason("other-account", written=each.value, known=field.value) for each in others}


def _commonest(mentions: list[Field]) -> Field:
    spellings: dict[str, list[Field]] = defaultdict(list)
    for each in mentions:
        spellings[bare(each.value)].append(each)
    commonest = max(spellings.values(), key=lambda copies: sum(copy.confidence for copy in copies))
    return as_one(sorted(commonest, key=lambda copy: -copy.confidence))


def _agrees(mention: Field, known: str) -> bool:
    if mention.field != "account":
        return fuzz.token_set_ratio(mention.value.upper(), known.upper()) >= _SAME_NAME
    readings = [mention.value, *(each.value for each in mention.alternatives if each.probability >= _PLAUSIBLE)]
    return any(bare(each).replace("O", "0") == bare(known).replace("O", "0") for each in readings)


class RowNumbers:
    """Rows are numbered from 1 on every page. Those of a later page count on, so that none is lost."""

    def __init__(self) -> None:
        self._last: dict[tuple[str, ...], int] = defaultdict(int)
        self._offsets: dict[tuple[int, tuple[str, ...]], int] = {}

    def item(self, page: int, owner: tuple[str, ...], item: str) -> str:
        if owner[0] not in _NUMBERED or not (match := re.fullmatch(r"(\D*)(\d+)", item)):
            return item
        series = (*owner, match[1])
        number = self._offsets.setdefault((page, series), self._last[series]) + int(match[2])
        self._last[series] = max(self._last[series], number)
        return f"{match[1]}{number}"


def outdated_characteristics(
    fields: Mapping[Key, Field], papers: Mapping[int, Paper], records: Mapping[Key, str]
) -> Iterable[Field]:
    """An UPDATE to another profile ends the old profile's characteristics, except those that are given again."""
    updates = {
        key[:4]: field
        for key, field in fields.items()
        if key.field == "profile" and papers[field.page].is_update and papers[field.page].describes
        if field.prior and not KINDS["text"].same(field.prior, field.value)
    }
    for key in dict.fromkeys([*records, *fields] if updates else ()):
        own, update = fields.get(key), updates.get(key[:4])
        if update and key.item and not (own and own.written):
            prior = records.get(key) or (own.prior if own else None)
            place = own or update
            yield Field(
                **key._asdict(),
                value="",
                prior=prior,
                printed=own.printed if own else None,
                mark="replaced",
                confidence=update.confidence,
                page=place.page,
                box=place.box,
                kind=kind_of(key.record, key.field).name,
                section=place.section,
            )
