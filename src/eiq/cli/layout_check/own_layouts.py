"""Loads a layout file or a folder of them, and says which layouts and sections are theirs."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from eiq.errors import InputError, plainly
from eiq.layouts.loading import load_blanks, load_layouts
from eiq.layouts.model import Layout, Part

_ENDINGS = (".yaml", ".yml")


class OwnLayouts(NamedTuple):
    folder: Path
    with_the_shipped: list[Layout]
    parts: dict[Layout, list[Part]]
    """A file may give one section of a shipped printout. The other sections are not checked."""


@contextmanager
def loaded(path: Path) -> Iterator[OwnLayouts]:
    if path.is_dir():
        yield _in_folder(path)
        return
    if not path.is_file():
        raise InputError(path, "there is no such layout file or folder")
    if path.suffix.lower() not in _ENDINGS:
        raise InputError(path, "a layout file's name ends in .yaml; give the layout first, and then the scan")
    with tempfile.TemporaryDirectory(prefix="eiq-layout-") as folder:  # layouts are loaded by the folder
        try:
            shutil.copyfile(path, Path(folder) / "layout.yaml")
            own = _in_folder(Path(folder))
        except OSError as error:
            raise InputError(path, f"the file cannot be read: {plainly(error)}") from error
        except InputError as error:
            raise InputError(path, error.reason) from error
        yield own


def _in_folder(folder: Path) -> OwnLayouts:
    layouts, shipped = load_layouts([folder]), load_blanks()
    files = (file for file in folder.rglob("*") if file.suffix.lower() in _ENDINGS and not file.name.startswith("."))
    named = {(document.get("form"), document.get("section")) for document in map(_document, files)}
    named |= {(blank.form, None) for blank in load_blanks([folder]) if blank not in shipped}  # by a block of theirs
    parts = {
        layout: [part for part in layout.parts if (layout.name, part.name if layout.is_printout else None) in named]
        for layout in layouts
    }
    if not any(parts.values()):
        raise InputError(folder, "no form uses this block; give a folder that has the form too")
    return OwnLayouts(folder, layouts, {layout: own for layout, own in parts.items() if own})


def _document(file: Path) -> dict[str, Any]:
    """It has been loaded, so it is sound. Only its names are wanted, and those are ASCII."""
    data = file.read_bytes()
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    return yaml.load(data.decode(encoding, "replace"), yaml.BaseLoader)
