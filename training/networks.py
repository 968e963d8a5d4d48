"""The two kinds of network: a line reader trained with CTC, and a U-Net that separates ink."""

import torch
from torch import Tensor, nn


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

    def __init__(self, classes: int, widths: tuple[int, int, int, int], deep: bool) -> None:
        super().__init__()
        first, second, third, line = widths
        self.picture = nn.Sequential(
            _conv(1, first, 2, kernel=4),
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

    def forward(self, lines: Tensor) -> Tensor:
        features = self.flatten(self.picture(lines))
        for layer in self.context:
            features = features + layer(features)
        return self.classify(features)[:, :, 0].transpose(1, 2).float().log_softmax(2)


class Separator(nn.Module):
    """Gives a logit for each layer of ink at each pixel. A pixel may be in several layers."""

    def __init__(self, layers: int) -> None:
        super().__init__()
        self.half_size = _conv(2, 16, 2, kernel=4)
        self.quarter = nn.Sequential(_conv(16, 32, 2), _conv(32, 32))
        self.eighth = nn.Sequential(_conv(32, 48, 2), _conv(48, 48))
        self.sixteenth = nn.Sequential(
            _conv(48, 64, 2), _conv(64, 64), _conv(64, 64, dilation=2), _conv(64, 48, kernel=1)
        )
        self.to_quarter = nn.Sequential(_conv(48, 48), _conv(48, 32, kernel=1))
        self.to_half = nn.Sequential(_conv(32, 32), _conv(32, 16, kernel=1))
        self.to_full = nn.Sequential(_conv(16, 16), nn.Conv2d(16, 4 * layers, 1))
        nn.init.constant_(self.to_full[1].bias, -2)

    def forward(self, ink: Tensor) -> Tensor:
        return torch.pixel_shuffle(self.by_quads(ink), 2)

    def by_quads(self, ink: Tensor) -> Tensor:
        """At half size, with four channels for each layer."""

        def doubled(features: Tensor) -> Tensor:
            return nn.functional.interpolate(features, scale_factor=2)

        half = self.half_size(ink)
        quarter = self.quarter(half)
        eighth = self.eighth(quarter)
        features = self.to_quarter(eighth + doubled(self.sixteenth(eighth)))
        features = self.to_half(quarter + doubled(features))
        return self.to_full(half + doubled(features))


class Verdicts(nn.Module):
    """The separator as it ships: a byte a pixel, with a bit for each layer. Spreading out logits is slow."""

    def __init__(self, separator: Separator, layers: int) -> None:
        super().__init__()
        self.separator = separator
        self.register_buffer("bits", torch.kron(2.0 ** torch.arange(layers)[None], torch.eye(4))[..., None, None])

    def forward(self, ink: Tensor) -> Tensor:
        quads = nn.functional.conv2d((self.separator.by_quads(ink) > 0).float(), self.bits)
        return torch.pixel_shuffle(quads.to(torch.uint8), 2)
