"""Loads and checks layout files: those that ship with eiq, and a user's own."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import yaml
from pydantic import ValidationError

from eiq.errors import InputError, InstallationError
from eiq.layouts.schema import Section

_SHIPPED = Path(__file__).parent / "forms"
_LARGEST_FILE = 1_000_000


@dataclass(frozen=True, eq=False)
class Form:
    name: str
    sections: tuple[Section, ...]

    @cached_property
    def running(self) -> list[Section]:
        """The sections whose labels may stand on any page."""
        return [section for section in self.sections if section.every_page]

    @cached_property
    def body(self) -> list[Section]:
        return [section for section in self.sections if not section.every_page]

    @cached_property
    def wordings(self) -> tuple[str, ...]:
        return tuple(sorted({wording for section in self.sections for wording in section.wordings()}))


def load_forms(folders: Iterable[str | Path] = ()) -> list[Form]:
    """A user's section replaces a shipped one of the same form and name."""
    sections = dict(_shipped())
    for folder in folders:
        sections |= _sections_in(Path(folder))
    names = dict.fromkeys(form for form, _ in sections)
    return [Form(name, tuple(section for section in sections.values() if section.form == name)) for name in names]


@cache
def _shipped() -> dict[tuple[str, str], Section]:
    try:
        return _sections_in(_SHIPPED)
    except InputError as error:
        raise InstallationError(f"{error}; install eiq again") from error


def _sections_in(folder: Path) -> dict[tuple[str, str], Section]:
    if not folder.is_dir():
        raise InputError(folder, "there is no such folder of layouts")
    files = sorted(f for f in folder.rglob("*") if f.suffix.lower() in (".yaml", ".yml") and not f.name.startswith("."))
    if not files:
        raise InputError(folder, "this folder has no layout files (.yaml)")
    sections: dict[tuple[str, str], Section] = {}
    for file in files:
        section = _section_in(file)
        if sections.setdefault((section.form, section.section), section) is not section:
            raise InputError(file, f"another file already describes section {section.section} of form {section.form}")
    return sections


def _section_in(file: Path) -> Section:
    try:
        if file.stat().st_size > _LARGEST_FILE:
            raise InputError(file, f"a layout file may have {_LARGEST_FILE:,} bytes at most")
        # The base loader keeps every scalar as text, so that a label such as NO or 0600 stays what it says.
        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        return Section.model_validate(yaml.load(_decoded(file.read_bytes()), loader))
    except OSError as error:
        raise InputError(file, error.strerror or "cannot be read") from error
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(file, f"line {line} is not valid YAML: {error.problem}") from error
    except yaml.YAMLError as error:
        raise InputError(file, "this is not a text file") from error
    except ValidationError as error:
        first = error.errors()[0]
        place = " ".join(f"#{part + 1}" if isinstance(part, int) else part for part in first["loc"])
        raise InputError(file, f"{place or 'the section'}: {first['msg'].removeprefix('Value error, ')}") from error


def _decoded(data: bytes) -> str:
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
