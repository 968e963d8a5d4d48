"""`eiq.read`: scans in, reconciled values out. It stores nothing."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path

from eiq.errors import InputError
from eiq.extract.files import open_scan
from eiq.extract.scans import read_in_order
from eiq.layouts.loading import Form, load_forms
from eiq.reconcile.code_files import load_scc
from eiq.reconcile.codes import CodeTable, builtin_tables
from eiq.reconcile.packets import ScannedPage, reconcile
from eiq.reconcile.prior import Prior, load_prior
from eiq.reconcile.results import Refusal, Result

FileName = str | PathLike[str]


def read(
    scans: FileName | Iterable[FileName],
    prior: FileName | None = None,
    *,
    layouts: FileName | None = None,
    scc: FileName | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Read one scan or several, and reconcile them with last year's records.

    A scan that cannot be read, or a bad row of the prior file, is listed in `Result.refused`, and the rest is
    done. A prior file, layout or SCC list that cannot be used at all raises `InputError`.

    `layouts` is a folder of further layout files, and `scc` is EPA's list of source classification codes.
    `progress` is called after each page with the number of pages done and the number in all.
    """
    forms = load_forms([Path(layouts)] if layouts is not None else [])
    records = load_prior(Path(prior)) if prior is not None else Prior()
    tables: Mapping[str, CodeTable] = builtin_tables()
    if scc is not None:
        tables = ChainMap({"scc": load_scc(Path(scc))}, dict(tables))
    errors = list(records.problems)
    files = [Path(scans)] if isinstance(scans, str | PathLike) else list(dict.fromkeys(map(Path, scans)))
    result = reconcile(list(_pages(files, forms, errors, progress)), records, tables)
    result.refused = [Refusal(file=error.file, reason=error.reason) for error in errors]
    return result


def _pages(
    files: list[Path], forms: list[Form], errors: list[InputError], progress: Callable[[int, int], None] | None
) -> Iterator[ScannedPage]:
    counts = {}
    for file in files:
        try:
            with open_scan(file) as scan:
                counts[file] = scan.page_count
        except InputError as error:
            errors.append(error)
    done = 0
    for file in counts:
        try:
            with open_scan(file) as scan:
                for index, reading in enumerate(read_in_order(scan, range(scan.page_count), forms, errors.append), 1):
                    done += 1
                    yield ScannedPage(done, str(file), index, reading)
                    if progress:
                        progress(done, sum(counts.values()))
        except InputError as error:  # it has changed since its pages were counted
            errors.append(error)
