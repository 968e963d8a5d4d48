"""The correction screen in Chromium, over built pages. The site runs in the test's own transaction."""

import os
import socketserver
import threading
from contextlib import contextmanager
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer, make_server

import pytest
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, connections, transaction
from playwright.sync_api import expect
from whitenoise import WhiteNoise

from bench.browser import chromium, find_chromium
from eiq.extract.readings import Stray
from eiq.review_ui.settings import HERE
from tests.built_pages import Print, arrive, page, recorded, row, signed_in

expect.set_options(timeout=30_000)
NOX, SO2, CO = "70400", "70510", "90300"
LAST_YEAR = {NOX: ("10.5", "55.5"), SO2: ("0.0287", "0.15"), CO: ("30.5", "160.5")}
RATES = ("annual", "ozone", "smss")


def unsure(text, probability=0.6):
    return {text: probability}


def emissions(written=None, marks=(), fin="A"):
    """A page with one path's table. `written` has, by code, the writing for its annual, ozone and SMSS rates."""
    rows = []
    for code, printed in LAST_YEAR.items():
        writing = (*(written or {}).get(code, ()), None, None, None)
        cells = {rate: (Print(own), ink) for rate, own, ink in zip(RATES, (*printed, "0"), writing, strict=False)}
        rows.append(row("emission", fin, "STACK", code, **cells))
    reading = page(*rows)
    for down, group in enumerate(reading.groups):
        group.section = "emissions"
        for across, cell in enumerate(group.cells):
            cell.box = box_at(down, across)
    reading.strays = [Stray(text=text, box=box) for text, box in marks]
    return reading


def box_at(down, across):
    left, top = round(0.3 + 0.2 * across, 3), round(0.1 + 0.05 * down, 3)
    return left, top, round(left + 0.12, 3), round(top + 0.03, 3)


def packet_of(*readings, **options):
    """With last year's records of its first path."""
    rates = ((code, zip(RATES, (*printed, "0"), strict=True)) for code, printed in LAST_YEAR.items())
    recorded(2010, [("emission", "A", "STACK", code, rate, value) for code, own in rates for rate, value in own])
    return arrive(*readings, **options)


def rates_of(packet, code):
    own = packet.values.filter(item=code, role="field", field__in=RATES, removed=False)
    return [each.value for each in own.order_by("position")]


class _Server(socketserver.ThreadingMixIn, WSGIServer):
    daemon_threads, block_on_close, request_queue_size = True, False, 64

    def handle_error(self, *_):
        """A browser that leaves a page drops its connections."""


class _Quiet(WSGIRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def _serving(database):
    site, turn, is_open = WSGIHandler(), threading.Lock(), [True]

    def one_at_a_time(environ, start_response):
        with turn:
            if not is_open:
                start_response("503 Closed", [])
                return []
            connections["default"] = database
            return site(environ, start_response)

    server = make_server("127.0.0.1", 0, WhiteNoise(one_at_a_time, HERE / "static", "static/"), _Server, _Quiet)
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}"
    finally:
        with turn:
            is_open.clear()
        server.shutdown()
        server.server_close()


@pytest.fixture(scope="module")
def browser():
    if not find_chromium() and not os.environ.get("CI"):
        pytest.skip("there is no Chromium on PATH, and EIQ_CHROMIUM does not name one")
    with pytest.MonkeyPatch.context() as patch, chromium() as first:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop running in this thread
        (database := connections["default"]).inc_thread_sharing()
        for signal in (signals.request_started, signals.request_finished):
            signal.disconnect(close_old_connections)
        with _serving(database) as address:
            yield first, address
        database.close()


@pytest.fixture
def desk(browser):
    tab, address = browser
    faults = []
    tab.on("pageerror", note := lambda error: faults.append(error.stack))
    with transaction.atomic():
        yield Desk(tab, address)
        tab.unroute_all(behavior="ignoreErrors")
        tab.evaluate("location.protocol === 'about:' || [sessionStorage.clear(), localStorage.clear()]")
        tab.goto(f"{address}/static/icon.svg")
        transaction.set_rollback(True)
    tab.remove_listener("pageerror", note)
    assert faults == []


class Desk:
    def __init__(self, tab, address):
        self.tab, self.address, self.find = tab, address, tab.locator
        self.text, self.name, self.problem = (tab.locator(f"#{each}") for each in ("text", "name", "problem"))

    def sign_in(self):
        session = signed_in("reviewer").cookies["eiq_session"].value
        self.tab.context.add_cookies([{"name": "eiq_session", "value": session, "url": self.address}])

    def open(self, packet):
        self.sign_in()
        self.tab.goto(f"{self.address}/packets/{packet.pk}/review")
        self.wait()
        return packet

    def reload(self):
        self.tab.reload()
        self.wait()

    def wait(self):
        self.tab.wait_for_function("() => document.getElementById('desk').ariaBusy === 'false'")

    def press(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)
            self.wait()

    def type(self, text, then="Enter"):
        self.tab.keyboard.type(text)
        self.press(then)

    def cell(self, code, rate="Annual"):
        return self.find(f"#sheet td[data-name^='{code}'][data-name*='{rate}']")

    def pick(self, code, rate="Annual", **options):
        self.cell(code, rate).click(**options)
        self.wait()

    def click(self, name):
        self.tab.get_by_role("button", name=name, exact=True).click()
        self.wait()

    def submit(self, typed=""):
        """In a dialog that takes it."""
        self.tab.keyboard.type(f"{typed}\n")
        expect(self.find("dialog[open]")).to_have_count(0)
        self.wait()

    def paste(self, text):
        self.tab.evaluate(
            """(text) => {
                const clipboardData = new DataTransfer();
                clipboardData.setData("text/plain", text);
                document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
            }""",
            text,
        )
        self.wait()

    def drag(self, start, end):
        """Between two points, each as shares of the page."""
        paper = self.find("#paper").bounding_box()
        (x, y), to = ((paper["x"] + a * paper["width"], paper["y"] + b * paper["height"]) for a, b in (start, end))
        self.tab.mouse.move(x, y)
        self.tab.mouse.down()
        self.tab.mouse.move(*to, steps=2)
        self.tab.mouse.up()
        self.wait()

    def hold_back(self, address):
        """Requests to it wait until the function that this gives is called."""
        held = []
        self.tab.route(address, lambda route: held.append(route))

        def let_go():
            while not held:
                self.tab.wait_for_timeout(10)
            self.tab.route(address, lambda route: route.continue_())
            for route in held:
                route.continue_()
            self.wait()

        return let_go

    def lose_the_answer(self, address):
        """The next request to it is carried out, and the browser never hears of it."""

        def losing(route):
            route.fetch()
            route.abort()

        self.tab.route(address, losing, times=1)
