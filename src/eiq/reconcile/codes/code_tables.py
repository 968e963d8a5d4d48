"""Code tables: what they are, and those that ship with eiq."""

import csv
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from eiq.errors import InstallationError


@dataclass(frozen=True)
class Code:
    code: str
    name: str = ""
    cas: str = ""
    """Digits only, as an EIQ prints it."""
    aliases: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    """For a facility profile, the groups that it belongs to."""
    voc: bool = False
    retired: bool = False
    hap: bool = False
    """A hazardous air pollutant."""


def bare(text: str) -> str:
    """Capitals and digits alone. Text that has neither, such as "%", stays as it is."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).upper())) or text.strip()


class CodeTable:
    def __init__(
        self, name: str, described: str, codes: Iterable[Code], *, closed: bool = True, words: bool = False
    ) -> None:
        self.name = name
        self.described = described
        """Completes "This is no known ..." in a message."""
        self.codes = tuple(dict.fromkeys(codes))
        self.closed = closed
        """Whether a value outside the table is wrong, rather than just unusual."""
        self.words = words
        """Whether a wrong letter leaves an entry recognisable: true of HARRIS, but not of TANK A or lb/Mgal."""
        self._exact = {code.code.upper(): code for code in self.codes}
        self._loose: dict[str, set[Code]] = {}
        for code in self.codes:
            for spelling in (code.code, *code.aliases):
                self._loose.setdefault(bare(spelling), set()).add(code)

    def get(self, text: str) -> Code | None:
        """The one entry spelled so, whatever the case and punctuation. T11 is neither T1-1 nor T-11 if both exist."""
        if exact := self._exact.get(text.strip().upper()):
            return exact
        alike = self._loose.get(bare(text), set())
        return next(iter(alike)) if len(alike) == 1 else None


class _About(NamedTuple):
    described: str
    closed: bool = True
    words: bool = False


_BUILTIN = {
    "contaminants": _About("contaminant code"),
    "abatement": _About("abatement code"),
    "methods": _About("determination method"),
    "facility_statuses": _About("facility status"),
    "site_statuses": _About("site status", closed=False),  # TCEQ publishes the choices, but not their letters
    "im_schedules": _About("inspection and maintenance schedule"),
    "owner_operator": _About("choice of owner, operator or both", words=True),
    "groups": _About("facility group", words=True),
    "facility_profiles": _About("facility profile", words=True),
    "point_profiles": _About("emission point profile", words=True),
    "units": _About("emissions factor unit", closed=False),
    "sources": _About("emissions factor source", closed=False, words=True),
    "characteristics": _About("characteristic", closed=False, words=True),
    "characteristic_values": _About("value of a characteristic", closed=False, words=True),
    "tank_colors": _About("tank colour"),
    "tank_seals": _About("rim seal"),
    "counties": _About("Texas county", words=True),
    "states": _About("state", words=True),
}


class _BuiltinTables(Mapping[str, CodeTable]):
    def __getitem__(self, name: str) -> CodeTable:
        return _builtin_table(name)

    def __iter__(self) -> Iterator[str]:
        return iter(_BUILTIN)

    def __len__(self) -> int:
        return len(_BUILTIN)


@cache
def builtin_tables() -> Mapping[str, CodeTable]:
    """The tables that ship with eiq, by name. Each is read when first asked for."""
    return _BuiltinTables()


@cache
def _builtin_table(name: str) -> CodeTable:
    about = _BUILTIN[name]
    codes = _shipped_codes(name.replace("_", "-"))
    # TCEQ's two tables ship as published, so their other spellings are added here.
    if name == "contaminants":
        aliases = {code.code: code.aliases for code in _shipped_codes("contaminant-aliases")}
        codes = [replace(code, aliases=aliases.get(code.code, ())) for code in codes]
    elif name == "abatement":
        codes = [replace(code, aliases=with_leading_zeros(code.code)) for code in codes]
    return CodeTable(name, about.described, codes, closed=about.closed, words=about.words)


def code_called(name: str) -> str:
    """Of the one shipped contaminant that has this name or short name, or else nothing."""
    return next(iter(codes)) if len(codes := _codes_by_name().get(bare(name), set())) == 1 else ""


@cache
def _codes_by_name() -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for each in _builtin_table("contaminants").codes:
        for name in (each.name, *each.aliases):
            found.setdefault(bare(name), set()).add(each.code)
    return found


@cache
def ozone_counties() -> frozenset[str]:
    """Those that must report ozone season rates, without spaces."""
    return frozenset(bare(code.code) for code in _shipped_codes("ozone-counties"))


def with_leading_zeros(code: str) -> tuple[str, ...]:
    return tuple(code.zfill(width) for width in (2, 3) if width > len(code))


def _shipped_codes(stem: str) -> list[Code]:
    try:
        text = (files("eiq.reconcile.codes") / "tables" / f"{stem}.csv").read_text(encoding="utf-8")
        return [
            Code(
                code=(code := row.get("county") or row["code"]),
                name=row.get("name") or row.get("device") or code,
                cas=row.get("cas") or "",
                aliases=_listed(row.get("aliases")),
                groups=_listed(row.get("groups")),
                voc=row.get("voc") == "Y",
                hap=row.get("hap") == "Y",
            )
            for row in csv.DictReader(text.splitlines())
        ]
    except (OSError, UnicodeDecodeError, KeyError, csv.Error) as error:
        raise InstallationError(f"the code table {stem}.csv is missing or damaged; install eiq again") from error


def _listed(cell: str | None) -> tuple[str, ...]:
    return tuple(cell.split("|")) if cell else ()
