"""The layouts that a workspace reads with: those that ship, and its own."""

from pathlib import Path

from eiq.layouts.loading import Form, load_forms
from eiq.workspace.opening.setup import folder


def layout_folders() -> list[Path]:
    own = folder() / "layouts"
    return [own] if own.is_dir() and any(own.iterdir()) else []


def forms() -> list[Form]:
    return load_forms(layout_folders())
