"""The site as a clerk uses it: the real server, real OCR, and Chromium."""

import base64
import csv
import io
import json
import os
import random
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pdfplumber
import pytest
from playwright.sync_api import expect
from reportlab.pdfgen.canvas import Canvas

from bench.browser import EIQ, chromium, find_chromium, running_site
from eiq.extract.geometry import around
from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.records import Key, kind_of
from eiq.review_ui.wording import owner_name, value_name
from samples.digital import draw_print, rectangle
from samples.johnson import FIN, johnson_gas, johnson_packet
from samples.packet import Packet, letter, truth_rows
from samples.pdf_edits import add_strike_out
from samples.printout import print_eiq
from samples.scanner import Scanner
from samples.site import Owner
from tests.review_ui.accessibility import serious_findings
from tests.store_support import EMISSIONS, FACILITY, STYLE, printed
from tests.support import KEY

expect.set_options(timeout=30_000)
READING = 300_000


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    """One server for all the tests, each of which has an RN of its own."""
    if not find_chromium() and not os.environ.get("CI"):
        pytest.skip("there is no Chromium on PATH, and EIQ_CHROMIUM does not name one")
    with running_site(tmp_path_factory.mktemp("site")) as site, chromium() as page:
        page.goto(site.address)
        assert_accessible(page)
        site.sign_in(page)
        yield site, page.context


@pytest.fixture
def page(browser):
    (site, context), faults = browser, []
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: request.url.startswith(site.address) or faults.append(request.url))
    page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
    page.goto(site.address)
    yield page
    page.close()
    assert faults == []


def johnson_as(rn):
    site = johnson_gas()
    site.rn = rn
    return site


def assert_accessible(page):
    assert serious_findings(page) == []


def press(page, key, typed=None):
    """Waits for the screen to answer, as a person would."""
    if typed is not None:
        page.keyboard.type(typed) if typed else page.keyboard.press("Delete")
    page.keyboard.press(key)
    expect(page.locator("#desk")).to_have_attribute("aria-busy", "false")


def tab_to(page, name):
    for _ in range(60):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.textContent.trim()") == name:
            return
    pytest.fail(f"Tab does not reach {name}")


def drop(page, file):
    page.evaluate(
        """([name, data]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
            document.getElementById("drop").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        [file.name, base64.b64encode(file.read_bytes()).decode()],
    )


def start_review(page, rn):
    expect(page.get_by_role("link", name=f"Review {rn}")).to_be_visible(timeout=READING)
    page.get_by_role("searchbox").fill(rn)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    tab_to(page, "Review")
    page.keyboard.press("Enter")
    expect(page.locator("#text")).to_be_focused()


def test_from_a_scan_to_exported_records_by_keyboard(page, tmp_path):
    packet, contaminants = johnson_packet(), builtin_tables()["contaminants"]
    truth = {Key(*(row[part] for part in KEY)): row["value"] for row in truth_rows(packet.site)}
    as_shown = {(owner_name(key), value_name(key, contaminants)): value for key, value in truth.items()}
    scan = packet.save(tmp_path)
    page.set_input_files("#files", tmp_path / "prior.csv")
    expect(page.locator("#uploads")).to_contain_text("earlier values")
    assert_accessible(page)
    drop(page, scan)
    start_review(page, packet.site.rn)
    assert_accessible(page)

    for _ in range(len(truth)):
        if page.locator("#finished").is_visible():
            page.keyboard.press("Enter")
            page.wait_for_selector("#decision[data-value], .steps")
            if page.get_by_text("Every doubt is settled").and_(page.locator("li")).is_visible():
                break
            if page.locator(".steps").is_visible():  # a correction has cast doubt on another value
                page.go_back()
                page.reload()
            expect(page.locator("#text")).to_be_focused()
        right = as_shown.get((page.text_content("#owner"), page.text_content("#name")))
        press(page, "Enter", None if right in (None, page.input_value("#text")) else right)
        expect(page.locator("#problem")).to_be_empty()

    # TCEQ's example totals are not the sums of its example path.
    expect(page.locator("#all")).to_be_focused()
    assert_accessible(page)
    page.keyboard.press("Space")
    page.keyboard.press("Tab")
    page.keyboard.type("As in the guidelines\n")
    expect(page.get_by_role("button", name="Confirm the packet")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("is confirmed")
    tab_to(page, "Export")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Year").first).to_be_focused()
    assert_accessible(page)
    tab_to(page, "Download")
    with page.expect_download() as download:
        page.keyboard.press("Enter")

    with download.value.path().open(encoding="utf-8") as stream:
        exported = {
            Key(*(row[part] for part in KEY)): row["value"]
            for row in csv.DictReader(stream)
            if row["rn"] == packet.site.rn
        }
    assert exported.pop(("path", "ENGINE1", "VENT", "CAT", "", "primary")) == "Y"

    def comparable(values):
        return {key: kind_of(key.record, key.field).comparable(value) for key, value in values.items() if value}

    assert comparable(exported) == comparable(truth)


def test_the_keys_and_tools_of_the_correction_screen(page, tmp_path):
    site = johnson_as("RN200000002")
    nox = next(owner for owner in site.records if owner.item == "70400")
    site.writes(nox, "struck", annual="3.2 4.5")
    site.writes(nox, "struck", method="N")
    page.set_input_files("#files", printed(tmp_path, site, [FACILITY, EMISSIONS]))
    start_review(page, site.rn)
    name, text, problem = page.locator("#name"), page.locator("#text"), page.locator("#problem")

    page.keyboard.press("?")
    expect(page.get_by_role("dialog")).to_contain_text("Keep the print")
    page.keyboard.press("Escape")
    press(page, "]")
    expect(name).to_contain_text("Method")
    first_alternative = page.text_content("#choices strong")
    press(page, "F1")
    expect(page.locator("#saved")).to_contain_text(f"Saved {first_alternative}:")
    press(page, "Enter", "3..2")
    expect(problem).to_have_text('"3..2" is not a number.')
    press(page, "Escape")
    press(page, "=")
    expect(page.locator("#saved")).to_contain_text("Saved 0.0000:")
    press(page, "\\")
    expect(text).to_have_value("3.2 4.5")
    expect(page.locator("#remaining")).to_have_text("2 doubts left")

    # Another reviewer gets there first.
    other = page.context.new_page()
    other.goto(f"{page.url}?value={page.get_attribute('#decision', 'data-value')}")
    expect(other.locator("#text")).to_be_focused()
    press(other, "Enter", "3.2")
    other.close()
    press(page, "Enter", "4.5")
    expect(page.locator("#unsaved")).to_contain_text('has just set this to "3.2"')
    page.get_by_role("button", name="Go to it").click()
    expect(text).to_have_value("3.2")

    page.get_by_role("button", name=re.compile(r"90300 .* Ozone")).click()
    expect(text).to_have_value("13658.5461")
    press(page, "Enter", "7")
    page.keyboard.press("PageDown")
    expect(page.get_by_role("button", name=re.compile(r"90300 .* Ozone.*: 7 \(decided\)"))).to_be_visible()

    page.get_by_role("button", name="Add a row").click()
    page.keyboard.type("hexane")
    expect(page.get_by_role("option", name="56600")).to_be_visible()
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(name).to_contain_text("56600")
    page.get_by_role("button", name="Remove this row").click()
    expect(page.locator("#remaining")).to_have_text("1 doubt left")

    page.get_by_role("link", name="History").click()
    expect(page.get_by_role("row", name="Removed row")).to_be_visible()
    assert_accessible(page)


def test_the_tray_and_the_page_tools(page, tmp_path):
    (junk := tmp_path / "notes.pdf").write_text("not a scan")
    scan = Packet(johnson_gas(), [letter(STYLE)], Scanner(mode="bitonal"), 0).save_scan(tmp_path)
    page.set_input_files("#files", [junk, scan])
    expect(page.locator("#refused")).to_contain_text("This is not a PDF")
    page.get_by_role("link", name="Tray 1").click(timeout=READING)
    assert_accessible(page)
    page.get_by_label("Page 1 of scan.tif").check()
    page.get_by_label("RN", exact=True).fill("RN300000003")
    page.get_by_label("Year").fill("2011")
    page.get_by_role("button", name="Place in packet").click()
    page.get_by_role("button", name="Yes, place it there").click()
    expect(page.get_by_role("status")).to_have_text("Placed 1 page in RN300000003 for 2011.")

    page.get_by_role("link", name="Inbox").click()
    page.get_by_role("row", name="RN300000003").get_by_role("link", name="Unnamed company").click()
    page.get_by_role("link", name="Review", exact=True).click()
    expect(page.locator("#page-name")).to_contain_text("attachment")
    page.get_by_role("button", name="Turn", exact=True).click()
    page.get_by_role("button", name="Turn the page").click()
    expect(page.locator("#scan")).to_have_attribute("src", re.compile(r"turned=2[67]\d"))
    page.get_by_role("button", name="Key in").click()
    page.locator("#key-in select").select_option("eiq/events")
    page.get_by_role("button", name="Start").click()
    expect(page.locator("#sheet")).to_contain_text("Excess opacity events")
    expect(page.locator("#remaining")).to_have_text("1 doubt left")


def test_the_grid_the_blind_check_the_letter_and_supervision(page, tmp_path):
    sites = [johnson_as(f"RN40000000{index}") for index in (1, 2)]
    for site in sites:
        site.writes(Owner("facility", FIN), "dash", hours_per_day="", days_per_week="")
    page.set_input_files("#files", [printed(tmp_path, site, [FACILITY], f"{site.rn}.pdf") for site in sites])
    for site in sites:
        expect(page.get_by_role("link", name=f"Review {site.rn}")).to_be_visible(timeout=READING)

    page.get_by_role("link", name="Like doubts").click()
    page.get_by_role("link", name="Dash 4").click()
    page.wait_for_function("() => [...document.images].filter((image) => image.naturalWidth).length === 4")
    assert_accessible(page)
    page.keyboard.type("21\n2..\n")
    expect(page.locator(".why.bad")).to_have_text('"2.." is not a number.')
    page.keyboard.press("\\")
    expect(page.locator(".cell input").first).to_be_focused()
    expect(page.locator(".cell input").first).to_have_value("20")
    page.keyboard.type("22\n")
    page.keyboard.press("Escape")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".settled")).to_have_count(4)
    page.locator(".cell a").first.click()
    expect(page.locator("#text")).to_have_value("22")

    page.get_by_role("link", name="Letter").click()
    page.get_by_label("The letter").fill("Dear filer,\nplease sign.")
    assert_accessible(page)
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#saved")).to_have_text("Saved.")
    page.reload()
    with pdfplumber.open(io.BytesIO(page.pdf())) as paper:
        assert [each.extract_text() for each in paper.pages] == ["Dear filer,\nplease sign."]

    page.get_by_role("link", name="Supervision").click()
    page.get_by_label("Blind share").fill("100")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("The settings are saved.")
    page.get_by_role("link", name="Blind check", exact=True).click()
    expect(page.locator("#text")).to_be_focused()
    for _ in range(30):  # nothing is keyed, which differs from any field that is not blank
        with page.expect_navigation():
            page.keyboard.press("Enter")
        if page.get_by_text("Look again").is_visible():
            break
    assert_accessible(page)
    with page.expect_navigation():
        page.keyboard.press("F2")
    page.get_by_role("link", name="Supervision").click()
    expect(page.get_by_role("row", name="All fields")).to_contain_text("0.00% to")
    assert_accessible(page)


def test_a_struck_row_is_one_doubt(page, tmp_path):
    paper = print_eiq(site := johnson_as("RN500000005"), STYLE, random.Random(0))[EMISSIONS]
    (rates,) = (own.values() for owner, own in site.records.items() if owner.item == "70400")
    line = around(spot.printed for spot in paper.spots if spot.printed and any(spot.entry is rate for rate in rates))
    left, _, right, _ = box = rectangle(line._replace(left=30).grown(0, 1.5), paper)
    canvas = Canvas(str(file := tmp_path / "struck.pdf"), STYLE.page_size)
    draw_print(canvas, paper)
    add_strike_out(canvas, box)
    canvas.save()
    page.set_input_files("#files", file)
    expect(page.get_by_role("link", name=f"Review {site.rn}")).to_be_visible(timeout=READING)
    page.get_by_role("link", name=f"Review {site.rn}").click()
    page.wait_for_selector("#decision[data-value]", state="attached")
    heading, remaining, rows = page.locator("#sign-name"), page.locator("#remaining"), page.locator("#sign-fields tr")
    doubts = int(remaining.text_content().split()[0])
    for _ in range(doubts):
        if not heading.is_visible():
            press(page, "]")

    touched = rows.count()
    assert touched >= 5
    expect(heading).to_have_text(f"One mark touches {touched} fields")
    expect(page.locator("#keep")).to_be_focused()
    expect(page.locator("#boxes .doubt").first).to_be_visible()
    spot, scan = page.locator("#spot").bounding_box(), page.locator("#scan").bounding_box()
    assert spot["width"] / scan["width"] == pytest.approx((right - left) / STYLE.page_size[0], abs=0.04)
    assert_accessible(page)

    press(page, "F1")
    expect(page.locator("#saved")).to_have_text(f"Saved {touched} fields with the likely meaning.")
    expect(remaining).to_contain_text(f"{doubts - 1} doubt")
    nox = page.locator("#boxes button[title*='70400'][title*='Annual']")
    expect(nox).to_have_attribute("title", re.compile(r": 0 \(decided\)"))
    press(page, "\\")
    expect(heading).to_have_text(f"One mark touches {touched} fields")
    expect(remaining).to_contain_text(f"{doubts} doubt")

    rows.get_by_role("button", name=re.compile("70400.*Annual")).click()
    expect(page.locator("#text")).to_be_focused()
    press(page, "Enter", "12.5")
    expect(heading).to_have_text(f"One mark touches {touched - 1} fields")
    press(page, "Enter")
    expect(page.locator("#saved")).to_have_text(f"Saved {touched - 1} fields as proposed.")
    expect(nox).to_have_attribute("title", re.compile(r": 12.5 \(decided\)"))
    page.get_by_role("link", name="History").click()
    expect(page.get_by_role("row", name=f"under one mark, {touched - 1} in all")).to_have_count(1)


@pytest.mark.skipif(not shutil.which("curl"), reason="there is no curl on PATH")
def test_the_commands_of_the_apis_docs_run_as_typed(browser, tmp_path):
    site = browser[0]
    printed(tmp_path, johnson_as("RN600000006"), [FACILITY], "scan.pdf")
    commands = (Path(__file__).parents[2] / "docs/http-api.md").read_text().split("```sh")[1].split("```")[0]
    eiq = shlex.join([*EIQ, "--workspace", str(site.workspace)])
    script = f'set -e; eiq() {{ {eiq} "$@"; }}' + commands.replace("http://127.0.0.1:8000", site.address)
    run = subprocess.run(["bash", "-c", script], cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    sent, file, packet, records = map(json.loads, run.stdout.splitlines()[1:])
    assert (sent["message"], file["id"], packet["id"], records["withheld"]) == ("Stored, 1 page.", 1, 1, 0)
