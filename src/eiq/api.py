"""`eiq.read`: scans in, reconciled values out. It stores nothing."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from itertools import repeat
from os import PathLike
from pathlib import Path

from eiq.errors import InputError
from eiq.extract.files import open_scan
from eiq.extract.page import Hints
from eiq.extract.readings import PageReading
from eiq.extract.scans import page_before_in_file, parts_of, read_part, worker_pool
from eiq.layouts.loading import load_forms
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
    workers: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Read one scan or several, and reconcile them with last year's records.

    A scan that cannot be read, or a bad row of the prior file, is listed in `Result.refused`, and the rest is
    done. A prior file, layout or SCC list that cannot be used at all raises `InputError`.

    `layouts` is a folder of further layout files, and `scc` is EPA's list of source classification codes.
    With more than one of `workers`, pages are read in other processes, and the calling script needs the usual
    `if __name__ == "__main__":` guard.
    `progress` is called after each page with the number of pages done and the number in all.
    """
    folders = [Path(layouts)] if layouts is not None else []
    load_forms(folders)  # a bad layout is refused before any work
    records = load_prior(Path(prior)) if prior is not None else Prior()
    tables: Mapping[str, CodeTable] = builtin_tables()
    if scc is not None:
        tables = ChainMap({"scc": load_scc(Path(scc))}, dict(tables))
    errors = list(records.problems)
    files = [Path(scans)] if isinstance(scans, str | PathLike) else list(dict.fromkeys(map(Path, scans)))
    result = reconcile(list(_pages(files, folders, workers, errors, progress)), records, tables)
    result.refused = [Refusal(file=error.file, reason=error.reason) for error in errors]
    return result


def _pages(
    files: list[Path],
    layouts: list[Path],
    workers: int,
    errors: list[InputError],
    progress: Callable[[int, int], None] | None,
) -> Iterator[ScannedPage]:
    parts: list[tuple[Path, range]] = []
    for file in files:
        try:
            with open_scan(file) as scan:
                parts += [(file, part) for part in parts_of(scan.page_count)]
        except InputError as error:
            errors.append(error)
    done, total = 0, sum(len(part) for _, part in parts)
    with ExitStack() as stack:
        each: Callable[..., Iterator[tuple[list[PageReading], list[str]]]] = map
        if workers > 1 and len(parts) > 1:
            pool = worker_pool(min(workers, len(parts)))
            stack.callback(pool.shutdown, cancel_futures=True)
            each = pool.map
        outcomes = each(read_part, [file for file, _ in parts], [part for _, part in parts], repeat(layouts))
        earlier: list[PageReading] = []
        for (file, part), (readings, refusals) in zip(parts, outcomes, strict=True):
            errors += [InputError(file, reason) for reason in refusals]
            earlier = earlier if part.start else []
            for index, reading in zip(part, readings, strict=True):
                if before := page_before_in_file(reading, reversed(earlier)):
                    (reading,), _ = read_part(file, range(index, index + 1), layouts, Hints(before))
                earlier.append(reading)
                done += 1
                yield ScannedPage(done, str(file), index + 1, reading)
                if progress:
                    progress(done, total)
