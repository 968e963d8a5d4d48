"""A page that prints last year's secret stays restricted until a person says otherwise."""

import pytest

from eiq.workspace.models import Packet, Page
from eiq.workspace.office.tray import send_back
from eiq.workspace.review import page_edits
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.safekeeping.history import reviewing
from eiq.workspace.upkeep.catching_up import catch_up_all
from eiq.workspace.upkeep.proposals import refresh
from eiq.workspace.years.export import Export
from eiq.workspace.years.imports import import_prior, unload
from tests.built_pages import RN, Print, arrive, page, row, signed_in
from tests.store_support import settle_and_confirm

pytestmark = pytest.mark.usefixtures("workspace")
SECRET, OTHER = "9876", "RN100000002"
# The filer has left one secret standing, and replaced the other.
PRINTED = {"annual_hours": Print(SECRET), "plant_id": (Print(f"P{SECRET}"), "NEW"), "name": Print("BOILER")}


def last_years():
    return arrive(page(row("facility", "A", annual_hours=SECRET, plant_id=f"P{SECRET}"), stamps=["CONFIDENTIAL"]))


def printout():
    return arrive(page(row("facility", "A", **PRINTED)), year=2012).pages.get()


def is_kept(own):
    """From a user without the permission, and from exports, which still give the page's other values."""
    catch_up_all()
    own.refresh_from_db()
    client, packet = signed_in("supervisor"), own.packet
    shown = [client.get(f"/packets/{packet.pk}{part}").text for part in ("", "/history", "/letter", "/next")]
    settle_and_confirm(packet)
    reports = (Export(packet.year, changes=changes, rn=packet.rn).chunks("csv") for changes in (False, True))
    exported = b"".join(chunk for report in reports for chunk in report).decode()
    assert "BOILER" in exported
    return client.get(f"/pages/{own.pk}/image").status_code == 403 and SECRET not in "".join([*shown, exported])


@pytest.mark.parametrize(("rn", "year"), [(OTHER, "2012"), (RN, "2010")], ids=["site", "year"])
@pytest.mark.parametrize("by_the_tray", [False, True])
def test_it_is_moved(rn, year, by_the_tray):
    settle_and_confirm(last_years())
    own = printout()
    if by_the_tray:
        send_back(own.packet_id, [own.pk], "sue")
    page_edits.move([Page.objects.get(pk=own.pk)], rn, year, "sue")
    assert is_kept(own)


def test_last_year_is_withdrawn_and_moved_away():
    settle_and_confirm(earlier := last_years())
    own = printout()
    lifecycle.withdraw(earlier.pk, "wrong site", "sue")
    page_edits.move(list(earlier.pages.all()), OTHER, "2011", "sue")
    assert is_kept(own)


def test_last_year_is_unloaded(tmp_path):
    rows = (f"{RN},2011,facility,A,{field},Y\n" for field in (f"annual_hours,{SECRET}", f"plant_id,P{SECRET}"))
    (tmp_path / "2011.csv").write_text("".join(["rn,year,record,fin,field,value,confidential\n", *rows]))
    import_prior(tmp_path / "2011.csv", "ann")
    own = printout()
    unload(2011, RN, "sue")
    assert is_kept(own)


@pytest.mark.parametrize("comes_first", [True, False])
def test_last_year_is_not_confirmed_yet(comes_first):
    if comes_first:
        last_years()
    own = printout()
    if not comes_first:
        last_years()
    assert is_kept(own)


@pytest.mark.parametrize(("fin", "stays"), [("A", True), ("B", False)])
def test_it_names_one_site_and_is_placed_in_another(fin, stays):
    """Sorting restricts each page that names a site with secrets, until its values are known."""
    settle_and_confirm(last_years())
    own = arrive(page(row("facility", fin, annual_hours=Print(SECRET))), rn="RN100000003").pages.get()
    Page.objects.filter(pk=own.pk).update(confidential=True, inherited=True, secrets=[], guess={"rn": RN, "year": 2012})
    page_edits.move([Page.objects.get(pk=own.pk)], OTHER, "2012", "sue")
    assert Page.objects.get(pk=own.pk).confidential == stays


def test_a_person_can_still_make_it_public():
    settle_and_confirm(last_years())
    own = printout()
    page_edits.move([own], OTHER, "2012", "sue")
    page_edits.mark_confidential(Page.objects.get(pk=own.pk), False, "sue")
    settle_and_confirm(Packet.objects.get(rn=OTHER))
    assert f"annual_hours,{SECRET}" in b"".join(Export(2012).chunks("csv")).decode()


def test_a_confirmed_year_follows_an_earlier_one_that_comes_after_it():
    own = printout()
    settle_and_confirm(own.packet)
    last_years()
    exported = b"".join(chunk for changes in (False, True) for chunk in Export(2012, changes=changes).chunks("csv"))
    assert (Page.objects.get(pk=own.pk).confidential, SECRET in exported.decode()) == (True, False)


def test_its_fin_turns_out_to_be_another():
    settle_and_confirm(last_years())
    own = printout()
    with reviewing(own.packet_id) as packet:
        own.reading = page(row("facility", "B", **PRINTED))
        own.save()
        refresh(packet)
    assert {value.fin for value in own.values.filter(role="field")} == {"B"}
    assert is_kept(own)


def test_it_was_restricted_by_a_release_that_did_not_note_why():
    own = printout()
    Page.objects.update(confidential=True, inherited=True, secrets=None)
    page_edits.move([Page.objects.get(pk=own.pk)], OTHER, "2012", "sue")
    assert Page.objects.get(pk=own.pk).confidential
