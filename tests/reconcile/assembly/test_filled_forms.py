"""What the forms do to a packet, from readings made by hand. `A|B` is handwriting that is read as A, or else B."""

from itertools import count

import pytest

from eiq.extract.readings import Candidate, Cell, Group, PageReading, Reading, Stray
from eiq.reconcile.packets import ScannedPage, reconcile
from eiq.reconcile.records import kind_of
from eiq.reconcile.submissions.prior import Prior
from tests.reconcile.built_submissions import LAST_YEAR, NEW_PATH, TABLES, WHOLE, records, rows
from tests.support import fields_of, only

RN, OTHER_RN = "RN100000001", "RN987654321"
BOX = (0.1, 0.1, 0.2, 0.2)
PLACES = count()
HEAD = f"head: rn={RN}, year=2011"
PRINTOUT = f"# eiq\n{HEAD}{LAST_YEAR}"
BY_NAME = {"fin": "identifier", "epn": "identifier", "cin": "identifier", "rn": "rn", "year": "year"}


def cell(name, text, kind, paper, codes=None):
    values = text.split("|")
    chances = [1] if len(values) == 1 else [0.999, 0.001] if not values[1] else [0.8, 0.2]
    candidates = [Candidate(value=value, probability=p) for value, p in zip(values, chances, strict=True) if value]
    reading = Reading(text=values[0], candidates=candidates, box=BOX, exact=len(values) == 1)
    box = (0.1, 0.1, 0.2, 0.2 + next(PLACES) % 997 / 2000)
    if paper.form == "eiq":
        return Cell(name=name, kind=kind, box=box, codes=codes, printed=reading)
    return Cell(name=name, kind=kind, box=box, codes=codes, written=reading, print_is="nothing")


def readings(text):
    pages = {}
    for number, paper, owner, values in rows(text):
        kind = "form" if paper.form else "attachment"
        page = pages.setdefault(number, PageReading(kind=kind, form=paper.form, stamps=paper.stamps))
        if owner is None:
            continue
        record, *identifiers, item = owner
        if record == "head":
            page.header = {name: cell(name, value, BY_NAME[name], paper) for name, value in values.items()}
        elif record == "stray":
            page.strays.append(Stray(text=values["text"], box=BOX))
        else:
            named = {name: own for name, own in zip(("fin", "epn", "cin"), identifiers, strict=True) if own}
            keys = {name: cell(name, own, "identifier", paper) for name, own in named.items()}
            cells = [cell(name, value, kind_of(record, name).name, paper) for name, value in values.items() if value]
            group = Group(section=paper.form, record=record, identified_by=tuple(named), keys=keys, cells=cells)
            page.groups.append(group.model_copy(update={"item": item, "added": paper.form != "eiq"}))
    return pages


def read(text, last_year=LAST_YEAR):
    prior = Prior({(RN, 2010): records(last_year)} if last_year else {})
    return reconcile([ScannedPage(n, "scan.pdf", n, page) for n, page in readings(text).items()], prior, TABLES)


def doubts(result):
    """The codes of all that is put to review."""
    return [each.code for owner in (*result.pages, *fields_of(result).values()) for each in owner.reasons]


@pytest.mark.parametrize("last_year", [LAST_YEAR, None], ids=["prior", "no prior"])
def test_forms_add_a_path_with_nothing_to_review(last_year):
    result = read(PRINTOUT + NEW_PATH, last_year)
    assert doubts(result) == []
    assert only(result, fin="TANK2", epn="FUG2", field="annual").value == "2"


@pytest.mark.parametrize("last_year", [LAST_YEAR, None], ids=["prior", "no prior"])
@pytest.mark.parametrize(
    ("written", "taken_as", "doubt"),
    [
        ("TANK7", "TANK7", None),
        ("TANK7|", "TANK7", None),
        ("TANK.1", "TANK.1", "near-twin"),
        ("TANK-1", "TANK-1", "near-twin"),
        ("TANKI", "TANKI", "near-twin"),
        ("TANKL|", "TANKL", "near-twin"),
        ("TANK7|TANK1", "TANK7", "unsure-identifier"),
    ],
)
def test_a_new_name_is_no_misreading_but_a_near_twin_is_a_doubt(written, taken_as, doubt, last_year):
    result = read(f"{PRINTOUT}# facility-tank\nfacility {written}: name=NEW TANK", last_year)
    assert only(result, record="facility", field="name").fin == taken_as
    assert doubts(result) == [doubt] * bool(doubt)
    assert all("TANK1" in [each.value for each in own.candidates] for own in result.pages[1].reasons)


def test_ink_that_says_a_new_name_is_never_turned_into_a_known_one_unseen():
    result = read(f"{PRINTOUT}# throughput-storage\nthroughput TANK7|TANK1 1: quantity=5")
    assert doubts(result) == ["unsure-identifier"]


def test_spaces_do_not_make_another_name():
    result = read(f"{PRINTOUT}{NEW_PATH.replace('facility=TANK2', 'facility=TANK 2')}structure // 9: facility=TANK 1")
    assert [field.value for field in fields_of(result).values() if field.field == "facility"] == ["TANK2", "TANK1"]
    assert doubts(result) == []


def test_an_update_replaces_the_print_and_leaves_the_rest():
    result = read(f"{PRINTOUT}# point-stack UPDATE\npoint /VENT: profile=STACK\npoint /VENT HEIGHT: value=25")
    height = only(result, epn="VENT", item="HEIGHT")
    assert (height.prior, height.value, height.page) == ("20", "25", 2)
    assert only(result, epn="VENT", item="VELOCITY").value == "0.01"
    assert doubts(result) == []


@pytest.mark.parametrize("printout", [PRINTOUT, ""], ids=["with the EIQ", "alone"])
def test_an_update_to_another_profile_ends_the_old_characteristics(printout):
    result = read(
        f"{printout}# point-fugitive UPDATE\n{HEAD}\npoint /VENT: profile=FUGITIVE\npoint /VENT HEIGHT: value=3"
    )
    velocity = only(result, epn="VENT", item="VELOCITY")
    assert (velocity.mark, velocity.value, velocity.prior) == ("replaced", "", "0.01")
    assert only(result, epn="VENT", item="HEIGHT").value == "3"


def test_additional_contaminants_do_not_make_the_paths_other_rows_look_lost():
    result = read(f"# path-emissions ADDITIONAL.CONTAMINANTS\n{HEAD}\nemission ENG/STK 51680: annual=0.4")
    assert [key[4] for key in fields_of(result)] == ["51680"]
    assert doubts(result) == []


def test_rows_of_two_pages_do_not_collide():
    page = "# throughput-storage\nthroughput TANK1 1: quantity={}\nthroughput TANK1 2: quantity={}\n"
    result = read(PRINTOUT + page.format(10, 20) + page.format(30, 40))
    quantities = {field.item: field.value for field in fields_of(result).values() if field.field == "quantity"}
    assert quantities == {"1": "10", "2": "20", "3": "30", "4": "40"}


@pytest.mark.parametrize("code", ["56660", "56660|"], ids=["typed", "written"])
def test_hexane_56660_goes_to_review_with_56600_first(code):
    field = only(
        read(f"# throughput-wastewater\nthroughput POND1 1: material=Hexane, contaminant={code}"), field="contaminant"
    )
    assert (field.value, field.reasons[0].candidates[0].value, field.alternatives[0].value) == ("56600",) * 3
    assert "56660" in field.reasons[0].message


def test_zeros_that_a_spreadsheet_dropped_from_a_name_are_restored_from_the_print():
    result = read(
        WHOLE.replace("ENG/", "01001/").replace("ENG:", "01001:") + HEAD + "\n# -",
        LAST_YEAR.replace("ENG/", "1001/").replace("ENG:", "1001:"),
    )
    assert only(result, item="70400", field="annual").prior == "200"
    assert (doubts(result), result.packets[0].findings) == ([], [])


def test_the_head_of_a_form_changes_no_name():
    head = "# path-emissions\nsite: company=Mesa Gas Co., site_name=Mesa, account=HG0001A\n"
    for result in (read(PRINTOUT + head), read(head + HEAD)):
        assert (only(result, field="company").value, doubts(result)) == ("MESA GAS", [])
    assert doubts(read(f"# path-emissions\n{HEAD}\nsite: company=Gulf Refining")) == ["other-name"]


def test_another_account_number_on_a_form_is_a_doubt_about_its_page():
    result = read(f"{PRINTOUT}# path-emissions\n{HEAD}\nsite: account=HF0001A")
    assert only(result, field="account").value == "HG0001A"
    assert [each.code for each in result.pages[1].reasons] == ["other-account"]


OTHER_SITE = f"# eiq\nhead: rn={OTHER_RN}, year=2011\nsite: account=ZZ0009B\n"


@pytest.mark.parametrize("last_year", [LAST_YEAR, None], ids=["prior", "no prior"])
@pytest.mark.parametrize("head", ["site: account=HG0001A", "site: account=HG0007A|", f"head: rn={RN}"])
def test_a_form_with_only_an_account_or_no_year_joins_its_packet(head, last_year):
    result = read(f"{PRINTOUT}{OTHER_SITE}# facility-tank\n{head}", last_year)
    assert [(packet.rn, packet.year, packet.pages) for packet in result.packets] == [
        (RN, 2011, [1, 3]),
        (OTHER_RN, 2011, [2]),
    ]


def test_the_prior_file_gives_the_rn_of_an_account():
    (packet,) = read("# facility-tank\nhead: year=2011\nsite: account=HG0001A").packets
    assert (packet.rn, packet.year) == (RN, 2011)


def test_forms_of_an_unknown_account_do_not_join_the_site_before_them():
    result = read(PRINTOUT + "# facility-tank\nsite: account=XY7777Q\n# -\n" * 2)
    assert [(packet.rn, packet.pages) for packet in result.packets] == [(RN, [1]), ("", [2, 3, 4, 5])]


def test_a_form_of_another_year_stays_with_the_eiq_and_is_a_doubt():
    result = read(f"{PRINTOUT}# path-emissions\nhead: rn={RN}, year=2012")
    assert (len(result.packets), doubts(result)) == (1, ["other-year"])


def test_a_nameless_form_between_two_sites_is_a_doubt():
    assert doubts(read(f"{PRINTOUT}# facility-tank\n{OTHER_SITE}")) == ["between-sites"]


def test_a_letter_shows_the_rates_that_it_carries():
    result = read(f"# letter-insignificant-change\n{HEAD}\nletter: signed=Y")
    carried = {field.field: field.value for field in fields_of(result).values() if field.item == "70400"}
    assert carried == {"method": "V", "annual": "200", "ozone": "1000"}


def test_all_that_is_read_from_a_confidential_page_is_confidential():
    secret = "# throughput-storage CONFIDENTIAL\nsite: company=MESA GAS\nthroughput TANK1 1: quantity=5\nstray: text=77"
    fields = fields_of(read(PRINTOUT + secret)).values()
    assert [field.value for field in fields if field.confidential] == ["5", "77"]


def test_a_doubt_on_a_public_page_does_not_quote_a_confidential_one():
    form = "# path-emissions {}\nemission ENG/STK 70400: annual={}\n"
    field = only(read(PRINTOUT + form.format("", 150) + form.format("CONFIDENTIAL", 777)), item="70400", field="annual")
    assert (field.value, field.confidential, field.review) == ("150", False, True)
    assert "777" not in field.model_dump_json()
