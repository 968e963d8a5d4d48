"""python -m bench.reading [SCAN...]: CPU time a page of eiq, Tesseract and RapidOCR, and eiq's memory."""

import argparse
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import cv2
from PIL import Image, TiffImagePlugin

from eiq.extract.files.opening import open_scan
from eiq.extract.files.raster import to_grey
from eiq.extract.geometry import DPI, Pixels
from eiq.extract.ink.preparing.upright import turned
from eiq.extract.ink.words.tesseract import page_words
from samples.packet import random_packet


def pages_of(scans: list[Path]) -> Iterator[Pixels]:
    for file in scans:
        with open_scan(file) as scan:
            yield from (scan.page(index).image for index in range(scan.page_count))


def eiq_read(scans: list[Path]) -> tuple[list[float], float]:
    """Each page's rotation, and the CPU seconds with start-up."""
    command = [sys.executable, "-m", "eiq", "read", *map(str, scans), "--json", "--workers", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return [page["rotation"] for page in result["pages"]], usage.ru_utime + usage.ru_stime


def peak_megabytes(scan: Path) -> list[float]:
    """Of the worker, and of the process that holds the result."""
    script = (
        "import atexit, sys, eiq.cli; from resource import *;"
        "sys.argv[1:] = 'read', sys.argv[1], '--json', '--workers=1';"
        "atexit.register(lambda: print(getrusage(RUSAGE_CHILDREN).ru_maxrss, getrusage(RUSAGE_SELF).ru_maxrss));"
        "eiq.cli.main()"
    )
    # By way of a shell: a process starts with the peak of the one that forked it.
    peaks = subprocess.check_output(["sh", "-c", '"$@" && :', "sh", sys.executable, "-c", script, scan]).rsplit(None, 2)
    return [int(peak) / (2**20 if sys.platform == "darwin" else 2**10) for peak in peaks[1:]]


def seconds_a_page(read: Callable[[Pixels], object], scans: list[Path], rotations: list[float]) -> float:
    """Rendering counts. The other readers are spared finding which way is up."""
    started, children = time.process_time(), sum(os.times()[2:4])
    for image, rotation in zip(pages_of(scans), rotations, strict=False):
        read(turned(image, 90 * round(rotation / 90)))
    return (time.process_time() - started + sum(os.times()[2:4]) - children) / len(rotations)


def rapid_ocr() -> Callable[[Pixels], object]:
    from rapidocr import RapidOCR

    one_thread = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
    return RapidOCR(params={**one_thread, "Global.log_level": "error"})


def repeated(scans: list[Path], count: int, file: Path) -> Path:
    pages = [Image.fromarray(to_grey(page)) for page in itertools.islice(pages_of(scans), 10)]
    with TiffImagePlugin.AppendingTiffWriter(file, new=True) as tiff:
        for page in itertools.islice(itertools.cycle(pages), count):
            page.save(tiff, "TIFF", compression="jpeg", dpi=(DPI, DPI))
            tiff.newFrame()
    return file


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.reading", description=__doc__)
    parser.add_argument("scans", nargs="*", type=Path, help="default: three generated packets")
    parser.add_argument("--rapid-pages", type=int, default=0, help="for RapidOCR, which is slow; needs the train extra")
    parser.add_argument("--memory-pages", type=int, nargs="*", default=[10, 1000])
    options = parser.parse_args()
    cv2.setNumThreads(1)
    with tempfile.TemporaryDirectory() as scratch:
        scans = options.scans or [random_packet(seed).save(Path(scratch, str(seed))) for seed in (1, 2, 3)]
        rotations, seconds = eiq_read(scans)
        ours = seconds / len(rotations)
        tesseract = seconds_a_page(lambda image: page_words(image, sparse=True), scans, rotations)
        print(f"CPU seconds a page, over {len(rotations)} pages: eiq {ours:.2f}, Tesseract {tesseract:.2f}")
        print(f"eiq takes {ours / tesseract:.2f} of Tesseract's time", flush=True)
        if first := rotations[: options.rapid_pages]:
            print(f"RapidOCR, first {len(first)} pages: {seconds_a_page(rapid_ocr(), scans, first):.2f}", flush=True)
        for count in options.memory_pages:
            worker, main = peak_megabytes(repeated(scans, count, Path(scratch, "long.tif")))
            print(f"peak memory over {count} pages: worker {worker:.0f} MB, main process {main:.0f} MB", flush=True)


if __name__ == "__main__":
    main()
