"""The networks, run on one thread each: the separator, a reader each for print and pen, and a second opinion."""

import hashlib
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import onnxruntime

from eiq.errors import InstallationError
from eiq.extract.geometry import Pixels
from eiq.extract.recognition.lines import as_close_line, as_line, as_written_line, on_bare_paper, x_in_crop
from eiq.extract.recognition.shapes import Shapes, shapes_of
from eiq.extract.recognition.traces import CHARACTERS, Frames, Trace, trace_of

MODELS = Path(__file__).parent / "models"


def session(file: Path) -> onnxruntime.InferenceSession:
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    options.enable_mem_pattern = False  # no two crops have the same width
    try:
        return onnxruntime.InferenceSession(file, options, providers=["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors share no base class
        raise InstallationError(f"the model {file} is missing or damaged; install eiq again") from error


class _Network:
    def __init__(self, file: Path) -> None:
        self._session = session(file)
        alphabet = self._session.get_modelmeta().custom_metadata_map["alphabet"]
        self._columns = np.array([0] + [CHARACTERS.index(character) + 1 for character in alphabet])

    def _run(self, planes: Pixels) -> list[Pixels]:
        return [output[0] for output in self._session.run(None, {"ink": planes[None]})]

    def _frames(self, scores: Pixels) -> Frames:
        frames = np.zeros((len(scores), len(CHARACTERS) + 1), np.float32)
        frames[:, self._columns] = np.exp(scores)
        return frames


class PrintReader(_Network):
    def frames(self, crop: Pixels) -> Frames:
        return self._frames(*self._run(as_line(crop)[None]))

    def trace(self, crop: Pixels, left: float) -> Trace:
        frames = self.frames(crop)
        return trace_of(frames, left + x_in_crop(np.arange(len(frames)), len(crop)))


class HandReader(_Network):
    def read(self, own: Pixels, raw: Pixels, left: float) -> tuple[Trace, Shapes]:
        """Both show the `surroundings` of a value, which start at `left` on the page."""
        scores, looks = self._run(as_written_line(own, raw))
        frames, xs = self._frames(scores), left + (np.arange(len(scores)) + 0.5) * own.shape[1] / len(scores)
        return trace_of(frames, xs), shapes_of(frames, looks, xs)


class SecondReader(_Network):
    """Slower than the other two, and reads both print and pen."""

    def read(self, own: Pixels, raw: Pixels, left: float) -> Trace:
        """As `HandReader.read`."""
        line, cut_off = as_close_line(own, raw)
        frames = self._frames(*self._run(line))
        step = (own.shape[1] - 2 * cut_off) / len(frames)
        return trace_of(frames, left + cut_off + (np.arange(len(frames)) + 0.5) * step)

    def trace(self, crop: Pixels, left: float) -> Trace:
        """Reads one tight line of ink, which starts at `left` on the page."""
        shown, added = on_bare_paper(crop)
        return self.read(shown, shown, left - added)


class Recognisers:
    """Each is loaded when it is first needed: a born-digital page may need none."""

    def __init__(self, models: Path = MODELS) -> None:
        self._models = models

    @cached_property
    def name(self) -> str:
        files = (self._models / f"{name}.onnx" for name in ("separator", "print", "hand", "second"))
        return hashlib.sha256(b"".join(file.read_bytes() for file in files if file.exists())).hexdigest()[:8]

    @cached_property
    def separator(self) -> onnxruntime.InferenceSession:
        return session(self._models / "separator.onnx")

    @cached_property
    def print(self) -> PrintReader:
        return PrintReader(self._models / "print.onnx")

    @cached_property
    def hand(self) -> HandReader:
        return HandReader(self._models / "hand.onnx")

    @cached_property
    def second(self) -> SecondReader:
        return SecondReader(self._models / "second.onnx")


@cache
def shipped_recognisers() -> Recognisers:
    return Recognisers()
