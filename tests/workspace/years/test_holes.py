"""A backlog whose years have holes, and come in any order."""

import random
import zipfile
from hashlib import sha256

import pytest
from django.db import transaction
from django.utils import timezone

from eiq.errors import NotAllowedError
from eiq.workspace.models import Packet, Page
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.review.packets.confirming import confirm_clean
from eiq.workspace.safekeeping.audit import faults
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.years.evidence import write_evidence
from eiq.workspace.years.gaps import recover, years_of_sites
from tests.built_pages import RN, Print, arrive, nox, page, records_of, row
from tests.store_support import settle_and_confirm

pytestmark = pytest.mark.usefixtures("workspace")

AMMONIA = "emission B STACK 70050 annual"
SITE = [
    ("site", "", "", "", "county", "HARRIS"),
    ("facility", "A", "", "", "plant_id", "P1"),
    ("facility", "B", "", "", "name", "CHILLER"),
    ("emission", "A", "STACK", "70400", "annual", "1"),
    ("emission", "B", "STACK", "70050", "annual", "42.5"),
]


def whole_eiq(year, printed="1", written="5", rn=RN):
    pages = page(row("site", county=Print("HARRIS"))), page(nox("A", (Print(printed), written)))
    return arrive(*pages, year=year, rn=rn)


def findings(packet):
    return [each["rule"] for each in up_to_date(packet.pk).findings]


def test_no_rate_crosses_a_missing_year_and_the_gap_is_named_once(load, exported):
    load(2008, SITE)
    packet = whole_eiq(2012, printed="3")
    assert (packet.doubt_count, findings(packet).count("years-missing")) == (0, 1)
    settle_and_confirm(packet)
    assert records_of(2012).keys() == {"site county", "facility A plant_id", "emission A STACK 70400 annual"}
    carried = [each for each in exported(2012, sources=True) if each["origin"] == "carried"]
    assert [(each["field"], each["carried_from"]) for each in carried] == [("plant_id", "2008")]
    assert [each["last_year"] for each in exported(2012, changes=True)] == ["3"]


@pytest.mark.parametrize("kept", [True, False])
def test_a_path_that_a_whole_eiq_lacks_is_a_question(load, exported, kept):
    load(2010, SITE)
    packet = whole_eiq(2011)
    with pytest.raises(NotAllowedError, match="still exists"):
        settle_and_confirm(packet)
    assert confirm_clean("sue") == []
    lifecycle.rule_on_path(packet.pk, "B", "STACK", kept, "rita")
    settle_and_confirm(packet)
    assert (AMMONIA in records_of(2011), "facility B name" in records_of(2011)) == (kept, kept)
    assert [each["last_year"] for each in exported(2011, changes=True) if not each["value"]] == ["42.5"] * (not kept)


def test_it_is_a_question_too_when_last_year_comes_later(load):
    settle_and_confirm(packet := whole_eiq(2011))
    load(2010, SITE)
    assert (AMMONIA in records_of(2011), up_to_date(packet.pk).needs_second_look) == (False, True)


@pytest.mark.parametrize("seed", range(4))
def test_any_order_gives_the_same_records_and_each_leads_back_to_its_source(load, exported, seed):
    rng, outcomes, steps = random.Random(seed), [], []
    for rn in (RN, "RN100000002", "RN100000003"):
        how = [rng.choice(["table", "part", "box", "box", "table box", "part box"]) for _ in range(3)]
        how[:2] = ("table", "box") if rn == RN else how[:2]  # so that something is always carried
        for year, own in zip(sorted(rng.sample(range(2008, 2013), 3)), how, strict=True):
            tons = str(rng.randrange(1, 90))
            table = [*SITE[:2], (*SITE[3][:5], tons), ("facility", "A", "", "", "comment", f"OF {year}")]
            ways = {
                "table": lambda rn=rn, year=year, table=table: load(year, table, rn, f"{rn}-{year}.csv"),
                "part": lambda rn=rn, year=year, table=table: load(year, table[3:], rn, f"{rn}-{year}.csv"),
                "box": lambda rn=rn, year=year, tons=tons: settle_and_confirm(whole_eiq(year, "1", tons + ".5", rn)),
            }
            steps += [ways[way] for way in own.split()]
    for _ in range(3):
        with transaction.atomic():
            for step in rng.sample(steps, len(steps)):
                step()
            rows = exported(None, sources=True, status=True)
            named = ("rn", "year", "record", "fin", "item", "field", "value", "origin", "carried_from", "status")
            outcomes.append(sorted(tuple(each[name] for name in named) for each in rows))
            for each in rows:
                assert source_of(each, rows)["sha256"]
            assert list(faults()) == []
            transaction.set_rollback(True)
    assert outcomes[0] == outcomes[1] == outcomes[2]
    assert {"written", "printed", "loaded", "carried"} <= {each[7] for each in outcomes[0]}


def source_of(record, rows):
    if record["origin"] == "carried":
        same = ("rn", "record", "fin", "item", "field", "value")
        earlier = (each for each in rows if each["year"] == record["carried_from"])
        return source_of(next(each for each in earlier if all(each[name] == record[name] for name in same)), rows)
    if record["origin"] == "loaded":
        assert (record["source_file"], bool(record["line"])) == (f"{record['rn']}-{record['year']}.csv", True)
    else:
        on_page = Page.objects.get(file__sha256=record["sha256"], index=int(record["source_page"]) - 1)
        assert on_page.values.get(field=record["field"]).value == record["value"]
    return record


def test_a_missing_year_is_recovered_from_print_until_paper_or_a_table_replaces_it(load, exported):
    load(2009, SITE[:2])
    settle_and_confirm(whole_eiq(2012, printed="3"))
    assert years_of_sites() == {RN: {2009: "loaded", 2010: "missing", 2011: "missing", 2012: "confirmed"}}
    with pytest.raises(NotAllowedError, match="no packet for 2011"):
        recover(RN, 2010, "sue")
    assert recover(RN, 2011, "sue") == (2, 0)
    assert {(each["value"], each["status"]) for each in exported(2011, status=True)} == {
        ("HARRIS", "recovered"),
        ("3", "recovered"),
    }
    assert years_of_sites()[RN][2011] == "recovered"
    load(2011, [SITE[0], (*SITE[3][:5], "3.25")])
    assert {(each["value"], each["origin"]) for each in exported(2011, sources=True)} == {
        ("HARRIS", "loaded"),
        ("3.25", "loaded"),
    }


def test_print_that_is_struck_with_nothing_written_and_then_kept_is_no_written_value(exported):
    reading = page(nox("A", Print("5")))
    reading.groups[0].cells[0].struck = True
    packet = arrive(reading)
    assert (packet.doubt_count, packet.values.get().proposal.mark) == (1, "crossed")
    assert [each["origin"] for each in exported(2011, unconfirmed=True, sources=True)] == ["printed"]


def test_since_gives_what_was_confirmed_or_withdrawn_after_a_time(exported):
    first, second, third = (whole_eiq(2011, rn=f"RN10000000{n}") for n in (1, 2, 3))
    for packet in (first, second):
        settle_and_confirm(packet)
    then = timezone.now()
    lifecycle.withdraw(second.pk, "a draft", "sue")
    settle_and_confirm(third)
    assert {(each["rn"], each["status"]) for each in exported(None, since=then)} == {
        (second.rn, "withdrawn"),
        (third.rn, "confirmed"),
    }


def test_the_evidence_holds_what_an_auditor_needs(tmp_path):
    packet = arrive(page(row("site", company="<script>alert(1)</script>")), page(nox("A", (Print("1"), {"5": 0.5}))))
    settle_and_confirm(packet)
    with (tmp_path / "proof.zip").open("wb") as stream:
        write_evidence(RN, 2011, stream, with_confidential=False)
    archive = zipfile.ZipFile(tmp_path / "proof.zip")
    sums = dict(line.split()[::-1] for line in archive.read("SHA256SUMS").decode().splitlines())
    assert sums == {name: sha256(archive.read(name)).hexdigest() for name in archive.namelist() if name != "SHA256SUMS"}
    assert {"packet.pdf", "records.csv", "history.csv", "waivers.csv", "crops/00002.jpg"} <= sums.keys()
    index = archive.read("index.html").decode()
    assert "<script>" not in index
    assert Packet.objects.get().pages.first().file.sha256 in index
    assert Packet.objects.get().waivers.first().reason in archive.read("waivers.csv").decode()
