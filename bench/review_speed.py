"""python -m bench.review_speed: how soon the next doubt appears after Enter, in a small packet and a huge one."""

import argparse
import statistics
import tempfile
from pathlib import Path

from bench.browser import chromium, running_site
from eiq.workspace.setup import open_workspace

SAMPLE = Path(__file__).parents[1] / "src" / "eiq" / "sample"
_SECONDS_TO_LOOK = 0.4
# From the key going down to the first frame drawn with the next doubt on it.
_STOPWATCH = """() => {
    window.timings = [];
    let pressed = 0;
    addEventListener("keydown", (event) => (pressed = event.timeStamp), true);
    const painted = () => requestAnimationFrame(() => setTimeout(() => timings.push(performance.now() - pressed)));
    new MutationObserver(painted).observe(document.getElementById("decision"), { attributeFilter: ["data-value"] });
}"""


def packet_of(paths: int) -> int:
    """The sample's pages, with those of its one path repeated under other FINs and EPNs, through real reconciling."""
    from eiq.workspace.grouping import place
    from eiq.workspace.models import Page, SourceFile
    from eiq.workspace.originals import original

    read = list(Page.objects.filter(file=SourceFile.objects.earliest("pk")).order_by("index"))
    pages: list[Page] = []
    for path in range(paths):
        file = SourceFile.objects.create(sha256=f"{paths:032}{path:032}", name=f"{path}.pdf", state="read")
        original(file.sha256).parent.mkdir(exist_ok=True)
        original(file.sha256).hardlink_to(original(read[0].file.sha256))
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
    return place(Page.objects.bulk_create(pages), f"RN{paths:09}", 2011, "bench").pk


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--paths", type=int, nargs="+", default=[3, 1000])
    parser.add_argument("--doubts", type=int, default=40)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        open_workspace(Path(folder))
        from eiq.cli.store import take_in
        from eiq.workspace.models import Packet

        take_in([SAMPLE / "scan.pdf"], None)
        packets = {paths: Packet.objects.get(pk=packet_of(paths)) for paths in options.paths}
        sizes = {paths: packet.values.count() for paths, packet in packets.items()}
        with running_site(Path(folder)) as site, chromium() as page:
            site.sign_in(page)
            for paths, packet in packets.items():
                page.goto(f"{site.address}/packets/{packet.pk}/review")
                page.wait_for_selector("#decision[data-value]")
                page.evaluate(_STOPWATCH)
                for _ in range(min(options.doubts, packet.doubt_count - 1)):
                    page.wait_for_timeout(1000 * _SECONDS_TO_LOOK)
                    page.keyboard.press("Enter")
                    page.wait_for_selector('#desk[aria-busy="false"]')
                    if page.text_content("#problem"):  # a reading that is no value cannot be accepted
                        page.keyboard.press("]")
                timings = page.evaluate("timings")
                print(
                    f"{paths} paths, {sizes[paths]:,} values: median {statistics.median(timings):.0f} ms, "
                    f"90th percentile {statistics.quantiles(timings, n=10)[-1]:.0f} ms, over {len(timings)} doubts"
                )


if __name__ == "__main__":
    main()
