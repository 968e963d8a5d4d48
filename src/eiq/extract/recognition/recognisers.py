"""The networks, run on one thread each: our separator and two readers, and PP-OCR as a second opinion."""

import hashlib
import unicodedata
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Protocol

import cv2
import numpy as np
import onnxruntime

from eiq.errors import InstallationError
from eiq.extract.geometry import Pixels
from eiq.extract.recognition.lines import as_line, as_written_line, x_in_crop
from eiq.extract.recognition.shapes import Shapes, shapes_of
from eiq.extract.recognition.traces import CHARACTERS, Frames, Trace, trace_of

MODELS = Path(__file__).parent / "models"

_PP_OCR_HEIGHT = 48
_PP_OCR_LOOK_ALIKES = {
    "·": ".",
    "。": ".",
    "•": ".",
    "、": ",",
    "一": "-",
    "—": "-",
    "–": "-",
    "−": "-",
    "〇": "0",
    "Ø": "0",
}


class Recogniser(Protocol):
    def frames(self, crop: Pixels) -> Frames:
        """Reads one tight line of ink."""

    def trace(self, crop: Pixels, left: float) -> Trace:
        """The same, for a crop that starts at `left` on the page."""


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


class _OwnNetwork:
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


class PrintReader(_OwnNetwork):
    def frames(self, crop: Pixels) -> Frames:
        return self._frames(*self._run(as_line(crop)[None]))

    def trace(self, crop: Pixels, left: float) -> Trace:
        frames = self.frames(crop)
        return trace_of(frames, left + x_in_crop(np.arange(len(frames)), len(crop)))


class HandReader(_OwnNetwork):
    def read(self, own: Pixels, raw: Pixels, left: float) -> tuple[Trace, Shapes]:
        """Both show the `surroundings` of a value, which start at `left` on the page."""
        scores, looks = self._run(as_written_line(own, raw))
        frames, xs = self._frames(scores), left + (np.arange(len(scores)) + 0.5) * own.shape[1] / len(scores)
        return trace_of(frames, xs), shapes_of(frames, looks, xs)


class PpOcr:
    """The recogniser in the rapidocr wheel, called directly: its wrapper turns and drops lone digits."""

    def __init__(self) -> None:
        package = find_spec("rapidocr")
        if not package or not package.origin:
            raise InstallationError("the rapidocr package is missing; install eiq again")
        self._session = session(Path(package.origin).parent / "models" / "PP-OCRv6_rec_small.onnx")
        known = [*self._session.get_modelmeta().custom_metadata_map["character"].splitlines(), " "]
        plain = (unicodedata.normalize("NFKC", _PP_OCR_LOOK_ALIKES.get(c, c)) for c in known)
        pairs = ((CHARACTERS.index(c) + 1, at) for at, c in enumerate(plain, 1) if len(c) == 1 and c in CHARACTERS)
        ours, self._theirs = np.array([(0, 0), *sorted(pairs)]).T
        self._ours, self._starts = np.unique(ours, return_index=True)

    def frames(self, crop: Pixels) -> Frames:
        margin = _margin(crop)
        padded = cv2.copyMakeBorder(crop, margin, margin, 2 * margin, 2 * margin, cv2.BORDER_CONSTANT, value=0)
        width = max(16, round(padded.shape[1] * _PP_OCR_HEIGHT / padded.shape[0]))
        ink = cv2.resize(padded, (width, _PP_OCR_HEIGHT)).astype(np.float32)
        picture = 1 - 2 * ink / max(float(ink.max()), 60.0)
        probabilities = self._session.run(None, {"x": np.stack([picture] * 3)[None]})[0][0]
        frames = np.zeros((len(probabilities), len(CHARACTERS) + 1), np.float32)
        frames[:, self._ours] = np.add.reduceat(probabilities[:, self._theirs], self._starts, 1)
        return np.asarray(frames / np.maximum(frames.sum(1, keepdims=True), 1e-9))

    def trace(self, crop: Pixels, left: float) -> Trace:
        frames, aside = self.frames(crop), 2 * _margin(crop)
        return trace_of(
            frames, left - aside + (np.arange(len(frames)) + 0.5) * (crop.shape[1] + 2 * aside) / len(frames)
        )


def _margin(crop: Pixels) -> int:
    return max(2, round(len(crop) * 0.15))


class Recognisers:
    """Each is loaded when it is first needed: a born-digital page may need none."""

    def __init__(self, models: Path = MODELS) -> None:
        self._models = models

    @cached_property
    def name(self) -> str:
        files = (self._models / f"{name}.onnx" for name in ("separator", "print", "hand"))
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
    def second(self) -> Recogniser:
        return PpOcr()


@cache
def shipped_recognisers() -> Recognisers:
    return Recognisers()
