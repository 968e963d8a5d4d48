"""Turns the bytes of a CSV file into lines, and its lines into cells."""

import codecs
import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from typing import IO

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
_PIECE = 1 << 20
_HIGH_BYTES = bytes(range(128, 256))
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)


def decoded(file: IO[bytes]) -> Iterator[str]:
    """The file's text in pieces. A character that cannot be told for certain becomes UNDECODED."""
    encoding = _wide_encoding(file)
    code_page = "" if encoding else _code_page(_bytes_outside_utf8(file))
    file.seek(0)
    if encoding:
        pieces = codecs.iterdecode(iter(partial(file.read, _PIECE), b""), encoding, "replace")
    else:
        pieces = (_decode(piece, code_page) for piece in _whole_lines(file))
    return (piece.replace("\ufeff", "") for piece in pieces)


def lines_of(pieces: Iterable[str]) -> Iterator[str]:
    """With their endings. One that is longer than any row comes in parts."""
    held = ""
    for piece in pieces:
        text = held + piece
        whole = len(text.rstrip("\r"))  # its last ending may go on in the next piece
        end = max(text.rfind("\n", 0, whole), text.rfind("\r", 0, whole)) + 1 or len(text) * (len(text) > _PIECE)
        yield from _LINE.findall(text, 0, end)
        held = text[end:]
    yield from _LINE.findall(held.rstrip("\x1a\0"))


def possible_separators(first_line: str) -> str:
    declared = _SEPARATOR_LINE.fullmatch(first_line)
    return declared[1] if declared and declared[1] not in '"\r ' else ",;\t|"


def split_rows(lines: Iterator[str], separator: str) -> Iterator[tuple[int, list[str] | None]]:
    """Each row with the number of its first line. A line whose quote is never closed gives None."""
    ahead: deque[str] = deque()
    number, width = 1, 0

    def row_from(first: str) -> Iterator[str]:
        yield first
        yield from ahead
        for line in lines:
            ahead.append(line)
            yield line

    while (line := ahead.popleft() if ahead else next(lines, None)) is not None:
        cells: list[str] | None = line.rstrip("\r\n").split(separator)
        taken = 1
        if '"' in line:
            reader = csv.reader(row_from(line), delimiter=separator, skipinitialspace=True, strict=True)
            try:
                cells, taken = next(reader), reader.line_num
            except csv.Error:
                cells = None
        if cells is None or (taken > 1 and _swallowed_a_row(cells, separator, width)):
            yield number, _split_leniently(line, separator)
            number += 1
            continue
        yield number, cells
        for _ in range(taken - 1):
            ahead.popleft()
        number, width = number + taken, max(width, len(cells))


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


def _wide_encoding(file: IO[bytes]) -> str:
    file.seek(0)
    start = file.read(400)
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if start.count(0) > len(start) // 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return ""


def _whole_lines(file: IO[bytes]) -> Iterator[bytes]:
    """Pieces that end between two characters."""
    held = b""
    while piece := file.read(_PIECE):
        piece = held + piece
        end = max(piece.rfind(b"\n"), piece.rfind(b"\r")) + 1 or len(piece.rstrip(_HIGH_BYTES)) or len(piece)
        yield piece[:end]
        held = piece[end:]
    yield held


def _bytes_outside_utf8(file: IO[bytes]) -> bytes:
    file.seek(0)
    pieces = (piece for piece in _whole_lines(file) if not _is_utf8(piece))
    lines = (line for piece in pieces for line in piece.splitlines() if not _is_utf8(line))
    return bytes({byte for line in lines for byte in line if byte > 127})


def _decode(piece: bytes, code_page: str) -> str:
    try:
        return piece.decode()
    except UnicodeDecodeError:
        # Line by line, because a file may be UTF-8 with rows added by an older program.
        lines = piece.splitlines(keepends=True)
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
