"""Holds what was read of a packet against the generator's truth."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from eiq.layouts.kinds import KINDS
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field, Result

MUST_REVIEW = ("stale", "crossed", "dash")
_FOR_A_PERSON_TO_SAY = ("ditto", "wavy-line", "print-overwritten", "under-sticky-note")


class Verdict(NamedTuple):
    truth: Mapping[str, str]
    field: Field | None
    right: bool
    reviewed: bool
    silent: bool
    """It is wrong, or its mark is doubtful, and no one is asked."""

    @property
    def is_a_written_number(self) -> bool:
        is_written = self.truth["mark"] in ("blank", "struck", "rewritten", "added")
        return is_written and bool(re.fullmatch(r"[\d.()-]+", self.truth["value"]))


def key_of(row: Mapping[str, str]) -> Key:
    return Key(*(row[part] for part in Key._fields))


def verdicts(result: Result, truth: Iterable[Mapping[str, str]], has_prior: bool = True) -> Iterator[Verdict]:
    fields = {field.key: field for packet in result.packets for field in packet.fields}
    whole_pages = {page.number for page in result.pages if page.review}
    for row in truth:
        field = fields.get(key_of(row))
        # A written row whose code is in doubt is asked about under the code that was read.
        is_asked_as_another = row["mark"] == "added" and any(
            each.review and each.mark == "added" and key[:3] == key_of(row)[:3] for key, each in fields.items()
        )
        reviewed = (field.review if field else is_asked_as_another) or int(row["page"]) in whole_pages
        right = KINDS[field.kind].same(field.value, row["value"]) if field else False
        right |= reviewed and row["habit"] in _FOR_A_PERSON_TO_SAY
        is_doubtful = row["mark"] in MUST_REVIEW and (has_prior or row["mark"] != "stale")
        yield Verdict(row, field, right, reviewed, not reviewed and (is_doubtful or not right))
