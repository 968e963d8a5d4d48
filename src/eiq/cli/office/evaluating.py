"""eiq evaluate"""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from eiq.cli.common import AsJson, OtherErrorRate, Workspace, counted, opened, printable
from eiq.cli.progress import progress_bar
from eiq.percentages import as_percent

if TYPE_CHECKING:
    from eiq.workspace.oversight.evaluation import Evaluation

_COUNTS = ("fields", "right", "to_review", "silent_errors", "unverified")
_MOST_LISTED = 20


def evaluate(
    year: Annotated[int | None, typer.Option(min=1900, max=2099, metavar="Y", help="Default: every year.")] = None,
    error_rate: OtherErrorRate = None,
    read_again: Annotated[bool, typer.Option("--read-again", help="Read the scans anew.")] = False,
    as_json: AsJson = False,
    workspace: Workspace = None,
) -> None:
    """Score the reader against confirmed packets, and against packets whose own year's records are loaded."""
    with opened(workspace, if_none="empty"):
        from eiq.extract.workers.pool import LocalWorkers
        from eiq.workspace.models import Packet, Policy
        from eiq.workspace.oversight import evaluation

        rate = error_rate or Policy.current().error_rate
        packets = evaluation.with_truth(year)
        with LocalWorkers() as workers, progress_bar("Scoring", "packets") as show:

            def in_turn() -> Iterator[Packet]:
                for done, packet in enumerate(packets):
                    show(done, len(packets))
                    yield packet

            scored = evaluation.evaluate(in_turn(), rate, workers if read_again else None)
    if as_json:
        classes = {name: {count: own[count] for count in _COUNTS} for name, own in scored.counts.items()}
        errors = [each._asdict() | {"key": each.key._asdict()} for each in scored.silent_errors]
        typer.echo(
            json.dumps({"packets": scored.packets, "error_rate": rate, "classes": classes, "silent_errors": errors})
        )
    elif scored.packets:
        typer.echo(f"{counted(scored.packets, 'packet')}, at an accepted error rate of {as_percent(rate)}.\n")
        _print(scored)
    else:
        typer.echo("There is nothing to score against. Confirm a packet, or load the records of a packet's own year.")


def _print(scored: "Evaluation") -> None:
    from eiq.workspace.oversight.measures import Rate

    typer.echo(f"{'':16}{'fields':>10}{'right':>9}{'to review':>11}  silent errors (95% interval)")
    for name, own in scored.counts.items():
        right, to_review, silent = (Rate(own[count], own["fields"]) for count in _COUNTS[1:4])
        if own["fields"]:
            errors = "{:,} = {:.2%} ({:.2%} to {:.2%})".format(silent.count, silent.share, *silent.interval)
            typer.echo(f"{name:16}{own['fields']:10,}{right.share:9.2%}{to_review.share:11.2%}  {errors}")
    if unverified := scored.counts["all fields"]["unverified"]:
        typer.echo(
            f"\nNo person has checked {unverified:,} of the accepted fields. They count as right, so the silent errors"
            "\nare a floor. The blind check measures them."
        )
    for index, each in enumerate(scored.silent_errors[:_MOST_LISTED]):
        line = (
            f'{each.packet}, {each.page}: {" ".join(filter(None, each.key))} is "{each.truth}", read as "{each.read}"'
        )
        typer.echo("\nSilent errors:\n" * (not index) + printable(line))
    if more := len(scored.silent_errors[_MOST_LISTED:]):
        typer.echo(f"--json lists {more:,} more.")
