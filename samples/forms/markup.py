"""A few signs for writing down what a filled form looks like, and what it should be read as.

A line is a row of cells, parted by ` | `. Within a cell, `//` starts a new line.

    # HEADING                       a band across the page
    @ facility fin=ENGINE1          the record that the entries below fill
    Name:^6 `name=Boiler 1`         print, its note number, and an entry. A name in capitals is a characteristic
    `date=1/1/06>2006-01-01`        an entry that is recorded in another spelling
    `scc#20200254`                  one character to a box
    [Dip @profile=DIP] [Vapor]      boxes, the first ticked
    <Active @status=A> <Idle>       words to circle
    T FIN^5=fin | Fuel=material     a table's headings, then a line `R ...` for each row
    07: ...                         a line that only these years' editions have
"""

import re
from dataclasses import dataclass, field
from typing import Literal

from eiq.reconcile.records import Key

_PIECE = re.compile(r"`[^`]*`|\[[^]]*]|<[^>]*>|//|[^`[<]+?(?=[`[<]|//|$)")
_OWNERS = ("fin", "epn", "cin", "item")
_SITE = Key("site", "", "", "", "", "")


@dataclass(frozen=True)
class Piece:
    kind: Literal["print", "entry", "comb", "box", "ring", "break"]
    text: str = ""
    chosen: bool = False
    signature: bool = False


@dataclass(frozen=True)
class Expected:
    key: Key
    value: str
    chosen: bool = False
    """It is a ticked box or a circled word."""


@dataclass
class Row:
    kind: Literal["heading", "cells", "headings", "entries"]
    cells: list[list[Piece]]


@dataclass
class Sample:
    form: str
    year: int
    title: str
    subtitle: str
    rows: list[Row] = field(default_factory=list)
    truth: list[Expected] = field(default_factory=list)


def parsed(form: str, year: int, title: str, subtitle: str, markup: str) -> Sample:
    sample = Sample(form, year, title, subtitle)
    owner, columns, number = _SITE, [""], 0
    for line in markup.replace("YY", f"{year % 100:02}").strip().splitlines():
        if editions := re.match(r"((?:\d\d ?)+): ", line):
            if f"{year % 100:02}" not in editions[1].split():
                continue
            line = line[editions.end() :]
        sign, _, rest = line.partition(" ")
        cells = re.split(r" ?\| ?", rest)
        if sign == "@":
            record, *parts = re.split(r" (?=\w+=)", rest)
            owner = _SITE._replace(record=record, **dict(part.split("=") for part in parts))
        elif sign == "#":
            sample.rows.append(Row("heading", [[Piece("print", cell)] for cell in cells]))
        elif sign == "T":
            headings, columns = map(list, zip(*(cell.split("=") for cell in cells), strict=True))
            sample.rows.append(Row("headings", [_pieces(heading, owner, sample) for heading in headings]))
            number = 0
        elif sign == "R":
            number += 1
            owner = _table_row(cells + [""] * (len(columns) - len(cells)), columns, owner, number, sample)
        else:
            sample.rows.append(Row("cells", [_pieces(cell, owner, sample) for cell in line.split(" | ")]))
    return sample


def _pieces(cell: str, owner: Key, sample: Sample) -> list[Piece]:
    pieces = []
    for text in filter(None, map(str.strip, _PIECE.findall(cell))):
        if text == "//":
            pieces.append(Piece("break"))
        elif text[0] == "`":
            name, sign, entered = re.split("([=#]|$)", text[1:-1], maxsplit=1)
            shown = _expect(name, entered, owner, sample)
            pieces.append(Piece("comb" if sign == "#" else "entry", shown, signature=name.endswith("signed")))
        elif text[0] in "[<":
            label, ticked, meaning = text[1:-1].partition(" @")
            if meaning:
                name, value = meaning.split("=")
                _expect(name, value, owner, sample, chosen=True)
            pieces.append(Piece("box" if text[0] == "[" else "ring", label, bool(ticked)))
        else:
            pieces.append(Piece("print", text))
    return pieces


def _expect(name: str, entered: str, owner: Key, sample: Sample, chosen: bool = False) -> str:
    """Notes what the entry should be read as, and gives it as it stands on paper."""
    shown, _, recorded = entered.partition(">")
    if name.startswith("site."):
        owner, name = _SITE, name.removeprefix("site.")
    item, _, name = name.rpartition(":") if ":" in name or not name.isupper() else (name, "", "value")
    if name and (recorded or shown):
        sample.truth.append(Expected(owner._replace(item=item or owner.item, field=name), recorded or shown, chosen))
    return shown


def _table_row(cells: list[str], columns: list[str], owner: Key, number: int, sample: Sample) -> Key:
    """A column named with `#` has a box for each character, and a cell that begins with `!` is the form's print."""
    names = [column.lstrip("#") for column in columns]
    owner = owner._replace(item="" if "epn" in names else str(number))._replace(
        **{name: cell.split(">")[-1] for name, cell in zip(names, cells, strict=True) if name in _OWNERS and cell}
    )
    row = []
    for column, name, cell in zip(columns, names, cells, strict=True):
        target = "" if name in _OWNERS else name.replace(":", f" {number}:")
        shown = _expect(target, cell, owner, sample)
        kind: Literal["print", "comb", "entry"] = "print" if shown[:1] == "!" else "comb" if "#" in column else "entry"
        row.append([Piece(kind, shown.lstrip("!"))])
    sample.rows.append(Row("entries", row))
    return owner._replace(item="")


def neighbours(pieces: list[Piece], index: int) -> tuple[int | None, int | None]:
    """Which pieces are an entry's label and its unit."""
    before = (at for at in reversed(range(index)) if pieces[at].kind in ("print", "box"))
    has_unit = index + 1 < len(pieces) and pieces[index + 1].kind == "print"
    return next(before, None), index + 1 if has_unit else None
