"""The demo's season in Chromium, as a new clerk meets it."""

import io
import os
import re
import subprocess

import pdfplumber
import pytest
from playwright.sync_api import expect

from bench.browser import EIQ, chromium, find_chromium
from tests.backlog_support import typed_page
from tests.review_ui.accessibility import serious_findings
from tests.review_ui.test_every_route import address_of, routes

expect.set_options(timeout=60_000)
JOHNSON = {"rn": "RN123456789", "packet_id": 3, "year": 2011, "table": "contaminants"}
OTHER_STATES = (
    *("/search?q=quail", "/search?q=tif", "/search?q=mail", "/search?q=enclosed", "/search?q=zzz", "/?state=mine"),
    *("/packets/1", "/packets/2/review", "/sites/RN100200300", "/tray?aside", "/no-such-page"),
    "/sites/RN123456789/value?record=emission&fin=ENGINE1&epn=VENT&item=70400&field=annual",
)


@pytest.fixture(scope="module")
def demo():
    if not find_chromium() and not os.environ.get("CI"):
        pytest.skip("there is no Chromium on PATH, and EIQ_CHROMIUM does not name one")
    with subprocess.Popen([*EIQ, "demo", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            link = next(line.strip() for line in server.stdout if "/sign-in/" in line)
            with chromium() as page:
                page.goto(link)
                yield page.context, link.split("/sign-in")[0]
        finally:
            server.terminate()


@pytest.fixture
def page(demo):
    (context, address), faults = demo, []
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
    page.visit = lambda path: page.goto(address + path)
    page.visit("/")
    yield page
    page.close()
    assert faults == []


def test_the_first_packet_adds_up_and_is_confirmed_in_a_few_keys(page):
    expect(page.get_by_role("row", name="WILLOW")).to_contain_text("None open")
    expect(page.get_by_role("row", name="JOHNSON")).to_contain_text("errors")
    expect(page.get_by_role("row", name="QUAIL")).to_contain_text("in a hurry")
    page.get_by_role("button", name="Next packet").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("WILLOW")
    page.wait_for_selector("#decision[data-value]")
    doubts = int(page.text_content("#remaining").split()[0])
    assert doubts <= 6
    for _ in range(doubts + 1):  # the last opens the summary
        expect(page.locator("#desk")).to_have_attribute("aria-busy", "false")
        page.wait_for_timeout(200)  # a quicker Enter is taken for a bounce of the key
        page.keyboard.press("Enter")
    page.get_by_role("button", name="Confirm the packet").click()
    expect(page.get_by_role("status")).to_contain_text("is confirmed")
    page.get_by_role("button", name="Next packet").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("QUAIL")


def test_no_page_has_a_serious_accessibility_finding_or_is_wider_than_a_small_screen(page, demo):
    parts = JOHNSON | dict.fromkeys(("page_id", "value_id", "file_id", "batch_id", "errand_id", "token"), 1)
    answers = {path: page.request.get(demo[1] + path) for path in (address_of(each, parts) for each in routes())}
    pages = [path for path, answer in answers.items() if answer.ok and "<main" in answer.body().decode("latin-1")]
    assert len(pages) > 20
    found = {}
    for path in dict.fromkeys((*pages, *OTHER_STATES)):
        page.visit(path)
        expect(page.locator('[aria-busy="true"]')).to_have_count(0)
        found[path] = serious_findings(page) + ["too wide"] * page.evaluate("document.body.scrollWidth > innerWidth")
    assert {path: own for path, own in found.items() if own} == {}
    page.goto("about:blank")
    page.set_content('<html lang="en"><title>A</title><input><p style="color: #ccc">Pale</p>')
    assert {rule for rule, _ in serious_findings(page)} == {"label", "color-contrast"}


def test_a_page_goes_to_the_tray_and_a_refusal_or_a_question_loses_nothing_that_was_typed(page):
    page.visit("/packets/2/pages")
    page.get_by_label("Page 1 of hurried.tif", exact=True).check()
    page.get_by_role("button", name="Send back to the tray").click()
    page.get_by_role("link", name="Tray 1").click()
    tick, rn = page.get_by_label("Page 1 of hurried.tif"), page.get_by_label("RN", exact=True)
    tick.check()
    for typed, answer in (("RN11022033", "alert"), ("RN110220331", "alertdialog")):
        rn.fill(typed)
        page.get_by_role("button", name="Place in packet").click()
        expect(page.get_by_role(answer)).to_contain_text(typed)
        expect(tick).to_be_checked()
        expect(rn).to_have_value(typed)
    assert serious_findings(page) == []
    page.get_by_role("link", name="No, go back").click()
    rn.fill("RN110220330")
    page.get_by_role("button", name="Place in packet").click()
    expect(page.get_by_role("status")).to_have_text("Placed 1 page in RN110220330 for 2011.")

    page.visit("/batches/2/statement")
    with pdfplumber.open(io.BytesIO(page.pdf())) as paper:
        (text,) = (each.extract_text() for each in paper.pages)
    assert "Attached to RN110220330 for 2011" in text and "Sign out" not in text


def test_files_that_wait_outlast_a_link_and_a_dismissal_and_the_batch_stays_as_typed(page, tmp_path):
    (junk := tmp_path / "junk.pdf").write_text("not a scan")
    blanks = [typed_page(tmp_path / f"{name}.pdf", pagesize=(200 + index, 200)) for index, name in enumerate("abc")]
    page.get_by_label("Box or batch").fill("Box 7")
    page.get_by_label("Received").fill("2012-03-30")
    page.set_input_files("#files", junk)
    expect(page.locator("#refused")).to_contain_text("junk.pdf")

    held = []
    page.route("**/uploads", lambda route: held.append(route), times=1)
    page.set_input_files("#files", blanks[:2])
    page.get_by_role("button", name="Dismiss junk.pdf").click()
    expect(page.locator("#refused")).not_to_contain_text("junk.pdf")
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Batches").click()
    opened.value.close()
    expect(page.locator("#sending")).to_contain_text("Sending 2 files")
    assert serious_findings(page) == []
    held.pop().abort()
    page.get_by_role("button", name="Send a.pdf again").click()
    expect(page.locator("#uploads").get_by_text("Stored, 1 page.")).to_have_count(2)

    page.route("**/uploads", lambda route: held.append(route), times=1)
    page.set_input_files("#files", blanks[2])
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    page.reload()
    assert asked == ["beforeunload"]
    expect(page.locator("#uploads")).to_have_text(re.compile("c.pdf.*The page was left before this was sent"))
    expect(page.get_by_label("Box or batch")).to_have_value("Box 7")
    page.get_by_role("link", name="Batches").click()
    expect(page.get_by_role("row", name="Box 7").get_by_role("cell").nth(2)).to_have_text("3")
    expect(page.get_by_role("row", name="Box 7")).to_contain_text("2012-03-30")
