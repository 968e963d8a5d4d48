"""The code tables that ship, with the workspace's own lists laid over them."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from datetime import datetime
from functools import lru_cache

from django.db import transaction

from eiq.reconcile.codes.code_files import scc_table
from eiq.reconcile.codes.code_tables import Code, CodeTable, builtin_tables
from eiq.workspace.models import CodeList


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
