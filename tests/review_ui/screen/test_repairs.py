"""The page as a table, and each repair, in a real browser."""

import re

import pytest
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import expect

from eiq.extract.readings import PageReading
from eiq.workspace.safekeeping.audit import faults
from tests.built_pages import Print, arrive, page, row
from tests.review_ui.screen.support import CO, NOX, SO2, box_at, browser, desk, emissions, packet_of, rates_of, unsure
from tests.store_support import settle_and_confirm, value_of

__all__ = ["browser", "desk"]


def paper_with(text, at):
    paper = Image.new("L", (850, 1100), 255)
    (x, y), pen = (at[0] * 850, at[1] * 1100), ImageDraw.Draw(paper)
    pen.text((x, y), text, 0, ImageFont.load_default(20))
    pen.line((x - 30, y + 24, x + 150, y + 24), 0)
    return paper


def test_the_table_works_like_a_spreadsheet_and_its_sums_follow(desk):
    total = row("totals", item="NOX", annual="12.75")
    packet = desk.open(packet_of(emissions({NOX: [unsure("12.5")]}), page(total)))
    expect(desk.cell(NOX)).to_have_text("12.510.5")
    expect(desk.find("#sums")).to_contain_text("Off by −0.25. The annual total of NOX is 12.75")
    desk.tab.keyboard.type("12.75")
    expect(desk.find("#sums")).to_contain_text("✓ The annual total of NOX is 12.75")
    expect(desk.find("tfoot tr").first).to_contain_text("43.2787")
    desk.press("Tab")
    desk.type("60", "ArrowDown")
    desk.type("7", "Escape")
    desk.press("ArrowLeft", "End", "Backspace")
    desk.type("8")
    expect(desk.name).to_contain_text(CO)
    assert (rates_of(packet, NOX), rates_of(packet, SO2)) == (["12.75", "60", "0"], ["0.0288", "0.15", "0"])

    # Moving on the scan moves in the table, and leaves the keyboard where it was.
    desk.find(f"#boxes [title*='{CO}'][title*=Ozone]").click()
    desk.click("Zoom in")
    desk.find("#scroller").click(position={"x": 30, "y": 30})
    expect(desk.cell(CO, "Ozone")).to_have_class(re.compile("cursor"))
    desk.type("161")
    assert rates_of(packet, CO) == ["30.5", "161", "0"]
    expect(desk.find("#boxes").get_by_text("161")).to_be_hidden()
    desk.press("PageUp", "Alt+v")
    expect(desk.find("#boxes").get_by_text("161")).to_be_visible()


def test_filling_pasting_and_clearing_are_each_one_action(desk):
    packet = desk.open(packet_of(emissions({NOX: ["4.5"]})))
    desk.pick(NOX)
    desk.press("Shift+ArrowDown", "Shift+ArrowDown", "Control+d")
    assert [rates_of(packet, code)[0] for code in (NOX, SO2, CO)] == ["4.5"] * 3
    desk.press("Control+z")
    desk.pick(SO2)
    desk.paste('"1,000.5"\tx\r\n')
    expect(desk.problem).to_contain_text('ozone: "x" is not a number')
    desk.paste("-1\t-2")
    expect(desk.problem).to_contain_text("annual: -1 is below zero. 70510 ozone: -2 is below zero.")
    desk.paste("1\n2\n3\n")
    expect(desk.problem).to_contain_text('there is no cell for "3"')
    assert rates_of(packet, SO2) == ["0.0287", "0.15", "0"]
    desk.paste('0.03\t0.2\r\n"1,000.5"\t7\r\n')
    assert (rates_of(packet, SO2), rates_of(packet, CO)) == (["0.03", "0.2", "0"], ["1000.5", "7", "0"])
    desk.pick(NOX)
    desk.press("Shift+Space", "Delete")
    assert rates_of(packet, NOX) == ["", "", ""]
    desk.press("\\")
    settle_and_confirm(packet)
    assert (rates_of(packet, NOX), [each for each in faults() if "for 2011" in each]) == (["4.5", "55.5", "0"], [])


def test_a_slipped_table_is_shifted_back_and_unsure_writing_stays_in_doubt(desk):
    slipped = {NOX: [None, "11.5", "60.5"], CO: [None, unsure("31.5"), "165.5"]}
    packet = desk.open(packet_of(emissions(slipped)))
    desk.pick(NOX, "SMSS")
    desk.press("Alt+ArrowRight")
    expect(desk.problem).to_contain_text("60.5 has no cell to go to")
    desk.press("Alt+Shift+ArrowLeft")
    assert [rates_of(packet, code) for code in (NOX, SO2, CO)] == [
        ["11.5", "60.5", "0"],
        ["0.0287", "0.15", "0"],
        ["31.5", "165.5", "0"],
    ]
    assert packet.values.get(is_doubt=True) == value_of(packet, item=CO, field="annual")
    desk.pick(NOX)
    desk.pick(NOX, "Ozone", modifiers=["Shift"])
    desk.click("Shift down")
    assert (rates_of(packet, NOX), rates_of(packet, SO2)) == (["10.5", "55.5", "0"], ["11.5", "60.5", "0"])
    desk.press("\\", "\\")
    assert rates_of(packet, CO) == ["30.5", "31.5", "165.5"]


def test_the_print_is_kept_for_a_field_a_row_a_table_or_a_page(desk):
    reading = emissions({code: [unsure("1.5"), unsure("2.5")] for code in (NOX, SO2, CO)})
    struck = reading.groups[1].cells[0]
    struck.struck, struck.printed.candidates[0].value = True, "10287"
    reading.groups += page(row("facility", "A", name=(Print("BOILER"), unsure("B0lLR")))).groups
    packet = desk.open(packet_of(reading))
    desk.pick(SO2)
    desk.press("=")
    assert rates_of(packet, SO2) == ["0.0287", "2.5", "0"]
    desk.pick(NOX)
    desk.press("Alt+r")
    assert (rates_of(packet, NOX), rates_of(packet, CO)) == (["10.5", "55.5", "0"], ["1.5", "2.5", "0"])
    desk.click("Table")
    assert (rates_of(packet, CO), value_of(packet, field="name").value) == (["30.5", "160.5", "0"], "B0lLR")
    desk.press("\\", "Alt+p")
    assert (rates_of(packet, SO2), value_of(packet, field="name").value) == (["0.0287", "0.15", "0"], "BOILER")
    expect(desk.find("#finished")).to_be_visible()


@pytest.mark.parametrize("way", ["box", "drag", "key"])
def test_ink_is_read_into_a_field(desk, way):
    ink = (0.15, 0.195, 0.24, 0.23)
    packet = desk.open(packet_of(emissions(marks=[("47 Z5", ink)]), paper=paper_with("47.25", (0.16, 0.2))))
    if way == "box":
        desk.pick(CO)
        desk.drag((0.5, 0.6), (0.7, 0.65))
        expect(desk.problem).to_have_text("Nothing there reads as a number.")
        desk.drag((0.14, 0.185), (0.25, 0.235))
    elif way == "drag":
        desk.drag((0.2, 0.21), (0.35, 0.21))
    else:
        desk.press("F1")
    expect(desk.text).to_have_value("47.25")
    assert (rates_of(packet, CO)[0], packet.values.get(role="mark").is_doubt) == ("47.25", False)
    desk.press("\\")
    assert (rates_of(packet, CO)[0], packet.values.get(role="mark").is_doubt) == ("30.5", True)


def test_dismissing_marks_asks_about_an_empty_field_beside_one(desk):
    reading = emissions(marks=[("OK MP", (0.7, 0.9, 0.8, 0.92)), ("14", (0.43, 0.5, 0.46, 0.52))])
    (events,) = page(row("events", excess_opacity=None)).groups
    events.cells[0].box = box_at(8, 0)
    reading.groups.append(events)
    packet = desk.open(packet_of(reading))
    desk.click("Dismiss 2 marks")
    expect(desk.find("#reasons")).to_contain_text("a mark beside it was dismissed")
    expect(desk.find("#boxes [title*=opacity]")).to_have_class(re.compile("doubt"))
    desk.press("F1")
    assert (value_of(packet, record="events").value, packet.values.filter(is_doubt=True).count()) == ("14", 0)


def test_keying_in_replaces_a_pages_doubts_and_can_be_cancelled(desk):
    packet = desk.open(packet_of(PageReading(kind="unreadable", problems=["It is too faint."])))

    def key_in():
        desk.click("Key in")
        desk.find("#key-in select").select_option("eiq/emissions")
        desk.find("#key-in [name=epn]").fill("STACK")
        desk.find("#key-in [name=fin]").fill("A")
        desk.submit()

    key_in()
    expect(desk.find("#remaining")).to_have_text("1 doubt left")
    desk.type("B")
    desk.type("11")
    expect(desk.name).to_have_text(re.compile(f"{NOX}.*Ozone"))
    desk.reload()
    desk.click("Cancel keying")
    assert list(packet.values.values_list("role", "is_doubt")) == [("page", True)]
    key_in()
    desk.press("Tab")
    desk.tab.keyboard.type("12")
    desk.click("Keep the rest as shown")
    expect(desk.find("#remaining")).to_have_text("0 doubts left")
    assert (rates_of(packet, NOX), rates_of(packet, CO)) == (["12", "55.5", "0"], ["30.5", "160.5", "0"])


def test_a_cell_that_a_row_lacks_is_made_by_a_click(desk):
    reading = emissions()
    del reading.groups[2].cells[2]
    packet = desk.open(arrive(reading))
    expect(desk.find(".viewer")).to_contain_text("No records of this site for 2010 are loaded")
    desk.pick(NOX)
    assert (desk.find("#prior").text_content(), desk.find("#printed").text_content()) == ("–", "10.5")
    expect(desk.find("#sheet")).not_to_contain_text("last year", ignore_case=True)
    desk.find("#sheet .gap").click()
    desk.wait()
    desk.type("0.25")
    assert rates_of(packet, CO) == ["30.5", "160.5", "0.25"]


@pytest.mark.parametrize("repair", ["shift", "paste"])
def test_a_repair_makes_the_cell_that_a_row_lacks(desk, repair):
    reading = emissions({CO: [None, "31.5"]})
    del reading.groups[2].cells[2]
    packet = desk.open(arrive(reading))
    desk.pick(CO, "Ozone")
    desk.press("Alt+ArrowRight") if repair == "shift" else desk.paste("160.5\t31.5")
    assert rates_of(packet, CO) == ["30.5", "160.5", "31.5"]
    desk.press("\\")
    expect(desk.find("#saved")).to_have_text(f"Undone: {'shifted' if repair == 'shift' else 'pasted'}.")
    desk.press("\\")
    assert rates_of(packet, CO) == ["30.5", "31.5"]


def test_ctrl_and_an_arrow_go_to_a_tables_edge_and_select_up_to_it(desk):
    packet = desk.open(packet_of(emissions({NOX: ["4.5"]})))
    desk.pick(NOX)
    desk.press("Control+ArrowDown", "Control+ArrowRight", "Control+ArrowRight")
    expect(desk.cell(CO, "SMSS")).to_have_class(re.compile("cursor"))
    desk.press("Control+ArrowUp", "Control+ArrowLeft", "Control+Shift+ArrowDown", "Control+d")
    assert [rates_of(packet, code)[0] for code in (NOX, SO2, CO)] == ["4.5"] * 3


def test_keying_in_starts_at_the_first_field_to_key(desk):
    reading = emissions({SO2: [None, unsure("0.16")]})
    desk.open(packet_of(reading))
    desk.click("Key in")
    desk.find("#key-in select").select_option("eiq/emissions")
    desk.submit()
    expect(desk.name).to_have_text(re.compile(f"{SO2}.*Ozone"))
