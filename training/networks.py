"""The networks: a line reader trained with CTC, a U-Net that separates ink, and one that scores a page's pairs."""

import torch
from torch import Tensor, nn

from eiq.extract.ink.sorting.layers import COARSE_LAYERS, FINE_LAYERS
from eiq.extract.recognition.shapes import SHAPE_SIZE


def _conv(
    inputs: int, outputs: int, stride: int | tuple[int, int] = 1, kernel: int = 3, dilation: int = 1
) -> nn.Module:
    padding = dilation * ((kernel - 1) // 2)
    convolution = nn.Conv2d(inputs, outputs, kernel, stride, padding, dilation, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class _Residual(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.change = _conv(width, width)

    def forward(self, features: Tensor) -> Tensor:
        return features + self.change(features)


class Reader(nn.Module):
    """Gives log probabilities for every fourth column of a line. It sees five to eight characters at once,
    too few to learn a language, so that it reports the ink and not what usually stands there."""

    def __init__(self, classes: int, widths: tuple[int, int, int, int], deep: bool, planes: int = 1) -> None:
        super().__init__()
        first, second, third, line = widths
        self.picture = nn.Sequential(
            _conv(planes, first, 2, kernel=4),
            *([_conv(first, first)] if deep else []),
            _conv(first, second, 2),
            _conv(second, second),
            *([_Residual(second)] if deep else []),
            _conv(second, third, (2, 1)),
            *([_Residual(third)] if deep else []),
        )
        self.flatten = nn.Sequential(nn.Conv2d(third, line, (4, 1), bias=False), nn.BatchNorm2d(line), nn.ReLU())
        self.context = nn.ModuleList(
            nn.Sequential(
                nn.Conv2d(line, line, (1, 3), padding=(0, step), dilation=(1, step), bias=False),
                nn.BatchNorm2d(line),
                nn.ReLU(),
            )
            for step in ((1, 2, 4, 8, 1) if deep else (1, 2, 4))
        )
        self.classify = nn.Conv2d(line, classes, 1)

    def features(self, lines: Tensor) -> tuple[Tensor, Tensor]:
        """What stands at each step, before and after its neighbours are taken into account."""
        alone = features = self.flatten(self.picture(lines))
        for layer in self.context:
            features = features + layer(features)
        return alone, features

    def scores(self, features: Tensor) -> Tensor:
        return self.classify(features)[:, :, 0].transpose(1, 2).float().log_softmax(2)

    def forward(self, lines: Tensor) -> Tensor:
        return self.scores(self.features(lines)[1])


class ReaderOfShapes(nn.Module):
    """The hand reader as it ships. At each step it also says how the character looks, as a point on a sphere."""

    def __init__(self, reader: Reader) -> None:
        super().__init__()
        self.reader, width = reader, 4 * reader.classify.in_channels
        self.looks = nn.Sequential(nn.Linear(width, 192), nn.ReLU(), nn.Linear(192, SHAPE_SIZE))

    def seen(self, lines: Tensor) -> tuple[Tensor, Tensor]:
        """The scores, and all that `looks` takes. A character is a few steps wide."""
        alone, features = self.reader.features(lines)
        padded = nn.functional.pad(alone, (1, 1))
        beside = [padded[..., :-2], padded[..., 2:]]
        return self.reader.scores(features), torch.cat([*beside, alone, features / 3], 1)[:, :, 0].transpose(1, 2)

    def forward(self, lines: Tensor) -> tuple[Tensor, Tensor]:
        scores, features = self.seen(lines)
        return scores, self.looks(features)


class Separator(nn.Module):
    """Gives logits at half size: four for each fine layer, one to a pixel, and then one for each coarse layer."""

    def __init__(self) -> None:
        super().__init__()
        self.half_size = _conv(2, 16, 2, kernel=4)
        self.down = nn.ModuleList(
            [
                nn.Sequential(_conv(16, 32, 2), _conv(32, 32)),
                nn.Sequential(_conv(32, 64, 2), _conv(64, 64)),
                nn.Sequential(_conv(64, 96, 2), _Residual(96)),
                nn.Sequential(_conv(96, 96, 2), _Residual(96), _conv(96, 96, dilation=2)),
            ]
        )
        self.up = nn.ModuleList(
            nn.Sequential(_conv(wide, wide), _conv(wide, narrow, kernel=1))
            for wide, narrow in ((96, 64), (64, 32), (32, 16))
        )
        self.last = nn.Sequential(_conv(16, 24), nn.Conv2d(24, 4 * len(FINE_LAYERS) + len(COARSE_LAYERS), 1))
        nn.init.constant_(self.last[1].bias, -4)

    def forward(self, ink: Tensor) -> Tensor:
        levels = [self.half_size(ink)]
        for step in self.down:
            levels.append(step(levels[-1]))
        features = levels.pop()
        for step in (*self.up, self.last):
            features = step(levels.pop() + nn.functional.interpolate(features, scale_factor=2))
        return features


class Pairer(nn.Module):
    """Scores each thing's choices. Between rounds, every pair hears what the likely pairs of its groups are like."""

    def __init__(self, features: int, width: int = 64, dropout: float = 0, groupings: int = 4, rounds: int = 2) -> None:
        super().__init__()
        self.dropout = nn.Dropout1d(dropout)
        self.first = nn.Sequential(nn.Linear(features, 2 * width), nn.ReLU(), nn.Linear(2 * width, width), nn.ReLU())
        heard = width // 4
        self.says = nn.ModuleList(nn.Linear(width, (groupings + 1) * heard) for _ in range(rounds))
        self.thinks = nn.ModuleList(
            nn.Sequential(
                nn.Linear(width + (groupings + 1) * (heard + 1), 2 * width), nn.ReLU(), nn.Linear(2 * width, width)
            )
            for _ in range(rounds)
        )
        self.scores = nn.ModuleList(nn.Linear(width, 1) for _ in range(rounds + 1))

    def _thinned(self, state: Tensor) -> Tensor:
        """All of a thing's choices lose the same channels."""
        return self.dropout(state.transpose(1, 2)).transpose(1, 2)

    def rounds(self, features: Tensor, groups: Tensor) -> list[Tensor]:
        state = self._thinned(self.first(features))
        logits = [self.scores[0](state)[..., 0]]
        for says, thinks, scores in zip(self.says, self.thinks, self.scores[1:], strict=True):
            likely = logits[-1].softmax(1)[..., None]
            said = [torch.cat([each * likely, likely], 2) for each in says(state).chunk(len(groups) + 1, 2)]
            sums = [_summed(own, group) for own, group in zip(said, groups.unbind(0), strict=False)] + [
                said[-1].sum(1, keepdim=True)
            ]
            others = [total - own for total, own in zip(sums, said, strict=True)]
            state = state + self._thinned(
                thinks(torch.cat([state, *(each / (1 + each[..., -1:]) for each in others)], 2))
            )
            logits.append(scores(state)[..., 0])
        return logits

    def forward(self, features: Tensor, groups: Tensor) -> Tensor:
        return self.rounds(features, groups)[-1].softmax(1)


def _summed(values: Tensor, group: Tensor) -> Tensor:
    """For each pair, the sum over its group."""
    flat, index = values.flatten(0, 1), group.flatten()
    totals = torch.zeros_like(flat).scatter_add(0, index[:, None].expand_as(flat), flat)
    return totals.index_select(0, index).view_as(values)
