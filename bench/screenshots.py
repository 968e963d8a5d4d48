"""python -m bench.screenshots: makes the pictures in the docs, from the demo's season."""

import io
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

from bench.browser import EIQ, chromium, running_site
from eiq.cli.office.serving import SAMPLE
from eiq.extract.workers.pool import LocalWorkers
from eiq.workspace.opening.setup import open_workspace

IMAGES = Path(__file__).parents[1] / "docs" / "images"
_WIDTH = 1366
_BLIND_CHECKS = 12


def save(image: Image.Image, name: str) -> None:
    """With 256 colours: half for the greys of paper and print, so that they do not band, and half for the rest."""
    image = image.convert("RGB")
    commonest = sorted(image.getcolors(1 << 24) or (), reverse=True)[:40]
    others = image.quantize(152, Image.Quantize.MAXCOVERAGE).getpalette() or []
    colours = [part for _, colour in commonest for part in colour]  # type: ignore[attr-defined]
    palette = Image.new("P", (1, 1))
    palette.putpalette(colours + [grey for grey in range(3, 256, 4) for _ in "rgb"] + others[: 3 * 152])
    image.quantize(palette=palette, dither=Image.Dither.NONE).save(IMAGES / f"{name}.png", optimize=True)


def page_as_read(folder: Path) -> None:
    read = ["read", SAMPLE / "scan.pdf", "--prior", SAMPLE / "prior.csv", "--overlay", folder]
    subprocess.run([*EIQ, *map(str, read)], check=True, stdout=subprocess.DEVNULL)
    drawn = Image.open(folder / "page-0005.png")
    top = drawn.crop((0, 0, drawn.width, round(0.7 * drawn.height)))
    save(top.resize((_WIDTH, _WIDTH * top.height // top.width), Image.Resampling.LANCZOS), "page-as-read")


def shoot(page: Page, name: str, height: int = 768) -> None:
    page.wait_for_function("() => [...document.images].every((image) => image.complete)")
    page.wait_for_timeout(1500)
    save(Image.open(io.BytesIO(page.screenshot(clip={"x": 0, "y": 0, "width": _WIDTH, "height": height}))), name)


def load_demo(workspace: Path) -> str:
    """Gives the address of a doubt in a table of rates."""
    open_workspace(workspace)
    from eiq.cli.office.demo_season import load_season
    from eiq.workspace.models import Value

    with LocalWorkers() as workers:
        load_season(SAMPLE, workers)
    doubt = Value.objects.filter(is_doubt=True, record__in=("emission", "totals")).earliest("record", "pk")
    return f"/packets/{doubt.packet_id}/review?value={doubt.pk}"


def do_some_work() -> None:
    """So that the supervisor's page has something to show. These figures measure nothing."""
    from eiq.workspace.models import Value
    from eiq.workspace.oversight import blind_checks, policy
    from eiq.workspace.review.values import decisions
    from eiq.workspace.upkeep import catching_up

    policy.change_policy("clerk", blind_share="15%")
    for value in blind_checks.waiting()[:_BLIND_CHECKS]:
        blind_checks.key_blind(value.pk, value.value, "clerk")
    for value in Value.objects.filter(is_doubt=True, record="totals"):
        decisions.decide(value.packet_id, value.pk, value.revision, value.value, "clerk")
    catching_up.catch_up_all()


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        page_as_read(folder := Path(scratch))
        doubt = load_demo(folder / "workspace")
        with running_site(folder / "workspace") as site, chromium() as page:
            site.sign_in(page)
            shoot(page, "inbox", 380)
            page.get_by_role("link", name="Season").click()
            shoot(page, "season", 670)
            page.get_by_role("link", name="Inbox").click()
            page.goto(site.address + doubt)
            page.wait_for_selector("#decision[data-value]")
            shoot(page, "review")
            page.get_by_role("link", name="Inbox").click()
            page.get_by_role("link", name="JOHNSON").click()
            shoot(page, "summary")
            page.get_by_role("link", name="Like doubts").click()
            shoot(page, "grid", 540)
            with ThreadPoolExecutor(1) as thread:  # Django refuses to work under Playwright's event loop
                thread.submit(do_some_work).result()
            page.get_by_role("link", name="Supervision").click()
            shoot(page, "supervision")


if __name__ == "__main__":
    main()
