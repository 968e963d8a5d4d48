"""`eiq.read`: scans in, reconciled values out. It stores nothing."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from eiq.errors import InputError, as_text
from eiq.extract.fields.packet import PacketPage, can_gain, expected_in, in_shares
from eiq.extract.files.containers.unpacking import unpacked
from eiq.extract.files.limits import SECONDS_FOR_A_PAGE
from eiq.extract.workers.jobs import Job, read_jobs
from eiq.extract.workers.pool import LocalWorkers, Workers
from eiq.extract.workers.process import GaveUpError
from eiq.extract.workers.tasks import Outcome, PacketTask, Source, contents_of, last_opened, pair_again
from eiq.layouts.loading import load_layouts
from eiq.reconcile.codes.code_files import load_scc
from eiq.reconcile.codes.code_tables import CodeTable, builtin_tables
from eiq.reconcile.evidence.confidence import DEFAULT_ERROR_RATE, ERROR_RATES
from eiq.reconcile.evidence.weighing import Circumstances
from eiq.reconcile.packets import ScannedPage, in_packets, reconcile
from eiq.reconcile.results import Refusal, Result
from eiq.reconcile.rules.settings import load_settings
from eiq.reconcile.submissions.prior import Prior, prior_on_disk
from eiq.reconcile.submissions.record_tables import is_a_table_of_records
from eiq.table_api import FileName, paths_of


def read(
    scans: FileName | Iterable[FileName],
    prior: FileName | Iterable[FileName] | None = None,
    *,
    layouts: FileName | None = None,
    scc: FileName | None = None,
    rules: FileName | None = None,
    error_rate: float = DEFAULT_ERROR_RATE,
    password: str | None = None,
    workers: int = 0,
    time_limit: float = SECONDS_FOR_A_PAGE,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Read one scan or several, and reconcile them with last year's records, from one file or several.

    A scan that cannot be read, or a bad row of the prior file, is listed in `Result.refused`, and the rest is
    done. A prior file, layout or SCC list that cannot be used at all raises `InputError`.

    `layouts` is a folder of further layout files, and `scc` is EPA's list of source classification codes.
    `rules` is a file of rule settings.
    `error_rate` is the share of handwritten values, of those not put to review, that may be wrong.
    `password` opens encrypted PDFs. With `workers`, pages are read in that many other processes, and a page that
    crashes one, or takes more than `time_limit` seconds, is refused. Without, they are read in this process.
    `progress` is called after each page with the number of pages done and the number in all.
    """
    if not ERROR_RATES[0] <= error_rate <= ERROR_RATES[1]:
        raise ValueError(f"error_rate must be from {ERROR_RATES[0]} to {ERROR_RATES[1]}")
    folders = [Path(layouts)] if layouts is not None else []
    load_layouts(folders)  # a bad layout is refused before any work
    settings = load_settings(None if rules is None else Path(rules))
    files = paths_of(scans)
    with ExitStack() as to_the_end:
        with LocalWorkers(workers, time_limit).start_early() if workers else Workers() as pool, closing(last_opened):
            tables: Mapping[str, CodeTable] = builtin_tables()
            if scc is not None:
                tables = ChainMap({"scc": load_scc(Path(scc))}, dict(tables))
            errors: list[InputError] = []
            with unpacked(files, password, errors) as found:
                zipped = [name for name, file in found.items() if name != str(file) and is_a_table_of_records(file)]
                records = to_the_end.enter_context(prior_on_disk(*map(found.pop, zipped), *paths_of(prior or ())))
                errors += records.problems
                sources = {name: Source(file, password, tuple(folders)) for name, file in found.items()}
                seen = list(_pages(sources, pool, errors, progress))
            pages = _paired_as_packets(seen, records, tuple(folders), pool)
        result = reconcile(pages, records, tables, Circumstances(error_rate), settings)
    result.refused = [Refusal(file=as_text(error.file), reason=error.reason) for error in errors]
    return result


def _pages(
    sources: dict[str, Source], workers: Workers, errors: list[InputError], progress: Callable[[int, int], None] | None
) -> Iterator[tuple[ScannedPage, bytes | None]]:
    """Each page as it reads alone, with its sheet if it can gain from the others."""

    class Shown(Job):
        def keep(self, index: int, outcome: Outcome) -> None:
            if outcome.reading.kind == "form":
                outcome.reading.words = []  # only an attachment's are of use here, and they take room
            super().keep(index, outcome if can_gain(outcome.reading) else outcome._replace(sheet=None))
            if progress:
                progress(next(done), total)

    jobs, names = [], {source.path: name for name, source in sources.items()}
    for name, counting in workers.each(contents_of, sources.items()):
        try:
            contents = counting.result()
            jobs.append(Shown(replace(sources[name], halved=contents.halved), range(contents.page_count)))
            errors += [InputError(f"{name}/{inner}", cause) for inner, cause in contents.unopened]
        except InputError as error:
            errors.append(InputError(name, error.reason))
        except GaveUpError as error:
            errors.append(InputError(name, f"opening it {error}"))
    done, numbers, total = count(1), count(1), sum(len(job.unsettled) for job in jobs)
    for job in read_jobs(jobs, workers):
        for index, (reading, refusal, sheet) in sorted(job.outcomes.items()):
            errors += [InputError(names[job.source.path], refusal)] if refusal else []
            yield ScannedPage(next(numbers), as_text(names[job.source.path]), index + 1, reading), sheet


def _paired_as_packets(
    seen: list[tuple[ScannedPage, bytes | None]], prior: Prior, layouts: tuple[Path, ...], workers: Workers
) -> list[ScannedPage]:
    """Empties `seen`, so that a reading is let go when a better one comes."""
    pages, sheets = [page for page, _ in seen], [sheet for _, sheet in seen]
    seen.clear()
    tasks = (
        (indexes, PacketTask(share, layouts, expected_in(records)))
        for indexes, records in in_packets(pages, prior)
        for share in in_shares([PacketPage(pages[at].reading, sheets[at]) for at in indexes])
    )
    for indexes, pairing in workers.each(pair_again, tasks):
        with suppress(GaveUpError):  # its pages then stand as they read alone, doubts and all
            for at, reading in pairing.result().items():
                reading.words = [] if reading.kind == "form" else reading.words
                pages[indexes[at]] = replace(pages[indexes[at]], reading=reading)
    return pages
