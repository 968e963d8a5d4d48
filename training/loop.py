"""The training loop: a fixed number of steps, with checkpoints, and an ONNX file at each."""

import math
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import onnx
import torch
from torch import Tensor, nn

_CHECKPOINT_EVERY = 500
_WARM_UP = 200


def train(
    network: nn.Module,
    next_loss: Callable[[int], Tensor],
    steps: int,
    checkpoint: Path,
    export: Callable[[], None],
    peak_rate: float = 3e-3,
    is_pretrained: bool = False,
) -> None:
    """Train up to `steps`, going on from the checkpoint if there is one.

    A new network's inner layers are trained by Muon, and the rest by AdamW. A pretrained one has layers of very
    different scales, so each moves in proportion to its own.
    """
    network.to(memory_format=torch.channels_last)
    inner = [] if is_pretrained else [each for each in network.parameters() if each.ndim > 1 and len(each) > 1][1:-1]
    rest = [weight for weight in network.parameters() if all(weight is not other for other in inner)]
    matrices = [_as_matrix(weight.detach()) for weight in inner]
    optimisers: list[torch.optim.Optimizer]
    if is_pretrained:
        groups = [{"params": [weight], "scale": float(weight.detach().abs().mean())} for weight in rest]
        optimisers = [torch.optim.Adam(groups, peak_rate, (0.9, 0.98), fused=True)]
    else:
        optimisers = [torch.optim.AdamW(rest, peak_rate, (0.9, 0.98), weight_decay=0.03, fused=True)]
        optimisers.append(torch.optim.Muon(matrices, peak_rate, weight_decay=0.05, adjust_lr_fn="match_rms_adamw"))
    done = 0
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        network.load_state_dict(saved["network"])
        for optimiser, state in zip(optimisers, saved["optimisers"], strict=True):
            optimiser.load_state_dict(state)
        done = saved["step"]
    total, started = 0.0, time.monotonic()
    for step in range(done + 1, steps + 1):
        # Flat, then down to nothing over the last 40%: a run can be made longer until it gets there.
        rate = peak_rate * min(1, step / _WARM_UP, 0.01 + 1 - math.sqrt(max(0, step / steps - 0.6) / 0.4))
        for group in (group for optimiser in optimisers for group in optimiser.param_groups):
            group["lr"] = rate * group.get("scale", 1)
        loss = next_loss(step)
        network.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 2)
        for matrix, weight in zip(matrices, inner, strict=True):
            matrix.grad = _as_matrix(weight.grad)
        for optimiser in optimisers:
            optimiser.step()
        total += loss.item()
        if step % _CHECKPOINT_EVERY == 0 or step == steps:
            print(f"step {step}: loss {total / _CHECKPOINT_EVERY:.4f}, {time.monotonic() - started:.0f} s", flush=True)
            total = 0.0
            states = [optimiser.state_dict() for optimiser in optimisers]
            torch.save({"network": network.state_dict(), "optimisers": states, "step": step}, checkpoint)
            export()


def _as_matrix(kernel: Tensor) -> Tensor:
    """A view, so that a step on the matrix moves the kernel."""
    return kernel.permute(0, 2, 3, 1).view(len(kernel), -1) if kernel.ndim == 4 else kernel


def to_onnx(
    network: nn.Module, inputs: dict[str, Tensor], free_axes: dict[str, dict[int, str]], file: Path, **metadata: str
) -> None:
    draft = file.with_suffix(".draft")
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network.eval(),
            tuple(inputs.values()),
            draft,
            input_names=list(inputs),
            dynamic_axes=free_axes,
            dynamo=False,
        )
    network.train()
    model = onnx.load(draft)
    onnx.helper.set_model_props(model, metadata)
    onnx.save(model, draft)
    draft.replace(file)
