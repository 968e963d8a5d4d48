"""New names for FINs, EPNs and CINs. A Revision Request asks for them, and only a reviewer's approval gives them."""

import re
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from eiq.layouts.kinds import KINDS
from eiq.reconcile.records import Key

OWN_RECORD = {"fin": "facility", "epn": "point", "cin": "control"}
"""The record that each kind of identifier names. A line of the Structural Overview has fields of the same names."""
FORMERLY = "formerly"
"""The field that holds the old name, in the year of a rename."""

_NUMERAL = re.compile(r"[0-9]+(\.[0-9]+)?")
_spelling = KINDS["identifier"].comparable


class Rename(NamedTuple):
    what: str
    """fin, epn or cin."""
    existing: str
    requested: str
    reason: str = ""
    item: str = ""
    """Its row among the `revision` records."""


def requested_renames(values: Mapping[Key, str]) -> list[Rename]:
    """A row that lacks one of its two names is listed too, so that `obstacle` can say so."""
    rows: dict[str, dict[str, str]] = {}
    for key, value in values.items():
        if key.record == "revision" and value:
            rows.setdefault(key.item, {})[key.field] = value
    reason = rows.pop("", {}).get("reason", "")
    renames: dict[tuple[str, ...], Rename] = {}
    for item, row in rows.items():
        what, existing, requested = item[:3].lower(), row.get("existing", ""), row.get("requested", "")
        if what in OWN_RECORD and _spelling(existing) != _spelling(requested):
            renames.setdefault((what, existing, requested), Rename(what, existing, requested, reason, item))
    return list(renames.values())


def names_in(records: Iterable[Key]) -> dict[str, dict[str, str]]:
    """For each kind of identifier, the names in use, by their spelling without spaces."""
    owners = {key[1:4] for key in records}
    return {
        what: {_spelling(name): name for name in sorted({owner[index] for owner in owners}) if name}
        for index, what in enumerate(OWN_RECORD)
    }


def obstacle(rename: Rename, records: Iterable[Key], others: Collection[Rename] = ()) -> str | None:
    """Why it cannot take effect, if it cannot. `others` are the renames that would take effect with it."""
    return obstacle_among(rename, names_in(records), others)


def obstacle_among(rename: Rename, names: Mapping[str, Collection[str]], others: Collection[Rename]) -> str | None:
    what, old, new = rename.what.upper(), _spelling(rename.existing), _spelling(rename.requested)
    pairs = {(_spelling(each.existing), _spelling(each.requested)) for each in others if each.what == rename.what}
    pairs.discard((old, new))
    if not old:
        return f"No existing {what} is given for the requested name {rename.requested}."
    if not new:
        return f"No new name is given for {what} {rename.existing}."
    if old not in names[rename.what]:
        return f"The site has no {what} {rename.existing} to rename to {rename.requested}."
    if new in names[rename.what] and all(new != vacated for vacated, _ in pairs):
        return f"{what} {rename.existing} cannot become {rename.requested}, because another {what} has that name."
    if any(old == other for other, _ in pairs):
        return f"{what} {rename.existing} is to become {rename.requested}, but has another new name too."
    if any(new == other for _, other in pairs):
        return f"{what} {rename.existing} is to become {rename.requested}, and so is another {what}."
    return None


class Renaming:
    """The approved renames that can take effect together. Half of a swap cannot: it would merge two sources."""

    def __init__(self, approved: Collection[Rename], records: Iterable[Key]) -> None:
        names = names_in(records if approved else ())
        self.effective = list(approved)
        while blocked := [each for each in self.effective if obstacle_among(each, names, self.effective)]:
            self.effective = [each for each in self.effective if each not in blocked]
        self._new: dict[str, dict[str, str]] = {what: {} for what in OWN_RECORD}
        for each in self.effective:
            self._new[each.what][names[each.what][_spelling(each.existing)]] = each.requested

    def key(self, key: Key) -> Key:
        fins, epns, cins = self._new.values()
        if key.fin in fins or key.epn in epns or key.cin in cins:
            fin, epn, cin = fins.get(key.fin, key.fin), epns.get(key.epn, key.epn), cins.get(key.cin, key.cin)
            return key._replace(fin=fin, epn=epn, cin=cin)
        return key

    def value(self, key: Key, value: str) -> str:
        if key.record != "structure":
            return value
        return next((self._new[what].get(value, value) for what in OWN_RECORD if OWN_RECORD[what] == key.field), value)

    def records(self, records: Mapping[Key, str]) -> dict[Key, str]:
        if not self.effective:
            return dict(records)
        return {self.key(key): self.value(key, value) for key, value in records.items()}

    def links(self) -> dict[Key, str]:
        return {_link(what, new): old for what, names in self._new.items() for old, new in names.items()}


def apply_renames(records: Mapping[Key, str], approved: Collection[Rename]) -> dict[Key, str]:
    renaming = Renaming(approved, records)
    return renaming.records(records) | renaming.links()


def with_zeros_restored(records: Mapping[Key, str], on_paper: Iterable[tuple[str, ...]]) -> Mapping[Key, str]:
    """A spreadsheet saves FIN 01001 as 1001, and EPN 2.10 as 2.1. `on_paper` are a packet's FINs, EPNs and CINs."""
    owners, renames = set(on_paper), []
    for index, what in enumerate(OWN_RECORD):
        names = {owner[index] for owner in owners}
        saved = {name: f"{Decimal(name).normalize():f}" for name in names if _NUMERAL.fullmatch(name)}
        renames += [Rename(what, own, name) for name, own in sorted(saved.items()) if own not in names]
    if not renames:
        return records
    known = names_in(records)
    return Renaming([each for each in renames if each.existing in known[each.what]], records).records(records)


def earlier_key(key: Key, records: Mapping[Key, str]) -> Key:
    """What the same value was called in the year before that of `records`."""
    fin, epn, cin = (records.get(_link(what, getattr(key, what))) or getattr(key, what) for what in OWN_RECORD)
    return key._replace(fin=fin, epn=epn, cin=cin)


def _link(what: str, name: str) -> Key:
    fin, epn, cin = (name if what == each else "" for each in OWN_RECORD)
    return Key(OWN_RECORD[what], fin, epn, cin, "", FORMERLY)
