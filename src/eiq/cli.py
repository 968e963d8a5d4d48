"""The `eiq` command."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

import eiq
from eiq.errors import EiqError

SAMPLE = Path(__file__).parent / "sample"

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of the tables.")]
Overlay = Annotated[Path | None, typer.Option(metavar="DIR", help="Save each page with what was found drawn on it.")]


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"eiq {version('eiq-intake')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Read marked-up TCEQ Emissions Inventory Questionnaires."""


@app.command()
def read(
    scans: Annotated[list[Path], typer.Argument(metavar="SCAN...", readable=False, help="PDF, TIFF, PNG or JPEG.")],
    prior: Annotated[Path | None, typer.Option(metavar="FILE", help="Last year's records, as CSV or xlsx.")] = None,
    layouts: Annotated[Path | None, typer.Option(metavar="DIR", help="A folder of your own layout files.")] = None,
    scc: Annotated[Path | None, typer.Option(metavar="FILE", help="EPA's list of SCCs, to check them by.")] = None,
    as_json: AsJson = False,
    overlay: Overlay = None,
) -> None:
    """Show what the filer changed and what a person must look at. Stores nothing."""
    from eiq.report import show

    with _progress_bar() as progress:
        result = eiq.read(scans, prior, layouts=layouts, scc=scc, progress=progress)
    if as_json:
        typer.echo(result.model_dump_json(ensure_ascii=True))
    else:
        show(result, Console())
    for refusal in result.refused:
        _complain(f"{refusal.file}: {refusal.reason}")
    if overlay:
        from eiq.overlay import save_overlays

        save_overlays(result, overlay)
    raise typer.Exit(1 if result.refused else 0)


@app.command()
def demo(as_json: AsJson = False, overlay: Overlay = None) -> None:
    """Read the sample packet: TCEQ's Johnson Gas Company example."""
    read([SAMPLE / "scan.pdf"], SAMPLE / "prior.csv", as_json=as_json, overlay=overlay)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    console = Console(stderr=True)
    columns = ("Reading pages", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _complain(message: str) -> None:
    from eiq.report import plain

    typer.echo(f"eiq: {plain(message)}", err=True)


def main() -> None:
    try:
        app()
    except EiqError as error:
        _complain(str(error))
        sys.exit(error.exit_code)
