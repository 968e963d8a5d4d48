import shutil
from concurrent.futures import Future
from dataclasses import replace
from itertools import permutations

import pytest
from django.db import connection, transaction
from django.test import TestCase
from django.test.utils import CaptureQueriesContext

from eiq.cli.intake.ingestion import Ingestion
from eiq.extract import page as whole_page
from eiq.extract.workers.pool import LocalWorkers, Workers
from eiq.extract.workers.process import GaveUpError
from eiq.workspace.intake.new_layouts import take_up_layouts
from eiq.workspace.models import Packet, Page, PageSheet, Value
from eiq.workspace.opening.setup import folder
from eiq.workspace.oversight.evaluation import evaluate
from eiq.workspace.oversight.status import tray
from eiq.workspace.review import page_edits
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.safekeeping.audit import faults
from eiq.workspace.upkeep import proposals
from eiq.workspace.upkeep.catching_up import catch_up_all, refresh_open
from eiq.workspace.upkeep.filings.summary import since_last_version
from eiq.workspace.upkeep.pages import pairing_task
from samples.johnson import EPN, FIN, johnson_gas
from samples.packet import Packet as Paper
from samples.packet import letter
from samples.scanner import Scanner
from samples.site import Owner
from tests.backlog_support import BOILER, permit, typed_page
from tests.built_pages import arrive, nox, page, signed_in
from tests.store_support import (
    CONTROL,
    STYLE,
    decide,
    load_prior_of,
    pages_of,
    printed,
    settle_and_confirm,
    take_in,
    value_of,
)

pytestmark = pytest.mark.usefixtures("workspace")
RUNNING_ON = replace(STYLE, blanks="below", leading=7, continued_tables="bare")
CO = Owner("emission", FIN, EPN, item="90300")


def table(tmp_path, site=None, name="eiq"):
    """A table's first page and the one that it runs on to, which cannot be read alone, each in a file of its own."""
    site = site or johnson_gas()
    whole, last = printed(tmp_path, site, name=f"{name}.pdf", style=RUNNING_ON), site.records[CO]["annual"].page - 1
    return [pages_of(tmp_path / f"{name}-{index}.pdf", (whole, [index])) for index in (last - 1, last)]


def outcome():
    values = Value.objects.values_list("position", "role", "value", "is_doubt", "stored_proposal__confidence")
    pages = Page.objects.values_list("packet__rn", "position", "stored_reading", "sheet__alone", "text__is_due")
    return sorted(values, key=repr), list(pages.order_by("file__name", "index"))


def outcome_of(*steps):
    with transaction.atomic():
        for step in steps:
            step()
        catch_up_all()
        found = outcome()
        transaction.set_rollback(True)
    return found


@pytest.fixture
def seen(monkeypatch):
    """Has an entry for each time that a page is seen."""
    times, see = [], whole_page.see
    monkeypatch.setattr("tests.store_support.ReadingOnce", Workers)
    monkeypatch.setattr(whole_page, "see", lambda *arguments: times.append(1) or see(*arguments))
    return times


@pytest.fixture
def paired(monkeypatch):
    """Each packet's task, with how many transactions were open around it."""
    tasks, pair_again = [], pairing_task.pair_again

    def watched(task):
        tasks.append((task, len(connection.savepoint_ids)))
        return pair_again(task)

    monkeypatch.setattr(pairing_task, "pair_again", watched)
    return tasks


@pytest.fixture
def layouts():
    def write(text=BOILER):
        own.mkdir(exist_ok=True)
        (own / "boiler.yaml").write_text(text)
        take_up_layouts(Workers())

    own = folder() / "layouts"
    yield write
    shutil.rmtree(own, ignore_errors=True)


def test_the_order_of_pages_and_last_years_records_makes_no_difference(tmp_path, seen):
    first, second = table(tmp_path)
    steps = lambda: take_in(first), lambda: take_in(second), lambda: load_prior_of(johnson_gas(), tmp_path)
    outcomes = [outcome_of(*order) for order in permutations(steps)]
    assert all(each == outcomes[0] for each in outcomes)
    assert "2166.5280" in [value for _, _, value, *_ in outcomes[0][0]]
    assert len(seen) == 2 * len(outcomes)


def test_workers_that_have_no_database_or_give_up_make_no_difference(tmp_path):
    class GivingUp(Workers):
        def submit(self, function, task):
            if function is not pairing_task.pair_together:
                return super().submit(function, task)
            (future := Future()).set_exception(GaveUpError("took longer than the limit of 5 seconds"))
            return future

    other = johnson_gas()
    other.rn = "RN107654321"
    files = [file for pair in zip(table(tmp_path), table(tmp_path, other, "other"), strict=True) for file in pair]
    here = outcome_of(lambda: Ingestion(Workers()).run(files))
    assert [reading["kind"] for _, _, reading, *_ in here[1]] == ["form"] * 4
    assert outcome_of(lambda: Ingestion(GivingUp()).run(files)) == here
    with LocalWorkers(2) as workers, pytest.MonkeyPatch.context() as patch:
        patch.setattr(pairing_task, "pair", None)
        patch.setattr(pairing_task, "pair_again", lambda task: {} if not task.pages else pytest.fail("paired here"))
        assert outcome_of(lambda: Ingestion(workers).run(files)) == here


def test_last_years_records_reach_the_pairing_from_a_file_and_from_confirming(tmp_path, paired):
    packet = take_in(*table(tmp_path))
    assert paired[-1][0].expected == {}
    settle_and_confirm(arrive(page(nox("A", "10.25")), year=2009, rn=packet.rn))
    assert paired[-1][0].expected["emission", "70400", "annual"] == {"10.25"}
    load_prior_of(johnson_gas(), tmp_path)
    assert ("emission", "90300", "annual") in paired[-1][0].expected


def test_a_decision_and_a_lifted_confidential_mark_stand_when_the_packet_is_paired_again(tmp_path):
    packet = take_in(*table(tmp_path))
    decide(value := value_of(packet, item="90300", field="annual"), "7.5")
    Page.objects.filter(pk=value.page_id).update(
        stored_reading=value.page.stored_reading | {"stamps": ["CONFIDENTIAL"]}
    )
    load_prior_of(johnson_gas(), tmp_path)
    value = Value.objects.get(pk=value.pk)
    assert (value.value, value.decided_by, value.is_doubt, value.page.confidential) == ("7.5", "rita", False, False)


def test_a_page_that_is_moved_keeps_nothing_of_its_old_packet_and_lends_it_nothing(tmp_path, seen):
    packet = take_in(*table(tmp_path))
    first, second = packet.pages.order_by("position")
    other = page_edits.move([first], "RN107654321", "2011", "ann")
    assert not packet.values.filter(item="90300").exists()
    assert Page.objects.get(pk=second.pk).kind == "unreadable"
    page_edits.move([Page.objects.get(pk=second.pk)], "RN107654321", "2011", "ann")
    assert (value_of(other, item="90300", field="annual").value, len(seen)) == ("2166.5280", 2)


def test_a_page_that_runs_on_is_replaced_by_its_revision_and_not_by_a_mere_copy(tmp_path):
    first, second = table(tmp_path)
    take_in(first, second)
    with transaction.atomic():
        copy = take_in(pages_of(tmp_path / "copy.pdf", (second, [0]), (typed_page(tmp_path / "back.pdf"), [0])))
        assert (copy.version, copy.pages.filter(superseded=True).count()) == (1, 0)
        transaction.set_rollback(True)
    site = johnson_gas()
    site.writes(CO, "blank", annual="900.5")
    packet = take_in(table(tmp_path, site, "revised")[1])
    assert since_last_version(packet) == [((*CO, "annual"), "2166.5280", "900.5")]


def test_saying_what_a_page_is_does_not_see_it_again(tmp_path, seen):
    packet = take_in(printed(tmp_path, pages=[CONTROL]))
    as_read = outcome()
    page_edits.set_form(Page.objects.get(), "attachment", "rita")
    load_prior_of(replace(johnson_gas(), year=2013), tmp_path)
    assert not packet.values.filter(record="control").exists()
    page_edits.set_form(Page.objects.get(), "eiq/control", "rita")
    assert packet.values.filter(record="control").exists()
    page_edits.set_form(Page.objects.get(), "", "rita")
    assert (outcome(), len(seen)) == (as_read, 1)


def test_turning_a_page_sees_it_again(tmp_path, seen):
    take_in(Paper(johnson_gas(), [letter(STYLE)], Scanner(mode="bitonal"), 0).save_scan(tmp_path))
    upright = bytes(PageSheet.objects.get().packed)
    page_edits.turn(Page.objects.get(), 2, "rita")
    assert (len(seen), round(Page.objects.get().rotation / 90) % 4) == (2, 2)
    assert bytes(PageSheet.objects.get().packed) != upright


def test_a_new_layout_reads_pages_in_the_tray_and_in_open_packets_and_sends_them_to_their_sites(
    tmp_path, layouts, seen
):
    alone = permit(tmp_path, "RN105555555")
    mixed = pages_of(tmp_path / "mixed.pdf", (printed(tmp_path), [CONTROL]), (permit(tmp_path, "RN107654321"), [0]))
    take_in(alone, mixed)
    assert [page.guess["rn"] for page in tray()] == ["RN105555555", "RN107654321"]  # each prints its own
    layouts()
    assert (tray().count(), len(seen), list(faults())) == (0, 3, [])
    for rn in ("RN105555555", "RN107654321"):
        assert value_of(Packet.objects.get(rn=rn), field="near_city").value == "WACO"
    layouts(BOILER.replace("near_city", "location"))
    assert value_of(Packet.objects.get(rn="RN105555555"), field="location").value == "WACO"
    assert len(seen) == 3


def test_a_confirmed_packet_changes_with_nothing_until_it_is_reopened(tmp_path, layouts):
    packet = take_in(pages_of(tmp_path / "both.pdf", (printed(tmp_path), [CONTROL]), (permit(tmp_path), [0])))
    settle_and_confirm(packet)
    confirmed = outcome()
    load_prior_of(johnson_gas(), tmp_path)
    layouts()
    catch_up_all()
    assert outcome() == confirmed
    lifecycle.reopen(packet.pk, "sue")
    assert value_of(packet, field="near_city").value == "WACO"


def test_a_page_that_a_new_layout_reads_waits_in_the_tray_if_its_packet_is_confirmed(tmp_path, layouts):
    settle_and_confirm(packet := take_in(printed(tmp_path, pages=[CONTROL])))
    take_in(permit(tmp_path))
    layouts()
    assert tray().get().guess == {"rn": packet.rn, "year": 2011, "sure": False}
    assert (Packet.objects.get().state, list(faults())) == ("confirmed", [])


def test_a_large_packet_is_paired_with_no_lock_held(tmp_path, paired, monkeypatch):
    monkeypatch.setattr(proposals, "MOST_PAGES_AT_ONCE", 1)
    packet = take_in(*table(tmp_path))
    assert {open_transactions for _, open_transactions in paired} == {0}
    paired.clear()
    with TestCase.captureOnCommitCallbacks(execute=True):
        page_edits.set_form(packet.pages.earliest("position"), "", "rita")
    assert [open_transactions for _, open_transactions in paired] == [0]
    assert Packet.objects.get().due == Packet.Due.NOTHING


def test_lists_and_reconciling_load_no_sheet(tmp_path):
    packet, client = take_in(*table(tmp_path)), signed_in("reviewer")
    with CaptureQueriesContext(connection) as queries:
        refresh_open([packet])
        for address in (
            "/",
            f"/packets/{packet.pk}",
            f"/packets/{packet.pk}/next",
            f"/pages/{packet.pages.first().pk}",
        ):
            assert client.get(address).status_code == 200
    assert not [query for query in queries if "pagesheet" in query["sql"]]


def test_verify_finds_a_damaged_sheet(tmp_path):
    take_in(printed(tmp_path, pages=[CONTROL]))
    PageSheet.objects.update(packed=bytes(PageSheet.objects.get().packed)[:-20])
    assert ["its stored sheet is damaged" in fault for fault in faults()] == [True]


def test_reading_the_scans_again_scores_as_the_stored_readings_do(tmp_path):
    settle_and_confirm(packet := take_in(*reversed(table(tmp_path))))
    stored, afresh = evaluate([packet], 0.003), evaluate([packet], 0.003, Workers())
    assert afresh == stored
    assert stored.counts["all fields"]["right"] == stored.counts["all fields"]["fields"] > 0
