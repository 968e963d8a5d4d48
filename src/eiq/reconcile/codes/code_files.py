"""Reads a user's code tables: TCEQ's newer lists, and EPA's list of SCCs."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from eiq.errors import InputError
from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import Code, CodeTable, with_leading_zeros
from eiq.reconcile.spreadsheets.restoring import BadValueError, Conventions, restore
from eiq.reconcile.spreadsheets.table import Row, quoted, read_table

_SCC_LEVELS = ("scc level one", "scc level two", "scc level three", "scc level four")
_NAME_COLUMNS = ("name", "contaminant", "contaminant name", "device", "description")
_CAS_COLUMNS = ("cas", "cas number", "cas no")
_NO_CAS = ("", "-", "--", "—", "N/A", "NA", "NAN", "NONE", "NULL", "VARIOUS", "MIXTURE")
_FLAGS = dict.fromkeys(("Y", "YES", "T", "TRUE", "1", "1.0", "-1", "X"), True)
_FLAGS |= dict.fromkeys(("", "-", "N", "NO", "F", "FALSE", "0", "0.0"), False)


def load_codes(table: str, path: str | Path) -> list[Code]:
    if table == "scc":
        return list(load_scc(path).codes)
    is_contaminants = table == "contaminants"
    # Without the VOC flag the totals could not be checked.
    read = read_table(path, ("code", "voc") if is_contaminants else ("code",), _NAME_COLUMNS + _CAS_COLUMNS)
    rows, codes = list(read.rows), []
    cas_cells = (row.cells[column] for row in rows for column in _CAS_COLUMNS)
    conventions = Conventions.seen_in(read, ((KINDS["count"], cell) for cell in cas_cells))
    for row in rows:
        with _whole_or_nothing(path, row, "code", row.cells["code"]):
            code = restore(row.cells["code"], KINDS["contaminant" if is_contaminants else "digits"], conventions)
        name, cas = (next(filter(None, map(row.cells.get, names)), "") for names in (_NAME_COLUMNS, _CAS_COLUMNS))
        name = " ".join(name.split())
        if not name:
            raise InputError(path, f"{row.place}: code {code} has no name; the column may be called name or device")
        if is_contaminants:
            with _whole_or_nothing(path, row, "CAS number", cas):
                cas = "" if cas.upper() in _NO_CAS else restore(cas, KINDS["cas"], conventions).lstrip("0")
            with _whole_or_nothing(path, row, "voc", row.cells["voc"]):
                voc = _is_yes(row.cells["voc"])
            codes.append(Code(code, name, cas, voc=voc))
        else:
            code = code.lstrip("0") or "0"
            codes.append(Code(code, name, aliases=with_leading_zeros(code)))
    return _some(path, codes)


def load_scc(path: str | Path) -> CodeTable:
    """EPA's export as it comes. Retired codes are kept, because older facilities still carry them."""
    table = read_table(path, ("code", *_SCC_LEVELS), ("status",))
    conventions, codes = Conventions.seen_in(table, ()), []
    for row in table.rows:
        with _whole_or_nothing(path, row, "code", row.cells["code"]):
            code = _scc(row.cells["code"], conventions)
        name = "; ".join(row.cells[level] for level in _SCC_LEVELS if row.cells[level])
        codes.append(Code(code, name, retired=row.cells["status"].lower() == "retired"))
    return scc_table(_some(path, codes))


def scc_table(codes: Iterable[Code]) -> CodeTable:
    return CodeTable("scc", "source classification code", codes)


@contextmanager
def _whole_or_nothing(path: str | Path, row: Row, column: str, text: str) -> Iterator[None]:
    """A skipped row would make a valid code look unknown, so one bad row refuses the list."""
    if row.flaw:
        raise InputError(path, f"{row.place}: {row.flaw}")
    try:
        yield
    except BadValueError as error:
        raise InputError(path, f"{row.place}: {column} {quoted(text)} {error}") from None


def _is_yes(flag: str) -> bool:
    if flag.upper() not in _FLAGS:
        raise BadValueError("is not Y or N")
    return _FLAGS[flag.upper()]


def _some(path: str | Path, codes: list[Code]) -> list[Code]:
    if not codes:
        raise InputError(path, "has a header but no codes")
    return list({code.code: code for code in codes}.values())


def _scc(text: str, conventions: Conventions) -> str:
    # EPA's own list has codes with letters in them, for mobile sources.
    return text if len(text) == 10 and text.isalnum() else restore(text, KINDS["scc"], conventions)
