"""python -m bench.screenshots: makes the pictures in the docs, from the sample packet."""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image

from bench.browser import EIQ, chromium, running_site
from eiq.cli.serving import SAMPLE

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def save(image: Image.Image, name: str) -> None:
    image.convert("RGB").quantize(192, Image.Quantize.FASTOCTREE).save(IMAGES / f"{name}.png", optimize=True)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        read = ["read", SAMPLE / "scan.pdf", "--prior", SAMPLE / "prior.csv", "--overlay", folder]
        subprocess.run([*EIQ, *map(str, read)], check=True, stdout=subprocess.DEVNULL)
        drawn = Image.open(folder / "page-0005.png")
        save(
            drawn.crop((0, 0, drawn.width, round(0.7 * drawn.height))).resize(
                (1400, round(980 * drawn.height / drawn.width)), Image.Resampling.LANCZOS
            ),
            "page-as-read",
        )

        with running_site(folder / "workspace") as site, chromium() as page:

            def shoot(name: str, height: int = 768) -> None:
                page.wait_for_timeout(1500)
                page.screenshot(path=folder / "shot.png", clip={"x": 0, "y": 0, "width": 1366, "height": height})
                save(Image.open(folder / "shot.png"), name)

            site.sign_in(page)
            page.set_input_files("#files", [SAMPLE / "prior.csv", SAMPLE / "scan.pdf"])
            review = page.get_by_role("link", name="Review RN")
            review.wait_for(timeout=300_000)
            shoot("inbox", 380)
            review.click()
            page.wait_for_selector("#decision[data-value]")
            for _ in range(30):
                if page.locator("#choices button").count() > 1 and (page.input_value("#text") or " ")[0].isdigit():
                    break
                page.keyboard.press("]")
                page.wait_for_selector('#desk[aria-busy="false"]')
            shoot("review")
            page.get_by_role("link", name="Summary", exact=True).click()
            shoot("summary")


if __name__ == "__main__":
    main()
