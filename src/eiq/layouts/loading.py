"""Loads and checks layout files: those that ship with eiq, and a user's own."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from eiq.errors import InputError, InstallationError
from eiq.layouts.blanks import Blank, Block
from eiq.layouts.model import Layout, of_blank, of_sections
from eiq.layouts.schema import Section

_SHIPPED = Path(__file__).parent / "forms"
_LARGEST_FILE = 1_000_000

Document = dict[str, Any]
Model = TypeVar("Model", bound=BaseModel)


@dataclass(frozen=True, eq=False)
class Form:
    name: str
    sections: tuple[Section, ...]

    @cached_property
    def body(self) -> list[Section]:
        return [section for section in self.sections if not section.every_page]


def load_layouts(folders: Sequence[str | Path] = ()) -> list[Layout]:
    """Printouts and blank forms alike, as the engine takes them."""
    return _layouts(folders) if folders else _shipped_layouts()


def _layouts(folders: Sequence[str | Path]) -> list[Layout]:
    return [
        *(of_sections(form.name, form.sections) for form in load_forms(folders)),
        *map(of_blank, load_blanks(folders)),
    ]


@cache
def _shipped_layouts() -> list[Layout]:
    return _layouts(())


def load_forms(folders: Sequence[str | Path] = ()) -> list[Form]:
    """The printouts. A user's section replaces a shipped one of the same form and name."""
    sections = dict(_shipped_sections())
    for folder in map(Path, folders):
        documents = _documents(folder)
        sections |= _sections(documents)
        if any("section" not in document for document in documents.values()):
            load_blanks(folders)  # a faulty file is refused before any page is read
    names = dict.fromkeys(form for form, _ in sections)
    return [Form(name, tuple(section for section in sections.values() if section.form == name)) for name in names]


def load_blanks(folders: Sequence[str | Path] = ()) -> list[Blank]:
    """The forms that filers fill in. A user's form or block replaces a shipped one of the same name."""
    own = {
        file: document
        for folder in folders
        for file, document in _documents(Path(folder)).items()
        if "section" not in document
    }
    return _blanks(_documents(_SHIPPED / "eas") | own) if own else _shipped_blanks()


@cache
def _shipped_sections() -> dict[tuple[str, str], Section]:
    with _as_installed():
        return _sections(_documents(_SHIPPED / "eiq"))


@cache
def _shipped_blanks() -> list[Blank]:
    with _as_installed():
        return _blanks(_documents(_SHIPPED / "eas"))


@contextmanager
def _as_installed() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InstallationError(f"{error}; install eiq again") from error


def _sections(documents: dict[Path, Document]) -> dict[tuple[str, str], Section]:
    sections: dict[tuple[str, str], Section] = {}
    for file, document in documents.items():
        if "section" in document:
            section = _checked(Section, document, file)
            if sections.setdefault((section.form, section.section), section) is not section:
                raise InputError(
                    file, f"another file already describes section {section.section} of form {section.form}"
                )
    return sections


def _blanks(documents: dict[Path, Document]) -> list[Blank]:
    shared = (_checked(Block, document, file) for file, document in documents.items() if "block" in document)
    blocks = {block.block: block for block in shared}
    blanks = {}
    for file, document in documents.items():
        if "block" in document:
            continue
        parts = document["parts"]
        if isinstance(parts, list):
            if unknown := [part for part in parts if isinstance(part, str) and part not in blocks]:
                raise InputError(file, f"no block is called {unknown[0]!r}; the blocks are {', '.join(blocks)}")
            parts = [blocks[part] if isinstance(part, str) else part for part in parts]
        signs = [sign for part in parts if isinstance(part, Block) for sign in part.known_by]
        blank = _checked(Blank, {"known_by": signs} | document | {"parts": parts}, file)
        blanks[blank.form] = blank
    return list(blanks.values())


def _documents(folder: Path) -> dict[Path, Document]:
    if not folder.is_dir():
        raise InputError(folder, "there is no such folder of layouts")
    files = sorted(f for f in folder.rglob("*") if f.suffix.lower() in (".yaml", ".yml") and not f.name.startswith("."))
    if not files:
        raise InputError(folder, "this folder has no layout files (.yaml)")
    return {file: _document(file) for file in files}


def _document(file: Path) -> Document:
    try:
        if file.stat().st_size > _LARGEST_FILE:
            raise InputError(file, f"a layout file may have {_LARGEST_FILE:,} bytes at most")
        # The base loader keeps every scalar as text, so that a label such as NO or 0600 stays what it says.
        document = yaml.load(_decoded(file.read_bytes()), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    except OSError as error:
        raise InputError(file, error.strerror or "cannot be read") from error
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(file, f"line {line} is not valid YAML: {error.problem}") from error
    except yaml.YAMLError as error:
        raise InputError(file, "this is not a text file") from error
    if not isinstance(document, dict) or not document.keys() & {"section", "block", "parts"}:
        raise InputError(file, "it must name the section or the block that it describes, or list a form's parts")
    return document


def _checked(model: type[Model], document: Document, file: Path) -> Model:
    try:
        return model.model_validate(document)
    except ValidationError as error:
        first = error.errors()[0]
        place = " ".join(f"#{part + 1}" if isinstance(part, int) else part for part in first["loc"])
        raise InputError(file, f"{place or 'the layout'}: {first['msg'].removeprefix('Value error, ')}") from error


def _decoded(data: bytes) -> str:
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
