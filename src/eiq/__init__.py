"""Reads marked-up TCEQ Emissions Inventory Questionnaires. The names in `__all__` are the whole public API."""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from eiq.errors import EiqError, InputError, InstallationError

# onnxruntime reports its use to its maker unless this is set before it loads. Every process that reads imports this.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

if TYPE_CHECKING:
    from eiq.api import read
    from eiq.reconcile.results import (
        Alternative,
        CheckedPacket,
        CheckResult,
        Field,
        Finding,
        Packet,
        Page,
        Reason,
        Refusal,
        Result,
        TableFinding,
    )
    from eiq.table_api import check
    from eiq.workspace_reader import Workspace, open_workspace

__all__ = [
    "Alternative",
    "CheckResult",
    "CheckedPacket",
    "EiqError",
    "Field",
    "Finding",
    "InputError",
    "InstallationError",
    "Packet",
    "Page",
    "Reason",
    "Refusal",
    "Result",
    "TableFinding",
    "Workspace",
    "check",
    "open_workspace",
    "read",
]
_HOMES = {
    "read": "eiq.api",
    "check": "eiq.table_api",
    "Workspace": "eiq.workspace_reader",
    "open_workspace": "eiq.workspace_reader",
}


def __getattr__(name: str) -> object:
    # Loaded on first use, so that importing one room does not load the recognisers.
    if name not in __all__:
        raise AttributeError(f"module 'eiq' has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "eiq.reconcile.results")), name)
