import pytest
from hypothesis import given
from hypothesis import strategies as st

from eiq.workspace.models import Batch, PageText, SourceFile
from eiq.workspace.office import dockets
from eiq.workspace.office.folding import folded, spans
from eiq.workspace.review import page_edits
from eiq.workspace.years.imports import import_prior
from tests.built_pages import RN, arrive, nox, page, recorded, row, signed_in
from tests.office_support import text_of
from tests.store_support import decide, settle_and_confirm, value_of

OTHER = "RN200000002"


@pytest.fixture
def search(workspace):
    client = signed_in("reviewer")
    return lambda sought, **more: text_of(client.get("/search", {"q": sought, **more}))


def test_each_kind_of_name_is_found_however_it_is_typed(search):
    site = row("site", company="O'BRIEN OIL & GAS", site_name="Peña Blanca No. 2", account="HG6789X")
    packet = arrive(page(site, nox("ENG-1", "12")))
    recorded(2010, [("point", "", "Vent Ø7", "", "name", "X"), ("facility", "ENG-21", "", "", "name", "X")], OTHER)
    dockets.add_tags(packet, "call back", "ann")
    batch = Batch.objects.create(label="Correo – Día 3", received_on="2012-03-01")
    SourceFile.objects.update(name="Año_2011 (final).tif", batch=batch)
    PageText.objects.create(
        page=packet.pages.get(), is_due=False, words=[], text="The “Cedar-Creek” café was re-tested"
    )

    for sought in (
        "obrien",
        "O’Brien oil and gas",
        "PENA BLANCA",
        "peña 2011",
        "hg-6789-x",
        "rn 100 000 001",
        "eng 1",
        "ENG1",
        "eng‑1",
        "Call-Back",
    ):
        assert (RN in search(sought, **{"in": "sites"}), OTHER in search(sought)) == (True, False), sought
    assert "EPN Vent Ø7" in search("vent o7")
    assert "Año_2011 (final).tif" in search("ano 2011 final")
    assert "Batches 1" in search("correo-dia")
    assert "The “ Cedar-Creek ” café was re-tested" in search('"cedar creek" CAFE retested')
    for sought in ("obrien 2012", '"creek cedar"', "smith"):
        assert "Nothing has all those words" in search(sought)
    assert all("Type in the box" in search(sought) for sought in ("", "%", "\0'"))


def test_it_follows_corrections_and_loads(search, tmp_path):
    packet = arrive(page(row("site", site_name="CREAK")))
    assert RN in search("creak")
    decide(value_of(packet, field="site_name"), "CREEK")
    assert (RN in search("creak"), RN in search("creek")) == (False, True)
    for fin in ("TANK1", "TANK2"):
        (file := tmp_path / "a.csv").write_text(
            f"rn,year,record,fin,epn,cin,item,field,value\n{OTHER},2010,facility,{fin},,,,name,X"
        )
        import_prior(file, "ann")
        assert OTHER in search(fin)


@pytest.mark.parametrize("is_confirmed", [False, True])
def test_a_name_that_becomes_confidential_is_no_longer_found(search, is_confirmed):
    packet = arrive(page(row("site", company="OPEN GAS")), page(nox("REACTOR9", "12")))
    assert RN in search("reactor9")
    page_edits.mark_confidential(packet.pages.get(position=2), True, "rita")
    if is_confirmed:
        settle_and_confirm(packet)
    assert [RN in search(each) for each in ("reactor9", "open reactor", "open gas")] == [False, False, True]
    assert "REACTOR9" not in search("r")
    assert "FIN REACTOR9" in text_of(signed_in("reviewer", confidential=True).get("/search?q=reactor9"))


@given(st.text(), st.text(min_size=1), st.text())
def test_any_part_of_a_text_is_found_and_marked_in_it(before, part, after):
    text = before + part + after
    assert folded(part) in folded(text)
    if word := folded(part):
        start, end = spans(text, [word])[0]
        assert word in folded(text[start:end])
