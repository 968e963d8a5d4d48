"""The commands for finishing a backlog without a browser."""

import csv
import json
from enum import StrEnum
from itertools import count
from typing import TYPE_CHECKING, Annotated

import typer

from eiq.cli.common import (
    WHO,
    AnyRn,
    AnyYear,
    AsJson,
    Rn,
    TimeLimit,
    Workers,
    Workspace,
    Year,
    counted,
    opened,
    printable,
)
from eiq.cli.intake.mail_room import Scheduler, workers_for
from eiq.cli.progress import progress_bar
from eiq.cli.records.exporting import WithConfidential
from eiq.errors import NotAllowedError
from eiq.extract.files.limits import SECONDS_FOR_A_PAGE
from eiq.extract.workers import pool as pools

if TYPE_CHECKING:
    from eiq.reconcile.records import Key

Reason = Annotated[str, typer.Option(metavar="TEXT", help="It goes into the history.")]


class State(StrEnum):
    open = "open"
    received = "received"
    in_review = "in_review"
    confirmed = "confirmed"
    returned = "returned"


def packets(
    packet_id: Annotated[int | None, typer.Argument(metavar="[ID]", max=2**31, help="Show its findings.")] = None,
    rn: AnyRn = None,
    year: AnyYear = None,
    state: Annotated[State | None, typer.Option()] = None,
    as_json: AsJson = False,
    include_confidential: WithConfidential = False,
    workspace: Workspace = None,
) -> None:
    """List packets with their doubts and errors. One packet, by its ID or by site and year, comes with its findings."""
    with opened(workspace, if_none="empty"):
        from eiq.workspace.oversight.listing import chosen_packets, current, finding_rows, packet_row

        chosen = chosen_packets(rn, year, state)
        if packet_id is not None and not (chosen := chosen.filter(pk=packet_id)).exists():
            raise NotAllowedError(f"There is no packet {packet_id}.")
        is_one = packet_id is not None or bool(rn and year)
        rows = [
            packet_row(each) | ({"findings": finding_rows(each, include_confidential)} if is_one else {})
            for each in current(chosen)
        ]
    if as_json:
        typer.echo(json.dumps({"packets": rows}))
        return
    typer.echo(f"{'id':>6}  {'rn':11}  year  {'state':9}  doubts  errors  company")
    for row in rows:
        typer.echo(
            printable("{id:>6}  {rn:11}  {year}  {state:9}  {doubts:>6}  {errors:>6}  {company}".format_map(row))
        )
        for each in row.get("findings", ()):
            typer.echo(
                printable(f"  {'waived' if each['waived'] else each['severity']} ({each['rule']}): {each['message']}")
            )


def gaps(rn: AnyRn = None, as_json: AsJson = False, workspace: Workspace = None) -> None:
    """Show each site's years: confirmed, loaded, recovered, open or missing."""
    with opened(workspace, if_none="empty"):
        from eiq.workspace.years.gaps import MISSING, years_of_sites

        sites = years_of_sites(rn)
    years = [{"rn": site, "year": year, "state": state} for site, own in sites.items() for year, state in own.items()]
    missing = [{"rn": each["rn"], "year": each["year"]} for each in years if each["state"] == MISSING]
    if as_json:
        typer.echo(json.dumps({"gaps": missing, "years": years}))
        return
    for site, own in sites.items():
        typer.echo(f"{site}  " + ", ".join(f"{year} {state}" for year, state in own.items()))
    typer.echo(f"{counted(len(missing), 'year')} missing.")


def recover(rn: Rn, year: Year, workspace: Workspace = None) -> None:
    """Make a missing year from the next year's print. Real paper or a table replaces it later."""
    with opened(workspace, if_none="refuse"):
        from eiq.workspace.upkeep.catching_up import catch_up_all
        from eiq.workspace.years import gaps

        taken, unclear = gaps.recover(rn, year, WHO)
        catch_up_all()
    typer.echo(
        f"Recovered {counted(taken, 'value')}." + f" Struck or unclear, and left out: {unclear:,}." * bool(unclear)
    )


def reread(
    rn: AnyRn = None,
    year: AnyYear = None,
    tray: Annotated[bool, typer.Option("--tray", help="Only the pages in the tray.")] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    time_limit: TimeLimit = SECONDS_FOR_A_PAGE,
    workspace: Workspace = None,
) -> None:
    """Read stored scans again, with today's layouts and models. If stopped, the same command goes on."""
    with opened(workspace, if_none="refuse"), workers_for(workers, scheduler, time_limit) as pool:
        from eiq.workspace.intake import reread_queue
        from eiq.workspace.oversight.listing import chosen_packets
        from eiq.workspace.reference.layouts import forms
        from eiq.workspace.upkeep.catching_up import catch_up_all

        forms()  # a bad layout is refused before any work
        total, done = reread_queue.ask_for(rn, year, tray, WHO), count(1)
        with progress_bar(logged=True) as progress:
            reread_queue.reread(pool, saved=lambda: progress(next(done), total))
        typer.echo(f"Read {counted(total, 'page')} again.")
        if not (rn or year or tray):
            _read_refused(pool)
        catch_up_all()
        for packet in chosen_packets(rn, year, "confirmed").only("rn", "year", "read_differently").iterator():
            if differing := len(packet.read_differently):
                told = f"{counted(differing, 'confirmed value')} read differently; eiq packets {packet.pk} lists them"
                typer.echo(f"{packet}: {told}.")


def _read_refused(pool: pools.Workers) -> None:
    from eiq.workspace.intake.read_queue import read_files
    from eiq.workspace.intake.receiving import open_files
    from eiq.workspace.intake.reread_queue import try_refused_again
    from eiq.workspace.opening.runs import this_run

    open_files(files := try_refused_again(this_run().name), pool)
    read_files(files, pool)
    for file in files:
        if file.page_count:
            typer.echo(printable(f"{file.name}: it had been refused, and now gave {counted(file.page_count, 'page')}."))


def withdraw(rn: Rn, year: Year, reason: Reason, workspace: Workspace = None) -> None:
    """Take a confirmed packet's records out of its year. The packet is open again, with every decision."""
    with opened(workspace, if_none="refuse"):
        from eiq.workspace.review.packets import lifecycle
        from eiq.workspace.upkeep.catching_up import catch_up_all

        lifecycle.withdraw(_packet_id(rn, year), reason, WHO)
        catch_up_all()
    typer.echo(f"Withdrew the confirmation of {rn} for {year}.")


def correct(
    key: Annotated[str, typer.Argument(metavar="KEY", help="record,fin,epn,cin,item,field, as in an export.")],
    value: Annotated[str, typer.Argument(metavar="VALUE")],
    rn: Rn,
    year: Year,
    reason: Reason,
    workspace: Workspace = None,
) -> None:
    """Correct a confirmed value as the agency. What was filed is kept beside it."""
    from eiq.reconcile.records import Key

    if len(parts := next(csv.reader([key]))) != len(Key._fields):
        raise typer.BadParameter("give six parts, as in emission,ENGINE1,VENT,,70400,annual", param_hint="KEY")
    with opened(workspace, if_none="refuse"):
        from eiq.workspace.review.values.amending import amend
        from eiq.workspace.upkeep.catching_up import catch_up_all

        amend(_packet_id(rn, year), _as_stored(rn, year, parts), value, reason, WHO)
        catch_up_all()
    typer.echo("Corrected.")


def _as_stored(rn: str, year: int, parts: list[str]) -> "Key":
    """Whatever the case and the spaces that it was typed with."""
    from eiq.reconcile.records import Key
    from eiq.workspace.models import Record

    typed = Key(*map(str.strip, parts))
    alike = {f"{name}__iexact": part for name, part in typed._asdict().items()}
    keys = [each.key for each in Record.objects.filter(inventory__rn=rn, inventory__year=year, **alike)]
    return keys[0] if len(keys) == 1 else typed


def _packet_id(rn: str, year: int) -> int:
    from eiq.workspace.models import Packet

    if (packet_id := Packet.objects.filter(rn=rn, year=year).values_list("pk", flat=True).first()) is None:
        raise NotAllowedError(f"{rn} has no packet for {year}.")
    return packet_id


COMMANDS = (packets, gaps, reread, withdraw, correct)
