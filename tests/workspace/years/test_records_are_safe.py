"""No good record is lost, doubled or changed unseen."""

import pytest
from django.db import DatabaseError

from eiq.errors import NotAllowedError
from eiq.reconcile.records import Key
from eiq.workspace.models import Event, Inventory, Packet, Policy, Record, Value
from eiq.workspace.oversight import blind_checks, measures
from eiq.workspace.review import page_edits
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.review.values.amending import amend
from eiq.workspace.safekeeping.audit import faults
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.years import imports
from tests.built_pages import RN, Print, arrive, nox, page, records_of, row
from tests.store_support import settle_and_confirm

pytestmark = pytest.mark.usefixtures("workspace")

A, B = "emission A STACK 70400 annual", "emission B STACK 70400 annual"
NOX_OF_A = Key("emission", "A", "STACK", "", "70400", "annual")


def rate(fin, tons, *more):
    return ("emission", fin, "STACK", "70400", "annual", tons, *more)


def confirmed(*rows, **where):
    settle_and_confirm(packet := arrive(page(*rows), **where))
    return Packet.objects.get(pk=packet.pk)


def test_revised_pages_change_only_what_they_mention_and_withdrawing_brings_the_table_back(load):
    load(2011, [rate("A", "1"), rate("B", "2"), ("totals", "", "", "NOX", "ozone", "9")])
    before = records_of(2011)
    packet = confirmed(nox("A", "5"))
    assert records_of(2011) == before | {A: "5"}
    lifecycle.withdraw(packet.pk, "wrong box", "sue")
    assert (records_of(2011), packet.events.latest("pk").action, list(faults())) == (before, "withdrew", [])


def test_a_part_of_a_year_adds_to_the_year_before_it(load):
    load(2009, [("facility", "A", "", "", "name", "BOILER"), ("site", "", "", "", "county", "HARRIS"), rate("A", "1")])
    load(2010, [("site", "", "", "", "county", "TRAVIS")])
    confirmed(nox("A", "5"))
    assert records_of(2011) == {"site county": "TRAVIS", "facility A name": "BOILER", A: "5"}


def test_a_whole_year_does_not_bring_back_what_it_dropped(load):
    site = [("site", "", "", "", "county", "HARRIS"), ("facility", "A", "", "", "name", "BOILER"), rate("A", "1")]
    load(2009, [*site, ("facility", "B", "", "", "name", "TANK")])
    load(2010, site)
    confirmed(nox("A", "5"))
    assert "facility B name" not in records_of(2011)


def test_a_packet_that_is_moved_or_returned_leaves_its_year(exported):
    packet = confirmed(nox("A", "5"))
    lifecycle.reopen(packet.pk, "sue")
    assert {each["status"] for each in exported(2011, status=True)} == {"reopened"}
    settle_and_confirm(moved := page_edits.move(list(packet.pages.all()), "RN100000002", "2011", "sue"))
    assert [each["rn"] for each in exported(2011)] == ["RN100000002"]
    lifecycle.reopen(moved.pk, "sue")
    lifecycle.return_to_filer(moved.pk, "unsigned", "sue")
    assert (exported(2011), list(faults())) == ([], [])


def test_unloading_takes_out_what_was_loaded_and_what_was_carried_from_it(load):
    load(2010, [rate("A", "1"), rate("B", "2")])
    load(2010, [rate("A", "1")], rn="RN100000002")
    confirmed(nox("A", "5"))
    assert records_of(2011) == {A: "5", B: "2"}
    assert imports.unload(2010, RN, "sue").values == 2
    assert (records_of(2010), records_of(2011), records_of(2010, "RN100000002")) == ({}, {A: "5"}, {A: "1"})
    assert (Event.objects.latest("pk").action, list(faults())) == ("unloaded prior", [])


def test_a_new_page_asks_about_a_confirmed_value_and_never_changes_it():
    packet = confirmed(nox("A", {"1.5": 0.9995, "7.5": 0.0005}))
    assert not packet.values.get().decided_by
    arrive(page(row("totals", item="NOX", annual="7.5")))
    value = up_to_date(packet.pk).values.get(record="emission")
    assert (value.value, value.is_doubt, records_of(2011)) == ("1.5", True, {A: "1.5"})


def test_a_load_that_fails_halfway_leaves_nothing(tmp_path, monkeypatch):
    rows = "".join(f"RN10000000{site},2010,site,company,MESA\n" for site in range(3))
    (tmp_path / "three.csv").write_text("rn,year,record,field,value\n" + rows)
    insert = imports.insert_loaded

    def until_the_disk_is_full(*arguments, **more):
        if Record.objects.count() == 2:
            raise DatabaseError("database or disk is full")
        insert(*arguments, **more)

    monkeypatch.setattr(imports, "insert_loaded", until_the_disk_is_full)
    with pytest.raises(DatabaseError):
        imports.import_prior(tmp_path / "three.csv", "ann")
    assert not Inventory.objects.exists()


def test_a_load_that_is_killed_once_it_is_stored_is_weighed_in_by_the_next(load, monkeypatch):
    packet = arrive(page(nox("A", Print("5"))))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(imports, "bring_up_to_date", lambda *_: (_ for _ in ()).throw(KeyboardInterrupt))
        load(2010, [rate("A", "1")])
    load(2010, [rate("A", "1")])
    assert packet.values.get().reason == "differs-from-prior"


def keyed_wrong_and_found_so(packet, before_looking_again=lambda: None):
    Policy.objects.create(pk=1, blind_share=1)
    value = packet.values.get()
    blind_checks.key_blind(value.pk, "6", "kim")
    before_looking_again()
    blind_checks.look_again(value.pk, "6", "kim")
    return Packet.objects.get(pk=packet.pk)


def test_a_blind_check_corrects_a_record_and_leaves_its_confirmer():
    packet = confirmed(row("facility", "A", max_capacity="5"))
    confirmer = Inventory.objects.get().confirmed_by
    assert keyed_wrong_and_found_so(packet).state == "confirmed"
    assert (records_of(2011), Inventory.objects.get().confirmed_by) == ({"facility A max_capacity": "6"}, confirmer)
    assert [work.confirmed for work in measures.throughput()[0].values()] == [1]


def test_a_blind_check_that_changes_the_figures_of_a_waived_error_leaves_the_packet_open(exported):
    packet = keyed_wrong_and_found_so(confirmed(nox("A", "5")))
    assert (packet.state, packet.error_count) == ("in_review", 1)
    assert [each["status"] for each in exported(2011, status=True)] == ["reopened"]


def test_a_blind_check_leaves_a_returned_packet_returned():
    packet = arrive(page(nox("A", "5")))
    assert (
        keyed_wrong_and_found_so(packet, lambda: lifecycle.return_to_filer(packet.pk, "no", "sue")).state == "returned"
    )


@pytest.mark.parametrize("changed", [[Record], [Value], [Record, Value]])
def test_verify_finds_a_value_that_was_changed_in_the_database(changed):
    confirmed(nox("A", "3.5000"))
    for table in changed:
        table.objects.update(value="0.3500")
    assert f"{RN} for 2011: {A}" in next(faults())


@pytest.mark.parametrize("change", [{"rn": "RN100000009"}, {"year": 2003}])
def test_verify_finds_a_packet_that_was_parted_from_its_records(change):
    confirmed(nox("A", "5"))
    Packet.objects.update(**change)
    assert f"{RN} for 2011: it has confirmed records, but no packet" in list(faults())


def test_a_correction_finds_its_record_whatever_the_case(command):
    confirmed(nox("A", "5"))
    command(f"eiq correct 'Emission, a, stack,, 70400, annual' 6 --rn {RN} --year 2011 --reason letter")
    assert records_of(2011) == {A: "6"}


def test_verify_finds_a_loaded_record_that_is_gone(load):
    load(2010, [rate("A", "1"), rate("B", "2")])
    Record.objects.filter(fin="B").delete()
    assert list(faults()) == [f"{RN} for 2010: its records have been changed outside eiq; restore them from a backup"]


def test_the_agency_corrects_a_value_and_what_was_filed_is_kept(exported):
    packet = confirmed(nox("A", "3500"))
    confirmed(row("facility", "A", name="BOILER"), year=2012)
    with pytest.raises(NotAllowedError, match="reason"):
        amend(packet.pk, NOX_OF_A, "3.5", " ", "sue")
    amend(packet.pk, NOX_OF_A, "3.5", "pounds for tons", "sue")
    (now,), (filed,) = exported(2011, sources=True), exported(2011, sources=True, as_filed=True)
    told = ("value", "origin", "filed_value", "reason", "decided_by")
    assert [now[name] for name in told] == ["3.5", "agency", "3500", "pounds for tons", "sue"]
    assert (filed["value"], filed["origin"], records_of(2012)[A], list(faults())) == ("3500", "written", "3.5", [])
    lifecycle.reopen(packet.pk, "sue")
    settle_and_confirm(packet)
    assert records_of(2011) == {A: "3.5"}


def test_a_long_or_odd_text_on_one_page_stops_nothing():
    noise = "".join(chr(0x4E00 + (7919 * at) % 20_000) for at in range(9000))
    packet = arrive(page(row("facility", noise, comment={noise: 0.5}), nox("A", "5")))
    assert packet.values.filter(value=noise, is_doubt=True).exists()
