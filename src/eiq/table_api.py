"""`eiq.check`: tables of records in, findings out. It stores nothing, and loads no recogniser."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path

from eiq.errors import as_text
from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.results import CheckResult, Refusal
from eiq.reconcile.rules.on_tables import TableCheck
from eiq.reconcile.rules.settings import load_settings
from eiq.reconcile.submissions.record_tables import RecordTable
from eiq.reconcile.submissions.wide_tables import load_map

FileName = str | PathLike[str]
Files = FileName | Iterable[FileName]


def check(
    records: Files, prior: Files | None = None, *, rules: FileName | None = None, column_map: FileName | None = None
) -> CheckResult:
    """Run the rules on one table of records or several: CSV, xlsx or JSON, long or wide.

    Each site's year is compared with its earlier ones, in `prior` or in the records themselves. A table or a row
    that cannot be read is listed in `CheckResult.refused`, and the rest is done. A prior file, `rules` or
    `column_map` that cannot be used at all raises `InputError`.

    `rules` is a file of rule settings, and `column_map` says what a wide table's headings mean.
    """
    run = table_check(records, prior, rules, column_map)
    run.read()
    packets = list(run.packets())
    refused = [Refusal(file=as_text(error.file), reason=error.reason) for error in run.refused]
    return CheckResult(packets=packets, refused=refused)


def table_check(
    records: Files,
    prior: Files | None,
    rules: FileName | None,
    column_map: FileName | None,
    unconfirmed_prior: bool = False,
    progress: Callable[[int], None] = lambda rows: None,
) -> TableCheck:
    meanings = None if column_map is None else load_map(Path(column_map))
    return TableCheck(
        [RecordTable(file, meanings, unconfirmed=True, progress=progress) for file in paths_of(records)],
        [RecordTable(file, meanings, unconfirmed_prior, progress) for file in paths_of(prior or ())],
        builtin_tables(),
        load_settings(None if rules is None else Path(rules)),
    )


def paths_of(given: Files) -> list[Path]:
    return [Path(given)] if isinstance(given, str | PathLike) else list(dict.fromkeys(map(Path, given)))
