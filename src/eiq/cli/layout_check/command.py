"""The command's options. It stores nothing, and opens no workspace."""

from pathlib import Path
from typing import Annotated

import typer

from eiq.cli.common import Password, TimeLimit, Workers
from eiq.extract.files.limits import SECONDS_FOR_A_PAGE
from eiq.extract.workers.pool import LocalWorkers


def check(
    layout: Annotated[Path, typer.Argument(metavar="FILE", readable=False, help="A layout file, or a folder of them.")],
    scan: Annotated[Path, typer.Argument(metavar="SCAN", readable=False, help="PDF, TIFF, PNG or JPEG.")],
    overlay: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the pictures go. Default: ./NAME-layout, after the scan.")
    ] = None,
    workers: Workers = None,
    password: Password = None,
    time_limit: TimeLimit = SECONDS_FOR_A_PAGE,
) -> None:
    """Say which of a layout's labels are found on each page and which are not, and draw them."""
    from eiq.cli.layout_check.checking import check_scan
    from eiq.cli.layout_check.own_layouts import loaded

    with loaded(layout) as own, LocalWorkers(workers, time_limit) as pool:
        all_read = check_scan(own, scan, password, overlay or Path(f"{scan.stem}-layout"), pool)
    raise typer.Exit(0 if all_read else 1)
