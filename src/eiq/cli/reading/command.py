"""eiq read"""

from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

import eiq
from eiq.cli.common import AsJson, ErrorRate, Password, TimeLimit, Workers, complain
from eiq.cli.progress import progress_bar
from eiq.cli.reading.checking import Rules
from eiq.extract.files.limits import SECONDS_FOR_A_PAGE
from eiq.extract.workers.pool import usable_cores


def read(
    scans: Annotated[
        list[Path],
        typer.Argument(
            metavar="SCAN...", readable=False, help="PDF, TIFF, PNG, JPEG or HEIC; also in a zip or an e-mail."
        ),
    ],
    prior: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Earlier records: CSV, xlsx or JSON. Repeatable.")
    ] = None,
    layouts: Annotated[Path | None, typer.Option(metavar="DIR", help="A folder of your own layout files.")] = None,
    scc: Annotated[Path | None, typer.Option(metavar="FILE", help="EPA's list of SCCs, to check them by.")] = None,
    rules: Rules = None,
    error_rate: ErrorRate = None,
    workers: Workers = None,
    password: Password = None,
    time_limit: TimeLimit = SECONDS_FOR_A_PAGE,
    as_json: AsJson = False,
    overlay: Annotated[Path | None, typer.Option(metavar="DIR", help="Save each page with what was found.")] = None,
) -> None:
    """Show what the filer changed and what a person must look at. Stores nothing."""
    from eiq.cli.reading.overlay import save_overlays
    from eiq.cli.reading.report import show
    from eiq.reconcile.evidence.confidence import DEFAULT_ERROR_RATE

    with progress_bar() as progress:
        result = eiq.read(
            scans,
            prior,
            layouts=layouts,
            scc=scc,
            rules=rules,
            error_rate=error_rate or DEFAULT_ERROR_RATE,
            workers=workers or usable_cores(),
            password=password,
            time_limit=time_limit,
            progress=progress,
        )
    if as_json:
        typer.echo(result.model_dump_json(ensure_ascii=True))
    else:
        show(result, Console())
    for refusal in result.refused:
        complain(f"{refusal.file}: {refusal.reason}")
    if overlay:
        save_overlays(result, scans, overlay, password)
    raise typer.Exit(1 if result.refused else 0)
