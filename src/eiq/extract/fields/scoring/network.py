"""The shipped networks that score pairs."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from eiq.extract.fields.scoring.assigning import Place, Scorer, Stage
from eiq.extract.fields.scoring.features import Pairs, Thing
from eiq.extract.geometry import Pixels
from eiq.extract.recognition.recognisers import MODELS, session


@cache
def scorer_in(models: Path = MODELS) -> Scorer:
    networks = {stage: session(models / f"{stage}.onnx") for stage in ("printed", "entered")}

    def score(stage: Stage, pairs: Pairs, things: Sequence[Thing], places: Sequence[Place]) -> Pixels:
        return networks[stage].run(None, {"features": pairs.features, "groups": pairs.groups})[0]

    return score
