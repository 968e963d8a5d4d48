import csv
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from eiq.errors import InputError
from eiq.reconcile.records import Key
from eiq.reconcile.spreadsheets import spool
from eiq.reconcile.submissions.prior import Prior, load_prior, prior_on_disk

RN = "RN123456789"
HEADER = "rn,year,record,fin,epn,cin,item,field,value"
RATE = "emission,ENGINE1,VENT,,70400,annual"
DATE = "facility,ENGINE1,,,,status_date"
START = "facility,ENGINE1,,,,start_time"
SCC = "facility,ENGINE1,,,,scc"
CHARACTERISTIC = "facility,ENGINE1,,,CYCLE,value"
PACKETS = Path(__file__).parents[4] / "shared" / "packets"
quick = settings(
    derandomize=True, max_examples=60, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


@pytest.fixture
def load(tmp_path):
    def load(*rows, separator=",", site=(RN, "2010")):
        path = tmp_path / "prior.csv"
        with path.open("w", newline="", encoding="utf-8") as file:
            lines = [HEADER.split(","), *([*site, *key.split(","), value] for key, value in rows)]
            csv.writer(file, delimiter=separator).writerows(lines)
        return load_prior(path)

    return load


def values(prior):
    assert [str(problem) for problem in prior.problems] == []
    return list(prior.sites[RN, 2010].values())


@pytest.mark.parametrize(
    ("key", "saved", "value"),
    [
        (RATE, "12.9880", "12.9880"),
        (RATE, "1E-04", "0.0001"),
        (RATE, "1.2871040E+03", "1287.1040"),
        (RATE, "0.00E+00", "0.00"),
        (RATE, "1,287.104", "1287.104"),
        (RATE, "1\xa0287.104", "1287.104"),
        (RATE, "12.988399999999999", "12.9884"),
        (RATE, "0.12345678901234567", "0.12345678901234567"),
        ("path,ENGINE1,VENT,,,heat_input", "164,800", "164800"),
        ("site,,,,,longitude", "0942521", "942521"),
        ("site,,,,,spring", "25%", "25"),
        ("site,,,,,employees", "12.0", "12"),
        ("site,,,,,primary_sic", "724", "0724"),
        ("site,,,,,independently_owned", "TRUE", "Y"),
        ("contact,,,,ei,zip", "2134", "02134"),
        ("contact,,,,ei,zip", "21340001", "02134-0001"),
        ("contact,,,,ei,phone", "+1 512 555 1144", "(512)555-1144"),
        (SCC, "2.0200254E+07", "20200254"),
        ("site,,,,,account", "ＨＧ6789X\u200b", "HG6789X"),
        (SCC, "2-02-002-54", "20200254"),
        (CHARACTERISTIC, "4.0E+00", "4.0"),
        (CHARACTERISTIC, "2 4", "2 4"),
        *((START, saved, "0600") for saved in ("600", "600.0", '="0600"', "'0600", "6:00 AM", "06:00:00", "0.25")),
        (START, "0", "0000"),
        (START, "12:30 AM", "0030"),
        *(
            (DATE, saved, "2006-03-01")
            for saved in ("3/1/2006", "3/1/06 0:00", "38777", "2006-03-01T00:00:00", "1-Mar-06", "March 1, 2006")
        ),
    ],
)
def test_what_a_spreadsheet_rewrote_is_restored(load, key, saved, value):
    assert values(load((key, saved))) == [value]


@pytest.mark.parametrize(
    ("key", "saved", "cause"),
    [
        (SCC, "2.02E+07", "lost digits"),
        ("site,,,,,utm_north", "3.23E+06", "lost digits"),
        (RATE, "12 5", "not a number"),
        (RATE, "25%", "not a number"),
        ("site,,,,,company", "#REF!", "error mark"),
        ("site,,,,,employees", "12.5", "not a whole number"),
        (START, "6", "may be an hour"),
        (DATE, "2006", "not a date"),
        (DATE, "2/30/2006", "not a date"),
        (DATE, "01.03.2006", "day or the month"),
    ],
)
def test_a_bad_value_is_named_and_the_rest_is_loaded(load, key, saved, cause):
    prior = load(("site,,,,,county", "HARRIS"), (key, saved))
    (problem,) = prior.problems
    assert all(part in str(problem) for part in ("prior.csv: line 3: ", f'"{saved}"', cause))
    assert list(prior.sites[RN, 2010].values()) == ["HARRIS"]


@pytest.mark.parametrize(
    ("key", "reason"),
    [
        ("emission,ENGINE1,,,70400,annual", "epn is empty"),
        ("emission,ENGINE1,VENT,,NOX,annual", 'item "NOX" is not a five-digit'),
        ("site,ENGINE1,,,,employees", "site employees has no fin"),
        ("facility,2-Jan,,,,name", "turned into a date"),
        (",,,,,employees", "record is empty"),
    ],
)
def test_a_bad_key_is_named(load, key, reason):
    prior = load((key, "1"))
    assert reason in prior.problems[0].reason
    assert not prior.sites


def test_keys_are_canonical(load):
    rows = ("Contact,NULL,,,EI,Name", "Cody"), ("EMISSION,e1,vent,,70400.0,EE", "1"), ("Fuel,e1,,,gas,Heat Value", "x")
    assert load(*rows, site=("rn123456789", "2010.0")).sites == {
        (RN, 2010): {
            Key("contact", "", "", "", "ei", "name"): "Cody",
            Key("emission", "E1", "VENT", "", "70400", "ee"): "1",
            Key("fuel", "E1", "", "", "GAS", "heat_value"): "x",
        }
    }


def test_other_rows_settle_the_decimal_mark(load):
    assert values(load((RATE, "1,234"), (CHARACTERISTIC, "2,5"), separator=";")) == ["1.234", "2.5"]
    assert values(load((RATE, "1.234"), (CHARACTERISTIC, "2,5"), separator=";")) == ["1234", "2.5"]
    assert values(load((RATE, "1,234"), (CHARACTERISTIC, "2.5"), separator=";")) == ["1234", "2.5"]


def test_other_rows_settle_the_order_of_a_date(load):
    assert values(load((DATE, "01/03/2006"), ("certification,,,,,date", "28/02/2011"))) == ["2006-03-01", "2011-02-28"]


@pytest.mark.parametrize("row", [(RATE, "1,234"), (RATE, "1.234"), (DATE, "1/3/2006")])
def test_a_semicolon_file_that_settles_nothing_is_not_guessed_at(load, row):
    assert " may " in load(row, separator=";").problems[0].reason


def test_rows_that_disagree_are_both_left_out(load):
    assert values(load((RATE, "25"), (RATE, "25.0"))) == ["25"]
    prior = load((RATE, "25"), (RATE, "26"), (RATE, "25"))
    assert prior.sites[RN, 2010] == {}
    assert [problem.reason for problem in prior.problems] == [
        'line 3: emission ENGINE1 VENT 70400 annual is "26" here and "25" on line 2; neither is used'
    ]


def test_a_header_alone_is_refused(load):
    with pytest.raises(InputError, match="no records"):
        load()


def test_before_gives_the_latest_earlier_year():
    key = Key("site", "", "", "", "", "employees")
    prior = Prior({(RN, year): {key: str(year)} for year in (2009, 2007, 2011)} | {("RN000000001", 2010): {}})
    assert prior.before(RN, 2011) == {key: "2009"}
    assert prior.before(RN, 2007) is None
    assert Prior().before(RN, 2011) is None


@quick
@given(st.decimals(0, 10**7, places=4), st.sampled_from(["{:f}", "{:,f}", "{:.12E}", "float"]), st.sampled_from(",;"))
def test_a_rate_survives_any_number_format(load, rate, style, separator):
    saved = f"{float(rate):.17g}" if style == "float" else style.format(rate)
    rows = [(RATE, saved), (CHARACTERISTIC, "2.5")]
    if separator == ";":
        rows = [(key, text.translate(str.maketrans(".,", ",."))) for key, text in rows]
    assert Decimal(values(load(*rows, separator=separator))[0]) == rate


@quick
@given(st.dates(date(1950, 1, 1), date(2049, 12, 31)), st.sampled_from(["%m/%d/%y", "%d-%b-%Y", "%Y%m%d", "serial"]))
def test_a_date_survives_any_date_format(load, day, style):
    saved = str((day - date(1899, 12, 30)) // timedelta(days=1)) if style == "serial" else day.strftime(style)
    assert values(load((DATE, saved))) == [day.isoformat()]


@quick
@given(st.text('0123456789.,:/-+E%"\n ٣²', max_size=12))
def test_any_cell_is_a_value_or_a_problem(load, tail):
    keys = (RATE, DATE, START, SCC, CHARACTERISTIC, "contact,,,,ei,zip")
    prior = load(*((key, "1" + tail) for key in keys))
    assert len(prior.problems) + len(prior.sites.get((RN, 2010), ())) >= len(keys)


@pytest.mark.skipif(not PACKETS.is_dir(), reason="the shared packets are not beside this checkout")
def test_clean_files_load_unchanged():
    paths = sorted(PACKETS.glob("*/prior.csv"))
    assert paths
    for path in paths:
        _, *rows = csv.reader(path.read_text().splitlines())
        prior = load_prior(path)
        assert not prior.problems
        assert prior.sites == {(rows[0][0], int(rows[0][1])): {Key(*row[2:8]): row[8] for row in rows}}


@pytest.mark.parametrize("row", ["emissions,ENGINE1,VENT,,70400,annual", "emission,ENGINE1,VENT,,70400,anual"])
def test_a_misspelled_record_or_field_is_a_bad_row(load, row):
    prior = load((row, "1"), ("site,,,,,permit_number", "1234"))
    assert ["meant for emission annual" in problem.reason for problem in prior.problems] == [True]
    assert [key.field for key in prior.sites[RN, 2010]] == ["permit_number"]


def test_the_confidential_column(tmp_path):
    rows = [f"{HEADER},Confidential", f"{RN},2010,throughput,T1,,,1,quantity,5,Y", f"{RN},2010,{RATE},1,"]
    (tmp_path / "prior.csv").write_text("\n".join(rows))
    assert [key.record for _, key in load_prior(tmp_path / "prior.csv").confidential] == ["throughput"]


def test_on_disk_it_gives_the_same_and_holds_only_the_account_numbers(tmp_path, monkeypatch):
    monkeypatch.setattr(spool, "_MOST_HELD", 7)
    rns, header = [f"RN10000000{site}" for site in range(5)], "rn,year,record,fin,field,value,confidential\n"
    rows = [f"{rn},{year},facility,F{n},name,{rn}{year},N\n" for n in range(4) for year in (2009, 2010) for rn in rns]
    (first := tmp_path / "a.csv").write_text(header + "".join(rows) + f"{rns[0]},2009,site,,account,HG0001A,N\n")
    (second := tmp_path / "b.csv").write_text(header + f"{rns[1]},2010,facility,F1,name,NEW,Y\nRN1,2010,site,,x,1,N\n")
    whole = load_prior(first, second)
    with prior_on_disk(first, second) as prior:
        assert [(prior.before(rn, 2011), prior.marked(rn)) for rn in rns[::-1]] == [
            (whole.before(rn, 2011), whole.marked(rn)) for rn in rns[::-1]
        ]
        assert "NEW" in prior.before(rns[1], 2011).values()
        assert (list(prior.rns()), prior.accounts(), len(prior.problems)) == (rns, {"HG0001A": rns[0]}, 1)
        assert sum(map(len, prior.sites.values())) == 1
