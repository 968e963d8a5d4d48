"""What packets are read against: layouts, code tables and earlier years' records."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q

from eiq.layouts.loading import Form, load_forms
from eiq.reconcile.codes.code_files import scc_table
from eiq.reconcile.codes.code_tables import Code, CodeTable, builtin_tables
from eiq.reconcile.records import Key
from eiq.reconcile.submissions.submission import since_last_report
from eiq.workspace.models import CodeList, Inventory
from eiq.workspace.setup import folder


def layout_folders() -> list[Path]:
    own = folder() / "layouts"
    return [own] if own.is_dir() and any(own.iterdir()) else []


def forms() -> list[Form]:
    return load_forms(layout_folders())


def code_tables() -> Mapping[str, CodeTable]:
    return _code_tables(tuple(CodeList.objects.order_by("name").values_list("name", "updated_at")))


@lru_cache(maxsize=1)
def _code_tables(loaded: tuple[tuple[str, datetime], ...]) -> Mapping[str, CodeTable]:
    tables = dict(builtin_tables())
    for own in CodeList.objects.filter(name__in=[name for name, _ in loaded]):
        shipped = tables.get(own.name) or scc_table(())
        known = {code.code: code for code in shipped.codes}
        codes = {} if own.replaces else dict(known)
        for stored in own.codes:
            code = Code(**stored | {"aliases": tuple(stored["aliases"]), "groups": ()})
            codes[code.code] = replace(code, aliases=known.get(code.code, code).aliases)
        tables[own.name] = CodeTable(own.name, shipped.described, codes.values())
    return tables


@transaction.atomic
def store_codes(name: str, codes: list[Code], replacing: bool) -> None:
    stored, _ = CodeList.objects.select_for_update().get_or_create(name=name)
    kept = [] if replacing else stored.codes
    stored.codes = list({code["code"]: code for code in [*kept, *map(asdict, codes)]}.values())
    stored.replaces |= replacing
    stored.save()


class LastYear(NamedTuple):
    records: Mapping[Key, str] | None
    confidential: set[Key]


def last_year(rn: str, year: int, only: Q | None = None) -> LastYear:
    """The site's records for the latest earlier year that has any."""
    confidential: set[Key] = set()

    def years() -> Iterator[dict[Key, str]]:
        for inventory in Inventory.objects.filter(rn=rn, year__lt=year).order_by("-year"):
            own = inventory.records.filter(only | Q(record="letter") if only else Q()).exclude(value="").order_by("pk")
            rows = list(own.values_list(*Key._fields, "value", "confidential"))
            confidential.update(Key._make(row[:6]) for row in rows if row[7])
            yield {Key._make(row[:6]): row[6] for row in rows}

    return LastYear(since_last_report(years()), confidential)
