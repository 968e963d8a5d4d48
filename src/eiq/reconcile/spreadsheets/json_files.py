"""Reads a JSON list of objects as the rows of a table."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from eiq.errors import InputError


def json_rows(path: Path, text: str) -> Iterator[tuple[int, list[str] | None]] | None:
    """A header, and then a row for each object. An export has one object to a line, from line 2."""
    if not re.match(r'\s*(\[\s*[{\]]|\{\s*")', text):
        return None  # a CSV whose title starts with a bracket
    try:
        objects = json.loads(text, parse_int=str, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise InputError(path, f"is not valid JSON: {error}") from None
    if not isinstance(objects, list) or not all(isinstance(each, dict) for each in objects):
        raise InputError(path, "is JSON, but not a list of records")
    names = list(dict.fromkeys(name for each in objects for name in each))
    rows = ([_cell(each.get(name)) for name in names] for each in objects)
    return enumerate([names, *rows], 1)


def _cell(value: object) -> str:
    text = "" if value is None else str(value)
    # In JSON an apostrophe is only an apostrophe, and must outlive the trimming of a spreadsheet's guards.
    return f"'{text}" if text.startswith(("'", '="', "#")) else text
