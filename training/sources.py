"""The typefaces and handwriting that training draws on, and those that it must never see."""

import pickle
import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from string import ascii_letters, digits

import cv2
import numpy as np
from PIL import Image, ImageDraw

from eiq.extract.geometry import Pixels
from samples.alphabet import Points
from samples.hands import Letterforms
from samples.post import World
from samples.typefaces import BUNDLED, Typeface, font
from training.real_strings import packed_crops

Glyphs = dict[str, list[Points]]

# Regular and bold file names. A family named twice is drawn twice as often: these are what offices print in.
_COMMON = """LiberationSans-Regular:LiberationSans-Bold LiberationSerif-Regular:LiberationSerif-Bold
LiberationMono-Regular:LiberationMono-Bold Carlito-Regular:Carlito-Bold DejaVuSans:DejaVuSans-Bold
NimbusSansNarrow-Regular:NimbusSansNarrow-Bold DejaVuSansMono:DejaVuSansMono-Bold tahoma:tahomabd"""
_TRAINING_FACES = f"""{_COMMON} {_COMMON} DejaVuSerif:DejaVuSerif-Bold DejaVuSansCondensed:DejaVuSansCondensed-Bold
FreeSans:FreeSansBold FreeSerif:FreeSerifBold FreeMono:FreeMonoBold C059-Roman:C059-Bold P052-Roman:P052-Bold
URWBookman-Light:URWBookman-Demi URWGothic-Book:URWGothic-Demi OpenSans-Regular:OpenSans-Bold
Roboto-Regular:Roboto-Bold RobotoCondensed-Regular:RobotoCondensed-Bold Lato-Regular:Lato-Bold
Hack-Regular:Hack-Bold Go-Regular:Go-Bold cmunrm:cmunbx cmuntt:cmuntb cmunss:cmunsx CharisSIL-Regular:CharisSIL-Bold
B612-Regular:B612-Bold LinLibertine_R:LinLibertine_RB Cantarell-Regular:Cantarell-Bold NotoMono-Regular:NotoMono-Regular
RobotoSlab-Regular:RobotoSlab-Bold JetBrainsMono-Regular:JetBrainsMono-Bold Inconsolata:Inconsolata
LiberationSans-Italic:LiberationSans-BoldItalic LiberationSerif-Italic:LiberationSerif-BoldItalic"""
_UNSEEN_FACES = """Caladea-Regular:Caladea-Bold PTS55F:PTS75F PTF55F:PTF75F PTM55F:PTM75F Karla-Regular:Karla-Bold
ClearSans-Regular:ClearSans-Bold Go-Mono:Go-Mono-Bold Cabin-Regular:Cabin-Bold"""
_HAND_FACES = """dkg Breip BecauseWeBuild-Regular BecauseWeConnect-Regular BecauseWeCreate-Regular
BecauseWeLearn-Regular BecauseWeMentor-Regular BecauseWeOrganize-Regular ComicNeue-Regular Humor-Sans Rufscript010
Delphine SteveHand TomsonTalks KleeOne-Regular YuseiMagic-Regular kiloji setofont"""
_UNSEEN_HAND_FACES = ("gaegu", "handlee", "schoolbell", "indie-flower", "nanum-pen-script", "yomogi")
_UNSEEN_SWISS_WRITERS = 3
_UNSEEN_EMNIST_SHARE = 0.05

# Where a letter's ink starts and ends above the baseline, a capital being 1 high.
_EXTENTS = (
    dict.fromkeys("acemnorsuvwxz", (0.0, 0.62))
    | dict.fromkeys("gpqy", (-0.35, 0.62))
    | {"i": (0.0, 0.8), "j": (-0.35, 0.8), "t": (0.0, 0.9), "Q": (-0.1, 1.0), "/": (-0.1, 1.1)}
)
_THICKEST_STROKE = 0.17


@dataclass(eq=False)
class Sources:
    handwriting: Path
    """The folder of emnist.npz, swiss-digits.npz and bhmsds.npz."""
    work: Path
    unseen: bool = False
    """Give what is held back from training, and nothing else."""
    _real: dict[str, list[tuple[Pixels, str]]] = field(default_factory=dict)

    @cached_property
    def _font_files(self) -> dict[str, Path]:
        folders = (Path("/usr/share/fonts"), Path("/usr/share/wine/fonts"))
        return {file.stem: file for folder in folders for file in sorted(folder.rglob("*.[ot]tf"))}

    @cached_property
    def typefaces(self) -> list[Typeface]:
        pairs = (pair.split(":") for pair in (_UNSEEN_FACES if self.unseen else _TRAINING_FACES).split())
        faces = [Typeface(self._font_files[regular], self._font_files[bold]) for regular, bold in pairs]
        return faces if self.unseen else [*faces, *BUNDLED, *BUNDLED]

    @cached_property
    def _writers(self) -> dict[str, list[Glyphs]]:
        cache = self.work / f"glyphs-{'unseen' if self.unseen else 'training'}.pickle"
        if not cache.exists():
            cache.write_bytes(pickle.dumps(self._trace_writers()))
        writers: dict[str, list[Glyphs]] = pickle.loads(cache.read_bytes())
        return writers

    def letterforms(self, rng: np.random.Generator, neat: bool = False, one_way: bool = False) -> Letterforms | None:
        """A writer picked at random. None stands for the generator's own alphabet.

        EMNIST's characters are many people's. With `one_way`, the writer keeps to a few of each.
        """
        shares = {"emnist": 36, "emnist-bitmaps": 5, "swiss": 12, "bhmsds": 5, "fonts": 28, "own": 14}
        shares = {"fonts": 2, "own": 1} if neat else shares
        names = [name for name in shares if name in self._writers or (name == "own" and not self.unseen)]
        picker = random.Random(int(rng.integers(2**31)))
        source = picker.choices(names, [shares[name] for name in names])[0]
        if source == "own":
            return None
        writer = picker.choice(self._writers[source])
        letters, habits = self._writers["emnist"][0], [picker.getrandbits(30) for _ in range(picker.choice([1, 2, 3]))]

        def form(character: str, rng: np.random.Generator) -> Points | None:
            glyphs = writer.get(character) or letters.get(character)
            if glyphs and one_way and (source.startswith("emnist") or character not in writer):
                glyphs = [glyphs[at % len(glyphs)] for at in habits]
            return glyphs[rng.integers(len(glyphs))].astype(np.float32) if glyphs else None

        return form

    def real(self, name: str) -> list[tuple[Pixels, str]]:
        """Whole strings from real paper, each as darkness with its label. A tenth of the writers are held back."""
        if name not in self._real:
            written = list(packed_crops(self.handwriting / "real" / f"{name}.npz"))
            held_back = set(sorted({each.writer for each in written})[9::10])
            self._real[name] = [each[:2] for each in written if (each.writer in held_back) == self.unseen]
        return self._real[name]

    def world(self, family: str = "") -> World:
        return World(self.typefaces, self.letterforms, family)

    def _trace_writers(self) -> dict[str, list[Glyphs]]:
        emnist = dict(np.load(self.handwriting / "emnist.npz"))
        split = int(len(emnist["labels"]) * (1 - _UNSEEN_EMNIST_SHARE))
        part = slice(split, None) if self.unseen else slice(split)
        swiss = dict(np.load(self.handwriting / "swiss-digits.npz"))
        people = sorted(set(swiss["writers"]))
        people = people[-_UNSEEN_SWISS_WRITERS:] if self.unseen else people[:-_UNSEEN_SWISS_WRITERS]
        writers = {
            "emnist": [_traced(emnist["images"][part], emnist["labels"][part])],
            "swiss": [
                _traced(*(swiss[key][swiss["writers"] == who] for key in ("images", "labels"))) for who in people
            ],
            "fonts": [_traced_font(file) for file in self.hand_faces],
        }
        if not self.unseen:
            symbols = np.load(self.handwriting / "bhmsds.npz")
            writers["bhmsds"] = [_traced(symbols["images"], symbols["labels"])]
            writers["emnist-bitmaps"] = [_traced(emnist["images"][:30000], emnist["labels"][:30000], thin=False)]
        return writers

    @cached_property
    def hand_faces(self) -> list[Path]:
        return list(self._hand_faces())

    @cached_property
    def script_faces(self) -> list[Path]:
        return sorted(self.work.glob("scripts/node_modules/@fontsource/*/files/*-latin-400-normal.woff"))

    def _hand_faces(self) -> Iterator[Path]:
        for file in sorted(self.work.glob("fonts/node_modules/@fontsource/*/files/*-latin-400-normal.woff")):
            if (file.parents[1].name in _UNSEEN_HAND_FACES) == self.unseen:
                yield file
        if not self.unseen:
            yield from (self._font_files[name] for name in _HAND_FACES.split())


def _centre_line(mask: Pixels) -> Points:
    from skimage.morphology import skeletonize

    return np.argwhere(skeletonize(mask))[:, ::-1].astype(np.float32)


def _traced(images: Pixels, labels: Pixels, thin: bool = True) -> Glyphs:
    """Each character as the line that the pen took, so that it can be inked again with any pen."""
    glyphs: Glyphs = defaultdict(list)
    for image, label in zip(images, map(str, labels), strict=True):
        if label not in ascii_letters + digits + "/":
            continue
        ink = cv2.GaussianBlur(cv2.resize(255 - image, (64, 64), interpolation=cv2.INTER_CUBIC), (0, 0), 0.8)
        mask = ink > (int(ink.min()) + int(ink.max())) * (0.45 if thin else 0.7)
        points = _centre_line(mask) if thin else np.argwhere(mask)[::2, ::-1].astype(np.float32)
        height = np.ptp(points[:, 1]) if len(points) > 12 else 0
        # A very thick stroke has closed its loops, and its centre line is another shape.
        if height < 14 or (thin and mask.sum() / len(points) > _THICKEST_STROKE * 1.25 * height):
            continue
        bottom, top = _EXTENTS.get(label, (0.0, 1.0))
        points = (points - (points[:, 0].min(), points[:, 1].max())) * (1, -1) * (top - bottom) / height
        points[:, 0] *= min(1, 1.05 / max(points[:, 0].max(), 0.1))
        glyphs[label].append((points + np.array([0, bottom])).astype(np.float16))
    return dict(glyphs)


def _traced_font(file: Path) -> Glyphs:
    face, glyphs = font(file, 80), {}
    heights = [-face.getbbox(sample, anchor="ls")[1] for sample in ("H", "8")]
    for character in ascii_letters + digits + "/()%&#@":
        canvas = Image.new("L", (200, 200))
        ImageDraw.Draw(canvas).text((40, 130), character, 255, face, "ls")
        if len(points := _centre_line(np.asarray(canvas) > 100)):
            glyphs[character] = [
                ((points - (40, 128)) * (1, -1) / (heights[character in digits] - 4)).astype(np.float16)
            ]
    return glyphs
