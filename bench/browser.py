"""The real server and a real browser, for tests, benchmarks and screenshots."""

import os
import re
import secrets
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

EIQ = (sys.executable, "-m", "eiq")


@dataclass(frozen=True)
class Site:
    address: str
    user: str
    password: str
    workspace: Path

    def sign_in(self, page: Page) -> None:
        page.goto(self.address)
        page.get_by_label("Name").fill(self.user)
        page.get_by_label("Password").fill(self.password)
        page.keyboard.press("Enter")
        page.get_by_role("heading", name="Inbox").wait_for()


@contextmanager
def running_site(workspace: Path) -> Iterator[Site]:
    """On loopback, with one supervisor."""
    eiq, password = [*EIQ, "--workspace", str(workspace)], secrets.token_urlsafe()
    for verb in (["add"], ["change", "--password"]):  # a workspace that was kept has the account
        account = [*eiq, "user", *verb, "clerk", "--role", "supervisor"]
        if not subprocess.run(account, input=password, text=True, capture_output=True).returncode:
            break
    with subprocess.Popen([*eiq, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = re.search(r"http://\S+", server.stdout.readline())
            assert address, "the server did not start"
            yield Site(address[0], "clerk", password, workspace)
        finally:
            server.terminate()


def find_chromium() -> str | None:
    """The headless shell is the same engine without a window's toolbars, which cost a fifth of the time."""
    found = filter(None, map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser")))
    return os.environ.get("EIQ_CHROMIUM") or next(found, None)


@contextmanager
def chromium() -> Iterator[Page]:
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=quiet)
        yield browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
        browser.close()
