"""The layouts that a workspace reads with: those that ship, and its own."""

import hashlib
from contextlib import suppress
from pathlib import Path

from eiq.layouts.loading import Form, load_forms
from eiq.workspace.opening.setup import folder


def layout_folders() -> list[Path]:
    own = folder() / "layouts"
    return [own] if own.is_dir() and any(own.iterdir()) else []


def layouts_checksum() -> str:
    """Of the workspace's own layouts, or empty if it has none."""
    own = [file for each in layout_folders() for file in each.rglob("*") if file.suffix.lower() in (".yaml", ".yml")]
    digest = hashlib.sha256()
    for file in (files := sorted(file for file in own if not file.name.startswith("."))):
        with suppress(OSError):  # loading it says what is wrong
            digest.update(hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest() if files else ""


def forms() -> list[Form]:
    return load_forms(layout_folders())
