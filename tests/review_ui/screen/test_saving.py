"""What the reviewer did is what is saved, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from eiq.extract.readings import Sign
from eiq.workspace.models import Packet, Page
from tests.built_pages import Print, arrive, page, row
from tests.review_ui.screen.support import CO, NOX, SO2, browser, desk, emissions, packet_of, rates_of, unsure
from tests.store_support import decide, this_year, value_of

__all__ = ["browser", "desk"]
THREE_DOUBTS = {NOX: [unsure("11.5")], SO2: [unsure("0.03")], CO: [unsure("31.5")]}
HEXANE = "56600"


def annual_rates(packet):
    return [rates_of(packet, code)[0] for code in (NOX, SO2, CO)]


def test_no_key_is_lost_behind_a_slow_save_and_none_counts_twice(desk):
    packet = desk.open(packet_of(emissions(THREE_DOUBTS | {NOX: [unsure("11.5"), unsure("56.5")]})))
    let_go = desk.hold_back("**/edit")
    desk.tab.keyboard.type("11\n455.6658")
    expect(desk.name).to_contain_text("Ozone")
    expect(desk.find("#remaining")).to_have_text("3 doubts left")
    # The server has to say what ".04" comes to, so the keys after it wait.
    desk.tab.keyboard.type("\n.04\n32.25")
    let_go()
    assert (rates_of(packet, NOX), rates_of(packet, SO2)[0]) == (["11", "455.6658", "0"], "0.04")
    expect(desk.text).to_have_value("32.25")

    desk.press("Escape", "\\", "\\", "\\")
    desk.find("#accept").dblclick()
    desk.wait()
    expect(desk.find("#remaining")).to_have_text("3 doubts left")
    twice = "for (const _ of 'ab') text.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', bubbles: true }))"
    desk.tab.evaluate(f"() => {{ {twice} }}")
    desk.wait()
    assert packet.values.filter(is_doubt=True).count() == 2


def test_a_failed_save_is_said_and_counts_once_even_after_a_reload(desk):
    packet = desk.open(packet_of(emissions(THREE_DOUBTS)))
    desk.lose_the_answer("**/edit")
    desk.type("11")
    expect(desk.find("#unsaved")).to_contain_text("1 change not saved yet. The server cannot be reached")
    desk.tab.route("**/edit", lambda route: route.abort())
    desk.type("0.04")
    expect(desk.find("#unsaved")).to_contain_text("2 changes not saved yet")
    assert annual_rates(packet) == ["11", "0.03", "31.5"]
    desk.tab.once("dialog", lambda asking: asking.accept())
    desk.tab.goto(f"{desk.address}/static/icon.svg")
    desk.tab.unroute_all()
    desk.tab.go_back()
    desk.wait()
    expect(desk.find("#unsaved")).to_be_hidden()
    assert (annual_rates(packet), packet.events.filter(action="corrected").count()) == (["11", "0.04", "31.5"], 2)


def test_every_action_is_undone_in_order_after_a_reload(desk):
    packet = desk.open(packet_of(emissions(THREE_DOUBTS), page(row("facility", "A", name="BOILER"))))

    def state():
        pages = Page.objects.values_list("packet", "hints", "kind")
        return this_year(packet), Packet.objects.get(pk=packet.pk).doubt_count, list(pages.order_by("pk"))

    def move():
        desk.press("PageDown")
        desk.click("Move")
        desk.find("#move [name=year]").fill("2001")
        desk.tab.keyboard.press("Enter")
        expect(desk.find("#move .problem")).to_contain_text("has no packet for 2001")
        desk.submit()

    states = []
    for act in (
        lambda: desk.type("11"),
        lambda: (desk.click("Add a row"), desk.submit("hexane")),
        lambda: (desk.click("Rename this row"), desk.submit("52420")),
        lambda: (desk.pick(CO), desk.click("Remove this row")),
        move,
    ):
        states.append(state())
        act()
        assert state() != states[-1]
    desk.reload()
    for before in reversed(states):
        desk.press("\\")
        assert state() == before
    expect(desk.find("#undo")).to_be_disabled()


def test_an_undo_that_is_tried_again_takes_back_the_same_decision(desk):
    packet = desk.open(packet_of(emissions(THREE_DOUBTS)))
    desk.type("11")
    desk.type("0.04")
    desk.lose_the_answer("**/undo")
    desk.press("\\")
    expect(desk.problem).to_contain_text("cannot be reached")
    desk.press("\\")
    assert annual_rates(packet) == ["11", "0.03", "31.5"]


def test_a_row_acts_as_one_thing(desk):
    packet = desk.open(packet_of(emissions({NOX: ["11.5", unsure("56.5")]})))
    desk.pick(NOX)
    decide(value_of(packet, item=NOX, field="smss"), "0.5", who="sam")
    desk.click("Remove this row")
    expect(desk.problem).to_contain_text('sam has corrected this row: smss to "0.5"')
    desk.press("Enter")
    desk.pick(NOX)
    desk.press("Enter")
    assert rates_of(packet, NOX) == []

    desk.pick(NOX)
    desk.click("Put back")
    assert rates_of(packet, NOX) == ["11.5", "56.5", "0.5"]
    desk.press("\\")
    desk.click("Add a row")
    desk.submit(NOX)
    assert (rates_of(packet, NOX), packet.values.get(is_doubt=True).field) == (["11.5", "56.5", "0.5"], "ozone")


def test_what_is_hard_to_believe_is_asked_about_and_is_never_the_default(desk):
    junk = {NOX: [unsure("50011001")], SO2: [unsure("0.05", 0.02)], CO: [unsure("31.5")]}
    packet = desk.open(packet_of(emissions(junk)))
    expect(desk.text).to_have_value("")
    desk.press("Enter")
    expect(desk.problem).to_contain_text("is hard to believe here. Type what the page says")
    desk.press("Control+Enter")
    assert sorted(packet.values.filter(is_doubt=True).values_list("item", flat=True)) == [NOX, SO2]
    desk.pick(NOX)
    for typed, question in {"-3": "is below zero", "1 2": "has a gap in it", "4556658": "far more than"}.items():
        desk.press("Escape")
        desk.type(typed)
        expect(desk.problem).to_contain_text(question)
    assert packet.values.filter(is_doubt=True).count() == 2
    desk.press("Enter", "F1")
    assert annual_rates(packet) == ["4556658", "0.05", "31.5"]
    desk.press("\\", "Delete", "Enter")
    assert annual_rates(packet) == ["4556658", "", "31.5"]

    desk.click("Add a row")
    desk.find("#add-row [name=fin]").fill("AA")
    desk.find("#add-row [name=item]").fill(HEXANE)
    desk.tab.keyboard.press("Enter")
    expect(desk.find("#add-row .problem")).to_contain_text("This site has no FIN AA. Nearest: A.")


def test_the_queue_finishes_a_page_before_it_leaves_it(desk):
    desk.open(packet_of(emissions(THREE_DOUBTS), page(row("facility", "A", name=unsure("BOILER")))))
    desk.pick(CO)
    met = []
    for _ in range(3):
        desk.press("Enter")
        met.append(desk.name.text_content().split()[0])
    assert met == [NOX, SO2, "Name"]


def test_the_grid_undoes_after_a_reload_and_leaves_junk_alone(desk):
    names = (row("facility", fin, max_capacity=unsure(*read)) for fin, read in {"A": ["80"], "B": ["9", 0.02]}.items())
    packet = arrive(page(*names))
    desk.sign_in()
    desk.tab.goto(f"{desk.address}/grid")
    desk.tab.wait_for_function("() => [...document.images].every((image) => image.naturalWidth)")
    desk.tab.keyboard.press("Control+Enter")
    expect(desk.find(".settled")).to_have_count(1)
    desk.tab.keyboard.press("Enter")
    expect(desk.find(".why.bad")).to_have_text("Type what the page says.")
    assert packet.values.get(is_doubt=True).fin == "B"
    desk.tab.reload()
    desk.lose_the_answer("**/undo")
    desk.tab.keyboard.press("\\")
    expect(desk.find("#grid-problem")).to_have_text(re.compile("Not undone"))
    desk.tab.keyboard.press("\\")
    expect(desk.find(".cell")).to_have_count(2)


@pytest.mark.parametrize(
    ("to", "said"), [("", "in RN100000001 for 2012"), ("tray", "in the tray"), ("aside", "set aside")]
)
def test_moving_a_packets_last_page_is_undone_with_the_decisions_on_it(desk, to, said):
    arrive(page(row("facility", "A", name="BOILER")), year=2012)
    packet = desk.open(packet_of(emissions(THREE_DOUBTS)))
    at_first = this_year(packet)
    desk.type("11")
    desk.click("Move")
    desk.find("#move [name=year]").fill("2012")
    desk.find("#move [name=to]").select_option(to)
    desk.tab.get_by_role("button", name="Move the page").click()
    expect(desk.find("main")).to_contain_text(f"Page 1 of built.tif is now {said}.")
    assert not Packet.objects.filter(pk=packet.pk).exists()

    desk.tab.reload()
    with desk.tab.expect_navigation():
        desk.tab.keyboard.press("\\")
    desk.wait()
    assert (annual_rates(packet)[0], Packet.objects.get(pk=packet.pk).doubt_count) == ("11", 2)
    desk.press("\\")
    assert (this_year(packet), Packet.objects.get(pk=packet.pk).doubt_count) == (at_first, 3)


def test_saving_one_form_keeps_what_is_typed_in_the_others(desk):
    packet = desk.open(packet_of(emissions()))
    desk.tab.get_by_role("link", name="Notes").click()
    note, postmark = desk.find("textarea"), desk.tab.get_by_label("Postmarked")
    note.fill("Ray will call back")
    postmark.fill("2012-03-30")
    desk.tab.get_by_placeholder("Everyone sees tags").fill("late")
    with desk.tab.expect_navigation():
        desk.tab.keyboard.press("Enter")
    expect(note).to_have_value("Ray will call back")
    expect(postmark).to_have_attribute("title", "Not saved yet")
    with desk.tab.expect_navigation():
        desk.tab.get_by_role("button", name="Add the note").click()
    expect(desk.find(".draft")).to_have_value("2012-03-30")
    expect(note).to_have_value("")
    assert not Packet.objects.filter(pk=packet.pk, docket__postmarked_on__isnull=False).exists()


def test_an_offers_value_is_not_cut_short_beside_long_names(desk):
    reading = page(row("emission", "A", "STACK", NOX, method=(Print("M"), {"A": 0.3, "D": 0.3, "H": 0.3})))
    (cell,) = reading.groups[0].cells
    cell.codes, cell.sign = "methods", Sign(code="row-struck", box=cell.box)
    desk.open(arrive(reading))
    cut = "(values) => values.map((each) => each.scrollWidth > each.clientWidth)"
    assert desk.find("#choices strong").evaluate_all(cut) == [False] * 4
