from datetime import date, datetime, time

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from eiq.errors import InputError
from eiq.reconcile.spreadsheets import table, xlsx_files
from eiq.reconcile.submissions.prior import load_prior


@pytest.fixture
def read(tmp_path):
    def read(data):
        path = tmp_path / "table.csv"
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        rows = table.read_table(path, ("code", "name")).rows
        return [(row.line, row.flaw or (row.cells["code"], row.cells["name"])) for row in rows]

    return read


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"]
)
def test_encodings(read, encoding):
    assert read("code,name\r\n1,José Núñez\r\n".encode(encoding)) == [(2, ("1", "José Núñez"))]


def test_an_unknown_code_page_spoils_only_its_rows(read):
    (_, first), (_, second) = read("code,name\n1,Жуков\n2,Boss\n".encode("cp1251"))
    assert "unknown encoding" in first
    assert second == ("2", "Boss")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("CODE;Name\r1;a, b\r", 2),
        ("name\tnote\tcode\na, b\tx\t1\n", 2),
        ("sep=~\ncode~name\n1~a, b\n", 3),
        ('"Codes, 2011\n\ncode, name\n,\n\n 1 , "a, b" \n', 6),
        ('code,name\n# by region\nName,Code\n"a, b",1\n', 4),
        ('code,name,note\n,,"two\nlines"\n1,"a, b",\n', 4),
    ],
)
def test_layouts_and_their_line_numbers(read, text, line):
    assert read(text) == [(line, ("1", "a, b"))]


@pytest.mark.parametrize(
    ("row", "flaw"),
    [
        ("1,ACME, INC", "more cells"),
        ("1", "stops at"),
        ("1,\x1b[32mACME", "control character"),
        ('1,"ACME', "never closed"),
    ],
)
def test_a_broken_row_does_not_take_the_next_with_it(read, row, flaw):
    broken, *rest = read(f'code,name\n{row}\n2,b\n3,12"\n')
    assert broken[0] == 2
    assert flaw in broken[1]
    assert rest == [(3, ("2", "b")), (4, ("3", '12"'))]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "is empty"),
        (b"code,title\n1,a\n", "no column named name"),
        (b"code,name,Name\n", "two columns are named name"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a CSV or xlsx table"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        (b"PK\x03\x04cut short", "damaged"),
    ],
)
def test_an_unusable_file_is_refused(read, data, reason):
    with pytest.raises(InputError, match=reason):
        read(data)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be opened"):
        table.read_table(tmp_path / "absent.csv", ("code",))


@settings(derandomize=True, max_examples=80, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.binary(max_size=12) | st.text('",;\r\n a', max_size=12).map(str.encode))
def test_no_bytes_hide_the_rows_around_them(read, noise):
    rows = [cells for _, cells in read(b"code,name\n1,first\n" + noise + b"\n2,last\n")]
    assert (rows[0], rows[-1]) == (("1", "first"), ("2", "last"))


def save_workbook(path, fields, epoch=None):
    workbook = openpyxl.Workbook()
    workbook.epoch = epoch or workbook.epoch
    workbook.active.append(["Notes come first"])
    sheet = workbook.create_sheet("Data")
    sheet.append(["Records for 2010"])
    sheet.append(["RN", "Year", "Record", "FIN", "Field", "Value"])
    for field, value, number_format in fields:
        sheet.append(["RN123456789", 2010.0, "facility", 7, field, value])
        sheet.cell(sheet.max_row, 4).number_format = "000"
        sheet.cell(sheet.max_row, 6).number_format = number_format
    workbook.save(path)
    return path


@pytest.mark.parametrize(
    ("field", "stored", "number_format", "value"),
    [
        ("spring", 0.29, "0%", "29"),
        ("spring", 29, '0"%"', "29"),
        ("hours_per_day", 0.1 + 0.2, "General", "0.3"),
        ("hours_per_day", 1e-5, "General", "0.00001"),
        ("scc", 20200254, "0.00E+00", "20200254"),
        ("start_time", time(6), "h:mm", "0600"),
        ("start_time", '="0600"', "General", "0600"),
        ("status_date", datetime(2006, 3, 1, 8, 30), "m/d/yy", "2006-03-01"),
        ("status_date", date(2006, 3, 1), "d-mmm", "2006-03-01"),
        ("status_date", 38777, "General", "2006-03-01"),
    ],
)
def test_typed_cells_on_a_later_sheet(tmp_path, field, stored, number_format, value):
    prior = load_prior(save_workbook(tmp_path / "prior.xlsx", [(field, stored, number_format)]))
    assert prior.sites == {("RN123456789", 2010): {("facility", "007", "", "", "", field): value}}


def test_serial_dates_follow_the_workbook_epoch(tmp_path):
    prior = load_prior(save_workbook(tmp_path / "prior.xlsx", [("status_date", 37315, "General")], CALENDAR_MAC_1904))
    assert list(prior.sites["RN123456789", 2010].values()) == ["2006-03-01"]


def test_a_formula_without_its_result_is_named(tmp_path):
    prior = load_prior(save_workbook(tmp_path / "prior.xlsx", [("annual_hours", "=24*365", "General")]))
    assert prior.problems[0].reason.startswith('line 3 of sheet "Data": the formula "=24*365" has no saved result')


def test_a_workbook_is_refused_by_its_unpacked_size(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_files, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        load_prior(save_workbook(tmp_path / "prior.xlsx", []))


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(table.MAX_BYTES + 1)
    with pytest.raises(InputError, match="larger than 2 GB"):
        load_prior(tmp_path / "huge.csv")
