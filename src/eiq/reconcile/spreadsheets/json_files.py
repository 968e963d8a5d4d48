"""Reads a JSON list of objects as the rows of a table."""

import json
import re
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path

from eiq.errors import InputError
from eiq.reconcile.spreadsheets.csv_files import UNDECODED

_DECODER = json.JSONDecoder(parse_int=str, parse_float=str)
_BETWEEN = re.compile(r"\s*([\[,\]]?)\s*")
_HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")
_LONGEST_RECORD = 10_000_000


def is_json(start: str) -> bool:
    """A CSV's title may start with a bracket too."""
    return bool(re.match(r'\s*(\[\s*[{\]]|\{\s*")', start))


def json_rows(path: Path, text: Callable[[], Iterator[str]]) -> Iterator[tuple[int, list[str] | None]]:
    """A header, and then a row for each object. An export has one object to a line, from line 2."""
    names = list(dict.fromkeys(name for each in _objects(path, text()) for name in each))
    rows = ([_cell(each.get(name)) for name in names] for each in _objects(path, text()))
    return enumerate(chain([names], rows), 1)


def _objects(path: Path, pieces: Iterator[str]) -> Iterator[dict[str, object]]:
    text, at, count = "", 0, 0
    while True:
        between = _BETWEEN.match(text, at)
        assert between
        try:
            if between[1] == "]" or (between[1] == "[" and text[between.end() :].startswith("]")):
                if (text[between.end() + (between[1] == "[") :] + next(pieces, "")).strip():
                    raise InputError(path, "is not valid JSON: there is more after the end of its list")
                return
            each, at = _DECODER.raw_decode(text, between.end())
        except (ValueError, RecursionError) as error:
            if (piece := next(pieces, None)) is None or len(text) - at > _LONGEST_RECORD:
                cause = getattr(error, "msg", "it is nested too deeply")
                raise InputError(path, f"is not valid JSON: in record {count + 1:,}, {cause.lower()}") from None
            text, at = text[at:] + piece, 0
            continue
        if not isinstance(each, dict) or between[1] != ("," if count else "["):
            raise InputError(path, "is JSON, but not a list of records")
        count += 1
        yield each


def _cell(value: object) -> str:
    text = "" if value is None else str(value)
    text = text if text.isascii() else _HALF_A_CHARACTER.sub(UNDECODED, text)
    # In JSON an apostrophe is only an apostrophe, and must outlive the trimming of a spreadsheet's guards.
    return f"'{text}" if text.startswith(("'", '="', "#")) else text
