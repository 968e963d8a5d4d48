"""Turns the bytes of a CSV file into lines, and its lines into cells."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence

UNDECODED = "\N{REPLACEMENT CHARACTER}"

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FAMILIAR = frozenset("ÁÉÍÓÚÑÜÄÖÈÇÀÂÊÎËÏÅØáéíóúñüäöèçàâêîëïåøôûùãõìòß–—‘’“”…°±²³µ½¼¾§®©™€£×·\xa0")
_LINE = re.compile(r"[^\r\n]*(?:\r\r?\n|\r|\n)|[^\r\n]+")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)


def decode_lines(data: bytes) -> list[str]:
    """The file's lines with their endings. A character that cannot be told for certain becomes UNDECODED."""
    text = _decode(data).replace("\ufeff", "").rstrip("\x1a\0")
    return _LINE.findall(text)


def possible_separators(lines: Sequence[str]) -> str:
    declared = _SEPARATOR_LINE.fullmatch(lines[0]) if lines else None
    return declared[1] if declared and declared[1] not in '"\r ' else ",;\t|"


def split_rows(lines: Sequence[str], separator: str) -> Iterator[tuple[int, list[str] | None]]:
    """Each row with the number of its first line. A line whose quote is never closed gives None."""
    start = width = 0
    while start < len(lines):
        rest = (lines[index] for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            cells: list[str] | None = next(reader)
        except csv.Error:
            cells = None
        if cells is None or (reader.line_num > 1 and _swallowed_a_row(cells, separator, width)):
            yield start + 1, _split_leniently(lines[start], separator)
            start += 1
        else:
            yield start + 1, cells
            start += reader.line_num
            width = max(width, len(cells))


def _swallowed_a_row(cells: list[str], separator: str, width: int) -> bool:
    """A stray quote pairs up with one on a later line, and the rows between would vanish into one cell."""
    return any(line.count(separator) >= max(width - 1, 1) for cell in cells for line in cell.splitlines()[1:])


def _split_leniently(line: str, separator: str) -> list[str] | None:
    if line.count('"') % 2:
        return None
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return None


def _decode(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    start = data[:400]
    if start.count(0) > len(start) // 3:
        return data.decode("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be", "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        pass
    # Line by line, because a file may be UTF-8 with rows added by an older program.
    lines = data.splitlines(keepends=True)
    code_page = _code_page(bytes({byte for line in lines if not _is_utf8(line) for byte in line if byte > 127}))
    return "".join(line.decode("utf-8" if _is_utf8(line) else code_page, "replace") for line in lines)


def _is_utf8(line: bytes) -> bool:
    return UNDECODED not in line.decode(errors="replace")


def _code_page(high_bytes: bytes) -> str:
    """Windows' own if that gives familiar characters, else the old Mac's or DOS's, whichever gives more letters."""
    letters = {
        code_page: sum(map(str.isalpha, characters))
        for code_page in ("cp1252", "mac_roman", "cp850")
        if _FAMILIAR.issuperset(characters := high_bytes.decode(code_page, "replace"))
    }
    if "cp1252" in letters:
        return "cp1252"
    best = [code_page for code_page, count in letters.items() if count == max(letters.values())]
    return best[0] if len(best) == 1 else "ascii"
