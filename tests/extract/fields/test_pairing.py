"""Pairing, on sheets that were seen once."""

import random
from dataclasses import replace

import pytest

import eiq
from eiq.extract.fields.packet import PacketPage, expected_in, in_shares, pair_packet
from eiq.extract.fields.pairing import pair
from eiq.extract.fields.scoring.network import scorer_in
from eiq.extract.fields.slots import Context
from eiq.extract.files.opening import open_scan
from eiq.extract.geometry import Box
from eiq.extract.ink.seeing import see
from eiq.extract.recognition.recognisers import shipped_recognisers
from eiq.extract.sheet import Sheet
from eiq.layouts.loading import load_layouts
from samples.digital import save_digital as save_printout
from samples.forms.catalogue import samples
from samples.forms.filling import fill, save_digital
from samples.forms.look import Look
from samples.invent import invent_site
from samples.johnson import johnson_gas, johnson_packet
from samples.paper import Style
from samples.scanner import Scanner
from samples.typefaces import SANS
from tests.support import only

FORMS = samples(2009)
GREY = Scanner(mode="grey", pen="black", specks=0)


def seen(file):
    with open_scan(file) as scan:
        return [see(scan.page(index), shipped_recognisers()) for index in range(scan.page_count)]


def paired(sheet, **context):
    return pair(sheet, load_layouts(), Context(**context), scorer_in())


def cell(reading, name, record=None):
    (found,) = (c for group in reading.groups for c in group.cells if c.name == name and record in (None, group.record))
    return found


def without(sheet, *texts):
    return replace(sheet, tokens=[token for token in sheet.tokens if token.text not in texts])


@pytest.fixture(scope="module")
def account(tmp_path_factory):
    (sheet,) = seen(johnson_packet().save_scan(tmp_path_factory.mktemp("account"), [0]))
    return sheet


@pytest.fixture(scope="module")
def run_on(tmp_path_factory):
    """Its emissions run on to a page with neither heading nor columns' names."""
    file = tmp_path_factory.mktemp("run-on") / "eiq.pdf"
    save_printout(johnson_gas(), Style(SANS, blanks="below", leading=5, continued_tables="bare"), file)
    return [PacketPage(paired(sheet), sheet.packed()) for sheet in seen(file)]


def test_a_stored_sheet_pairs_as_the_one_that_was_seen(account):
    assert paired(Sheet.unpacked(account.packed())) == paired(account)


def test_a_sheet_is_no_larger_than_the_reading_that_was_once_stored(account):
    assert len(account.packed()) < 51_000


def test_last_years_values_never_supply_one(account):
    expected = expected_in(
        {("site", "", "", "", "", "latitude"): "155259", ("site", "", "", "", "", "secondary_sic"): "1321"}
    )
    reading = paired(account, expected=expected)
    assert (cell(reading, "latitude").printed.best, cell(reading, "secondary_sic").printed) == ("155258", None)


def test_a_packet_pairs_alike_in_any_order_of_its_pages(run_on):
    def rows(pages):
        readings = pair_packet(pages, load_layouts(), {}, scorer_in())
        return sorted(
            (r.number, g.keys["item"].printed.best)
            for r in readings
            for g in r.groups
            if g.record == "emission" and g.keys["item"].printed
        )

    shuffled = random.Random(1).sample(run_on, len(run_on))
    assert len({number for number, _ in rows(run_on)}) > 1
    assert rows(shuffled) == rows(run_on)


def test_a_long_packet_pairs_alike_in_shares(run_on):
    unsettled = [page._replace(alone=page.alone.model_copy(update={"is_settled": False})) for page in run_on]
    shares, readings = list(in_shares(unsettled, size=1)), {}
    for share in shares:
        again = pair_packet(share, load_layouts(), {}, scorer_in())
        readings |= {index: again[index] for index, page in enumerate(share) if page.sheet}
    assert 1 < len(shares) < len(run_on)
    assert readings == dict(enumerate(pair_packet(unsettled, load_layouts(), {}, scorer_in())))


def test_a_label_that_is_not_found_reaches_a_person(account):
    assert cell(paired(without(account, "County:")), "county").doubts == ["not-found"]


def test_a_section_whose_heading_is_not_found_puts_the_page_to_review(account):
    assert paired(account).problems == []
    assert "heading was not found" in " ".join(paired(without(account, "CONTACT")).problems)


def test_ink_that_the_separator_passed_over_is_doubted(account):
    blank = Box(*cell(paired(account), "secondary_sic").box)
    x, y = round(blank.x * account.width), round(blank.y * account.height)
    crumbled = replace(account, crumbs=[*account.crumbs, *((x + 6 * step, y, 12) for step in range(-2, 3))])
    assert cell(paired(account), "secondary_sic").doubts == []
    assert cell(paired(crumbled), "secondary_sic").doubts == ["unexplained-ink"]


def test_a_form_whose_label_is_lost_asks_about_the_field(tmp_path):
    (sheet,) = seen(save_digital([fill(FORMS["point-stack"], Look())], tmp_path / "form.pdf"))
    reading = paired(without(sheet, "Diameter:"))
    (group,) = (group for group in reading.groups if group.item == "DIAMETER")
    assert "not-found" in group.cells[0].doubts


def test_the_number_of_a_note_is_no_part_of_the_entry_after_it(tmp_path):
    result = eiq.read(fill(FORMS["point-stack"], Look(underlined=False)).save_scan(tmp_path / "form", GREY))
    values = [only(result, item=item).value for item in ("DIAMETER", "HEIGHT", "MOISTURE")]
    assert (values, only(result, record="point", field="name").value) == (["3", "15", "0"], "Oil Tank Number 2")


def test_an_rn_that_is_given_as_the_account_number_is_doubted(tmp_path):
    form = fill(FORMS["account-information"], Look())
    form.typed.texts = [
        replace(text, text="RN123456789") if text.text == "HG6789X" else text for text in form.typed.texts
    ]
    (sheet,) = seen(save_digital([form], tmp_path / "form.pdf"))
    assert "which-field" in paired(sheet).header["account"].doubts


def test_a_table_whose_headings_are_blotted_out_puts_its_page_to_review(tmp_path):
    save_printout(johnson_gas(), Style(SANS, page_breaks=1), tmp_path / "eiq.pdf")
    sheet = next(each for each in seen(tmp_path / "eiq.pdf") if "emissions" in paired(each).sections)
    assert paired(sheet).problems == []
    blotted = without(sheet, "Code", "Cas", "Contaminant", "Method", "Annual", "Ozone", "SMSS", "EE", "EE/SMSS")
    assert paired(blotted).problems


@pytest.fixture(scope="module")
def path_pages(tmp_path_factory):
    """Each section of a path, with a control device, on a page of its own."""
    file = tmp_path_factory.mktemp("path") / "eiq.pdf"
    sites = (invent_site(seed, paths=1) for seed in range(20))
    site = next(own for own in sites if any(owner.cin for owner in own.records))
    save_printout(site, Style(SANS, page_breaks=1, leading=3), file)
    return {section: sheet for sheet in reversed(seen(file)) for section in paired(sheet).sections}


def test_rows_that_run_on_bare_stay_in_their_table_though_another_section_has_such_labels(path_pages):
    sheet = path_pages["factors"]
    top, cut = (max(each.box.top for each in sheet.tokens if each.text == text) for text in ("FACTORS", "NOX"))
    end = min((each.box.top for each in sheet.tokens if each.text == "INFORMATION" and each.box.y > cut), default=9999)
    header = min(each.box.top for each in sheet.tokens if each.text in ("FACTORS", "POINT", "FACILITY", "DEVICE"))
    first = replace(sheet, tokens=[each for each in sheet.tokens if each.box.y < cut])
    rest = [each for each in sheet.tokens if each.box.y < min(top, header) or cut < each.box.y < end]
    second = without(replace(sheet, tokens=rest), "Page:")
    assert paired(second, before=paired(first)).sections == ["factors"]


def test_a_label_that_stands_higher_than_the_cin_beside_it_belongs_to_that_device(path_pages):
    sheet = path_pages["control"]
    cin = next(each.box for each in sheet.tokens if each.text.endswith("CIN:"))
    name = next(each.box for each in sheet.tokens if each.text == "Name:" and each.box.y_overlap(cin) > 0)
    raised = [
        replace(each, box=each.box.shifted(0, -1.6 * sheet.text_height))
        if each.box.y_overlap(name) > 0 and each.box.left >= name.left
        else each
        for each in sheet.tokens
    ]

    def names(own):
        devices = (group for group in paired(own).groups if group.record == "control" and not group.item)
        return [(g.keys["cin"].printed.best, c.printed.best) for g in devices for c in g.cells if c.name == "name"]

    assert names(replace(sheet, tokens=raised)) == names(sheet) != []


def test_a_new_fin_whose_epn_is_not_found_does_not_take_the_last_paths(path_pages):
    sheet = path_pages["emissions"]
    before = paired(sheet)
    before.header.pop("page")
    lacking = without(sheet, "EPN:")
    assert "epn" in paired(lacking, before=before).groups[-1].keys
    fin = before.end.keys["fin"].printed.best
    other = replace(lacking, tokens=[replace(t, text="X" * len(fin)) if t.text == fin else t for t in lacking.tokens])
    assert "epn" not in paired(other, before=before).groups[-1].keys


@pytest.mark.parametrize("colon", ["", ";"])
def test_a_label_is_parted_from_its_value_where_the_colon_between_them_was_misread(account, colon):
    label = next(each for each in account.tokens if each.text == "County:")
    value = min(
        (t for t in account.tokens if t.box.y_overlap(label.box) > 5 < t.box.x - label.box.x), key=lambda t: t.box
    )
    text, box = f"County{colon}{value.text}", label.box._replace(right=value.box.right)
    edges = (*label.edges[: len("County" + colon)], *value.edges)
    joined = replace(label, text=text, box=box, edges=edges, traces=())
    tokens = [joined if each is label else each for each in account.tokens if each is not value]
    assert cell(paired(replace(account, tokens=tokens)), "county").printed.best == value.text


def test_a_second_device_whose_cin_is_not_found_is_not_taken_for_the_first(path_pages):
    sheet = path_pages["control"]
    top = next(each.box.top for each in sheet.tokens if each.text == "DEVICE") - 5
    end = next(each.box.bottom for each in sheet.tokens if each.text == "Name:" and each.box.y > top) + 5
    device = [each for each in sheet.tokens if top < each.box.y < end and not each.text.endswith("CIN:")]
    drop = sheet.height - top
    second = [replace(each, box=each.box.shifted(0, drop), run=each.run + 5000) for each in device]
    reading = paired(replace(sheet, height=2 * sheet.height, tokens=[*sheet.tokens, *second]))
    named = [group for group in reading.groups if group.record == "control" and group.cells[0].name == "name"]
    assert ("cin" in named[0].keys, "cin" in named[-1].keys, "cin" in reading.end.keys) == (True, False, False)
