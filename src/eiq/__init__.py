"""Reads marked-up TCEQ Emissions Inventory Questionnaires. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from eiq.errors import EiqError, InputError, InstallationError

if TYPE_CHECKING:
    from eiq.api import read
    from eiq.reconcile.results import Alternative, Field, Finding, Packet, Page, Reason, Refusal, Result

__all__ = [
    "Alternative",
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
    "read",
]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that importing one room does not load the recognisers.
    if name not in __all__:
        raise AttributeError(f"module 'eiq' has no attribute {name!r}")
    return getattr(import_module("eiq.api" if name == "read" else "eiq.reconcile.results"), name)
