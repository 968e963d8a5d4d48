"""Says what a table's row is about: its contaminant, or its characteristic."""

from collections.abc import Collection, Mapping

from eiq.extract.readings import Cell, Group
from eiq.layouts.kinds import KINDS
from eiq.reconcile.assembly.identities import Identity
from eiq.reconcile.codes.code_tables import Code, CodeTable, bare
from eiq.reconcile.codes.contaminants import rank_contaminants
from eiq.reconcile.codes.matching import Readings, rank
from eiq.reconcile.evidence.choices import (
    ODDS_OF_THE_RECORD,
    SURE_OF_PRINT,
    SURE_OF_WRITING,
    Choices,
    entry_for,
    prints_alike,
)
from eiq.reconcile.evidence.reasons import offered, reason


def identify_item(group: Group, recorded: Collection[str], tables: Mapping[str, CodeTable]) -> Identity:
    """What a table's row is about. `recorded` are the items that last year's records have in its place."""
    cell = group.keys.get("item")
    if group.item or cell is None:
        identity = Identity(group.item)
    elif cell.codes == "contaminants":
        identity = _contaminant(group, recorded, tables["contaminants"])
    else:
        identity = _named_item(cell, recorded, tables.get(cell.codes or ""), group.added)
    if cell and not group.added and not group.replaced:
        if any(_is_marked(name, key) for name, key in group.keys.items() if name in ("item", "name", "cas")):
            identity.reasons.append(reason("unclear-mark"))
        # Records hold no empty values, so they say nothing of a row that prints none.
        is_empty = not any(own.printed for own in group.cells)
        if recorded and identity.value not in recorded and not (group.item or identity.reasons or is_empty):
            identity.reasons.append(reason("not-in-prior", what=identity.value))
    return identity.about("item", *(group.keys.get(name) for name in ("item", "name", "cas")))


def _is_marked(name: str, key: Cell) -> bool:
    """A CAS number of 0 says that there is none, and in some typefaces a zero has a slash of its own."""
    is_none = name == "cas" and key.printed is not None and len(key.printed.text) == 1
    return bool((key.struck and not is_none) or key.written or key.dash)


def identify_material(group: Group, table: CodeTable) -> Identity | None:
    """For a throughput row that gives a contaminant's code beside the material's name: the code that fits both."""
    cells = {cell.name: cell for cell in group.cells}
    if "contaminant" not in cells or not _readings(cells["contaminant"]):
        return None
    keys = {"item": cells["contaminant"]} | ({"name": cells["material"]} if "material" in cells else {})
    return _contaminant(group.model_copy(update={"keys": keys, "added": True}), (), table)


def _readings(cell: Cell | None) -> Readings:
    reading = cell and (cell.printed or cell.written)
    return reading.choices if reading else []


def _contaminant(group: Group, recorded: Collection[str], table: CodeTable) -> Identity:
    codes, names, cas_numbers = (_readings(group.keys.get(name)) for name in ("item", "name", "cas"))
    if codes and not group.added:
        choices = Choices(list(codes)).weighed(lambda code: ODDS_OF_THE_RECORD if code in recorded else 1)
        codes = choices.ranked
    if codes and codes[0][1] > 0.99 and names and _agree(codes[0][0], names[0][0], cas_numbers, table):
        return Identity(codes[0][0])
    match = rank_contaminants(_likely(codes), _whole(names), _likely(cas_numbers), table)
    candidates = offered(match.ranked)
    read, best = codes[0][0] if codes else "", match.ranked[0] if match.ranked else None
    # The agency printed it from its own record, whatever the shipped table knows of it.
    if not group.added and read in recorded and codes[0][1] >= SURE_OF_PRINT and not (match.conflict and match.known):
        return Identity(read)
    if best is None or (not match.known and best.probability < 0.5):
        cell = group.keys["item"]
        seen = read or (reading.text if (reading := cell.printed or cell.written) else "")
        return Identity(seen or "?", [reason("unknown-code", candidates, text=seen, described=table.described)])
    code, support = best.code.code, dict(codes).get(best.code.code, 0)
    if support < 0.02 or (match.conflict and code == read):
        clue = " ".join(clues[0][0] for clues in (names, cas_numbers) if clues)
        if match.known:
            return Identity(read, [reason("code-name-disagree", candidates, code=read, clue=clue)])
        return Identity(code, [reason("unknown-code", candidates, text=read, described=table.described)])
    if group.added and not names and not cas_numbers:
        return Identity(code, [reason("code-alone", candidates)])
    if best.probability < (SURE_OF_WRITING if group.added else SURE_OF_PRINT) and (names or support < SURE_OF_PRINT):
        return Identity(code, [reason("near-tie", candidates, described=table.described)])
    return Identity(code)


def _agree(code: str, name: str, cas_numbers: Readings, table: CodeTable) -> bool:
    known = table.get(code)
    return (
        known is not None
        and (not cas_numbers or bare(cas_numbers[0][0]).lstrip("0") in ("", known.cas))
        and len(name) > 3
        and any(bare(own).startswith(bare(name)) for own in (known.name, *known.aliases))
    )


def _likely(readings: Readings) -> Readings:
    return [(text, probability) for text, probability in readings[:4] if probability > 0.002 * readings[0][1]]


def _whole(names: Readings) -> Readings:
    """A name's spellings share its probability thinly; what counts is how near each comes."""
    total = sum(probability for _, probability in names[:3])
    return [(name, probability / total) for name, probability in names[:3] if total]


def _is_a_letter_from_listed(name: str, table: CodeTable | None) -> bool:
    return table is not None and len(name) > 4 and any(near.distance <= 1.2 for near in rank([(name, 1)], table, 1))


def _named_item(cell: Cell, recorded: Collection[str], table: CodeTable | None, added: bool) -> Identity:
    reading = cell.printed or cell.written
    if not reading:
        return Identity("?", [reason("not-found")])

    def spelling(value: str) -> str:
        alike = [item for item in recorded if prints_alike(KINDS["text"], value, item)]
        listed = entry_for(value, table, reading.exact) if table else None
        if alike or not listed:
            return alike[0] if alike else value.upper()
        as_listed = [own for own in (listed.code, *listed.aliases) if bare(own) == bare(value)]
        if not added and as_listed:  # the printout's own wording, less any speck that was read as punctuation
            return value.upper() if reading.exact else as_listed[0]
        return next((item for item in recorded if table and table.get(item) == listed), listed.code)

    def odds(value: str) -> float:
        return ODDS_OF_THE_RECORD if value in recorded or (table and table.get(value)) else 1

    choices = Choices.of(reading).respelled(spelling).weighed(odds)
    if choices.confidence >= SURE_OF_PRINT and (
        odds(choices.value) > 1 or reading.exact or not (added or _is_a_letter_from_listed(choices.value, table))
    ):
        return Identity(choices.value)
    known = CodeTable(
        "", "", [*map(Code, recorded), *(table.codes if table and (added or not recorded) else ())], words=True
    )
    near = rank(_whole(choices.ranked), known)
    value = near[0].code.code if near and near[0].probability > 0.3 else choices.value
    return Identity(value, [reason("unsure-identifier", offered(near), what="row's name", value=value)])
