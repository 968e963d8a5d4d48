"""Pages into packets and out again, and the statement of where they went."""

from dataclasses import replace
from importlib import import_module

import pytest
from django.apps import apps

from eiq.workspace.intake.companies import other_company
from eiq.workspace.models import Batch, Inventory, Packet, Page, Value
from eiq.workspace.oversight.status import status, tray
from eiq.workspace.review import page_edits
from eiq.workspace.review.packets import lifecycle
from eiq.workspace.safekeeping.audit import faults
from eiq.workspace.upkeep.catching_up import up_to_date
from samples.forms.catalogue import samples
from samples.forms.filling import fill, save_digital
from samples.forms.look import Look
from samples.johnson import EPN, FIN, johnson_gas
from samples.site import Owner
from tests.backlog_support import LETTER, typed_page
from tests.built_pages import RN, arrive, nox, page, row, signed_in
from tests.office_support import said, text_of
from tests.store_support import (
    CONTROL,
    EMISSIONS,
    decide,
    findings,
    pages_of,
    printed,
    settle_and_confirm,
    take_in,
    value_of,
)

pytestmark = pytest.mark.usefixtures("workspace")


@pytest.fixture
def ann():
    return signed_in("intake")


def take_out(client, packet, **fields):
    return said(client.post(f"/packets/{packet.pk}/pages/take-out", fields, follow=True))


def place(client, rn, **more):
    fields = {"page": list(tray().values_list("pk", flat=True)), "rn": rn, "year": "2011"}
    return client.post("/tray/place", fields | more, follow=True)


def test_pages_go_back_to_the_tray_which_asks_before_it_makes_a_packet(ann):
    packet = arrive(page(row("site", company="JOHNSON GAS")), page(nox("A", "1")), page(nox("B", "2")))
    decide(value_of(packet, fin="A"), "5")
    leaving = list(packet.pages.filter(position__gt=1).values_list("pk", flat=True))
    assert take_out(ann, packet, page=leaving) == "Sent 2 pages back to the tray."
    assert [each.field for each in Value.objects.all()] == ["company"]

    asked = place(ann, "RN100000010")
    assert "would make a new one. No site of that RN is known. Did you mean RN100000001, JOHNSON GAS?" in text_of(asked)
    assert (Packet.objects.count(), asked.text.count(" checked "), 'value="RN100000010"' in asked.text) == (1, 2, True)
    assert said(place(ann, "RN100000010", agreed="")) == "Placed 2 pages in RN100000010 for 2011."

    wrong = Packet.objects.get(rn="RN100000010")
    assert take_out(ann, wrong, page=leaving).endswith("RN100000010 for 2011 has no page left, and is gone.")
    assert said(place(ann, RN)) == f"Placed 2 pages in {RN} for 2011."
    assert value_of(up_to_date(packet.pk), fin="B").value == "2"
    assert (status()["packets"], ann.get(f"/packets/{wrong.pk}").status_code, list(faults())) == (1, 404, [])
    assert not any(wrong.rn in text_of(ann.get(each)) for each in ("/", "/sites", "/search?q=rn"))


def test_a_packet_whose_last_page_is_moved_goes_away_with_its_records_and_can_come_back():
    settle_and_confirm(packet := arrive(page(nox("A", "1"))))
    lifecycle.reopen(packet.pk, "sue")
    page_edits.move(list(packet.pages.all()), "RN200000002", "2011", "rita")
    assert ([each.rn for each in Packet.objects.all()], Inventory.objects.count()) == (["RN200000002"], 0)
    again = arrive(page(nox("B", "2")))
    assert (again.pk, again.state, [each.fin for each in again.values.all()]) == (packet.pk, "received", ["B"])
    for rn in ("RN200000002", RN):
        page_edits.move(list(Page.objects.exclude(packet__rn=rn)), rn, "2011", "rita")
        assert [(each.rn, each.pages.count()) for each in Packet.objects.all()] == [(rn, 2)]


def test_a_closed_packet_and_a_confidential_page_keep_their_pages(ann):
    packet = arrive(page(nox("A", "1")), page(nox("B", "2"), stamps=["CONFIDENTIAL"]))
    plain, marked = packet.pages.order_by("position")
    assert ann.post(f"/pages/{marked.pk}/take-out").status_code == 403
    assert f"/pages/{marked.pk}/image" not in ann.get(f"/packets/{packet.pk}/pages").text
    settle_and_confirm(packet)
    assert "A supervisor can reopen it" in take_out(ann, packet, page=plain.pk)


@pytest.mark.parametrize("rate", ["1287.1040", "55.5"], ids=["the same", "different"])
def test_a_second_copy_is_set_aside_and_the_packet_is_as_it_was(ann, tmp_path, rate):
    packet = take_in(printed(tmp_path, pages=[EMISSIONS]))
    decide(value_of(packet, item="90300", field="annual"), "7")

    def as_it_stands():
        values = up_to_date(packet.pk).values.values_list("page", "item", "field", "value", "is_doubt")
        return sorted(values), findings(packet).keys()

    before = as_it_stands()
    (site := johnson_gas()).writes(Owner("emission", FIN, EPN, item="70400"), "blank", annual=rate)
    with (copy := printed(tmp_path, site, [EMISSIONS], "copy.pdf")).open("ab") as stream:
        stream.write(b"\n")
    take_in(copy)
    assert as_it_stands() != before
    assert "1 of its pages came before Set this copy aside" in text_of(ann.get(f"/packets/{packet.pk}/pages"))
    assert take_out(ann, packet, file=Page.objects.last().file_id) == "Set 1 page aside, in the tray."
    if rate == "55.5":  # it came as a revision, which opens a decision that it contradicts
        decide(packet.values.get(item="90300", field="annual", is_doubt=True), "7")
    assert (as_it_stands(), list(faults())) == (before, [])


def form_with(folder, name, **entries):
    sample = samples(2011)[name]
    for cell in (cell for line in sample.rows for cell in line.cells):
        cell[:] = [replace(piece, text=entries.get(piece.text, piece.text)) for piece in cell]
    return save_digital([fill(sample, Look())], folder / f"{name}.pdf")


def test_another_companys_form_waits_in_the_tray_and_the_statement_says_where_each_page_went(ann, tmp_path):
    own = form_with(tmp_path, "point-stack")
    strangers = form_with(tmp_path, "point-flare", **{"Johnson Gas Company": "Smith Gas Company"})
    parts = [own, strangers, typed_page(tmp_path / "back.pdf"), typed_page(tmp_path / "letter.pdf", LETTER)]
    (junk := tmp_path / "junk.pdf").write_text("not a scan")
    mail = pages_of(tmp_path / "mail.pdf", (printed(tmp_path), [CONTROL]), *((each, [0]) for each in parts))
    packet = take_in(mail, junk)
    assert "names Smith Gas Company , which is not the company of RN123456789" in text_of(ann.get("/tray"))
    assert "names Smith Gas Company, and RN123456789 is JOHNSON GAS COMPANY" in text_of(place(ann, packet.rn))

    statement = text_of(ann.get(f"/batches/{Batch.objects.get().pk}/statement"))
    assert (
        "This is not final: 1 page is" in statement
        and "JOHNSON GAS COMPANY RN123456789 2011 Not entered 4" in statement
    )
    went = f"1 to 2 Placed in {packet} 3 In the tray 4 Blank, kept with {packet} 5 Attached to {packet} junk.pdf"
    assert went in statement and "Refused: this is not a PDF" in statement
    take_out(ann, packet, page=packet.pages.get(index=0).pk)
    assert "2 of the pages name RN123456789" in text_of(place(ann, "RN200000002"))


def test_a_form_with_another_rn_does_not_join_the_packet_around_it(tmp_path):
    letter = form_with(tmp_path, "letter-insignificant-change", RN123456789="RN123456780")
    whole = printed(tmp_path)
    take_in(pages_of(tmp_path / "mail.pdf", (whole, [CONTROL]), (letter, [0]), (whole, [EMISSIONS])))
    assert [each.index for each in Packet.objects.get(rn="RN123456789").pages.order_by("index")] == [0, 2]


@pytest.mark.parametrize(
    ("written", "is_another"),
    [
        *(
            (each, False)
            for each in (
                "Johnson Gas Co.",
                "JOHNSON",
                "The Johnson Gas Company, L.L.C.",
                "JGC",
                "J0HNSN GAS",
                "Co",
                "Mesa Midstream",
            )
        ),
        ({"JOHMSUM GAB": 0.2}, False),
        *(
            (each, True)
            for each in ("Smith Gas Company", "Johnson Brick & Tile", "Gulf Refining", {"RED BLUFF POWER": 0.2})
        ),
    ],
)
def test_another_spelling_or_a_former_name_is_not_another_company(written, is_another):
    reading = page(row("site", company=written), form="point-stack")
    assert bool(other_company(reading, ["JOHNSON GAS COMPANY", "MESA MIDSTREAM LP"])) == is_another


def test_an_upgrade_hides_the_packets_that_were_left_empty_before():
    hide = import_module("eiq.workspace.migrations.0014_hide_empty_packets").hide_empty_packets
    arrive(page(nox("A", "1")))
    for year in (2001, 2002):
        Packet.objects.create(rn=RN, year=year)
    Inventory.objects.create(rn=RN, year=2002, confirmed_by="rita")
    hide(apps, None)
    assert sorted(each.year for each in Packet.objects.all()) == [2002, 2011]
