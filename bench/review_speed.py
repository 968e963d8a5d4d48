"""python -m bench.review_speed: how soon the next doubt appears after Enter, in a small packet and a huge one."""

import argparse
import re
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from playwright.sync_api import Page as Browser

from bench.browser import chromium, running_site
from eiq.workspace.opening.setup import open_workspace

SAMPLE = Path(__file__).parents[1] / "src" / "eiq" / "sample"
_SECONDS_TO_LOOK = 1
# From the key going down to the first frame drawn with the next doubt on it.
_STOPWATCH = """() => {
    window.timings = [];
    let pressed = 0;
    addEventListener("keydown", (event) => (pressed = event.timeStamp), true);
    const painted = () => requestAnimationFrame(() => setTimeout(() => timings.push(performance.now() - pressed)));
    const card = document.getElementById("decision");
    new MutationObserver(painted).observe(card, { attributeFilter: ["data-value", "hidden"] });
}"""
_LAP = "() => timings.length && timings.splice(0)"


def store_pages(paths: int) -> None:
    """The sample's pages, with those of its one path repeated under other FINs and EPNs, as if just read."""
    from eiq.workspace.models import Page, SourceFile
    from eiq.workspace.safekeeping.originals import source_of

    read = list(Page.objects.filter(file=SourceFile.objects.earliest("pk")).order_by("index"))
    pages: list[Page] = []
    for path in range(paths):
        file = SourceFile.objects.create(sha256=f"{paths:032}{path:032}", name=f"{path}.pdf", state="read")
        source_of(file).path.parent.mkdir(exist_ok=True)
        source_of(file).path.hardlink_to(source_of(read[0].file).path)
        for page in (page for page in read if not path or page.reading.end.keys):
            reading, copy = page.reading, Page(file=file, index=page.index)
            for cell in (
                cell for group in reading.groups for name, cell in group.keys.items() if name in group.identified_by
            ):
                assert cell.printed
                cell.printed.candidates = [
                    cell.printed.candidates[0].model_copy(update={"value": f"U{path}", "probability": 1})
                ]
                cell.printed.exact = True
            copy.reading = reading
            copy.printed_number = len(pages) + 2
            pages.append(copy)
    Page.objects.bulk_create(pages)


def build(sizes: list[int]) -> None:
    """Unless the workspace has them from an earlier run."""
    from eiq.cli.intake.ingestion import Ingestion
    from eiq.extract.workers.pool import Workers
    from eiq.workspace.intake.grouping import place
    from eiq.workspace.models import Packet, Page
    from eiq.workspace.upkeep.catching_up import catch_up_all

    if not Packet.objects.exists():
        Ingestion(Workers()).run([SAMPLE / "scan.pdf"])
    for paths in sizes:
        if not Packet.objects.filter(rn=f"RN{paths:09}").exists():
            store_pages(paths)
            own = Page.objects.filter(file__sha256__startswith=f"{paths:032}").order_by("pk")
            pages = list(own.select_related("file").defer("stored_reading"))
            started = time.monotonic()
            with write_lock_watched() as waits:
                place(pages, f"RN{paths:09}", 2011, "bench")
                catch_up_all()
            taken = time.monotonic() - started
            print(f"{paths} paths: reconciled in {taken:.0f} s; another writer waited {max(waits):.1f} s at most")


@contextmanager
def write_lock_watched() -> Iterator[list[float]]:
    """Takes the write lock five times a second, as reviewers would, and gives the seconds that each try took."""
    from django.db import connection, transaction

    waits, done = [0.0], threading.Event()

    def watch() -> None:
        while not done.wait(0.2):
            started = time.monotonic()
            with transaction.atomic():
                waits.append(time.monotonic() - started)
        connection.close()

    (watcher := threading.Thread(target=watch)).start()
    try:
        yield waits
    finally:
        done.set()
        watcher.join()


def time_doubts(page: Browser, count: int) -> dict[str, list[float]]:
    """Every fourth number is corrected, and the rest are accepted."""
    page.wait_for_selector("#decision[data-value]")
    page.evaluate(_STOPWATCH)
    timings: dict[str, list[float]] = {"accepting": [], "correcting": []}
    for index in range(count):
        page.wait_for_timeout(1000 * _SECONDS_TO_LOOK)
        if page.locator("#finished").is_visible() or page.text_content("#remaining") == "1 doubt left":
            break
        correcting = index % 4 == 3 and re.fullmatch(r"[\d.]+", page.input_value("#text"))
        page.keyboard.type("12.5" if correcting else "")
        page.keyboard.press("Enter")
        page.wait_for_selector('#desk[aria-busy="false"]')
        if page.text_content("#problem"):  # a reading that is no value cannot be accepted
            page.keyboard.press("Escape")
            page.keyboard.press("]")
            page.wait_for_function(_LAP)
        else:
            timing = page.wait_for_function(_LAP).json_value()[0]
            timings["correcting" if correcting else "accepting"].append(timing)
    return timings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--paths", type=int, nargs="+", default=[3, 1000])
    parser.add_argument("--doubts", type=int, default=40)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="build the packets here, to use them again")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        open_workspace(folder := options.keep or Path(scratch))
        from eiq.workspace.models import Packet

        build(options.paths)
        packets = {paths: Packet.objects.get(rn=f"RN{paths:09}") for paths in options.paths}
        with running_site(folder) as site, chromium() as page:
            site.sign_in(page)
            for paths, packet in packets.items():
                page.goto(f"{site.address}/packets/{packet.pk}/review")
                timings = time_doubts(page, options.doubts)
                timings["all"] = [*timings["accepting"], *timings["correcting"]]
                medians = (f"{name} {median(own):.0f} ms ({len(own)})" for name, own in timings.items() if own)
                print(f"{paths} paths, {packet.field_count:,} values, medians: {', '.join(medians)}")


if __name__ == "__main__":
    main()
