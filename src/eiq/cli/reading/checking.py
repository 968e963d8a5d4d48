"""`eiq check`, and the commands for the rules' settings."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from eiq.cli.common import WHO, AsJson, ColumnMap, Workspace, complain, counted, opened, printable
from eiq.cli.progress import progress_bar

if TYPE_CHECKING:
    from eiq.reconcile.results import CheckedPacket

Rules = Annotated[
    Path | None,
    typer.Option("--rules", envvar="EIQ_RULES", metavar="FILE", readable=False, help="Your settings for the rules."),
]

_ENDINGS = (".csv", ".xlsx")
_COLUMNS = (
    "rn", "year", "severity", "rule", "tons", "message",
    "record", "fin", "epn", "cin", "item", "field", "place", "source",
)  # fmt: skip


def check(
    records: Annotated[
        list[Path], typer.Argument(metavar="RECORDS...", readable=False, help="CSV, xlsx or JSON; long or wide.")
    ],
    prior: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", readable=False, help="Earlier years' records. Repeatable.")
    ] = None,
    column_map: ColumnMap = None,
    include_unconfirmed: Annotated[
        bool, typer.Option("--include-unconfirmed", help="Also take a prior file's rows whose status is unconfirmed.")
    ] = False,
    rules: Rules = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the findings as .csv or .xlsx.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Run the rules on tables of records, with no scan. Stores nothing."""
    from eiq.table_api import table_check

    if output:
        _refuse_a_bad_output(output, [*records, *(prior or ())])
    with progress_bar("Reading", "rows") as progress:
        run = table_check(records, prior, rules, column_map, include_unconfirmed, lambda rows: progress(rows, None))
        run.read()
    tally = _Tally()
    packets = tally.counting(run.packets())
    packets = _as_json(packets) if as_json else packets if output else _as_text(packets)
    if output:
        _write(packets, output)
    else:
        for _ in packets:
            pass
    for note in run.notes:
        typer.echo(printable(note), err=True)
    if not as_json and (tally.packets or not run.refused):
        typer.echo(tally)
    for error in run.refused:
        complain(str(error))
    raise typer.Exit(1 if run.refused else 0)


def _refuse_a_bad_output(output: Path, inputs: list[Path]) -> None:
    if output.suffix.lower() not in _ENDINGS:
        raise typer.BadParameter(f"its name must end in {' or '.join(_ENDINGS)}", param_hint="--output")
    if output.exists() and any(each.exists() and each.samefile(output) for each in inputs):
        raise typer.BadParameter("it would replace a table that is to be read", param_hint="--output")


class _Tally:
    def __init__(self) -> None:
        self.packets = self.faulty = 0
        self._by_rule = Counter[tuple[str, str]]()

    def counting(self, packets: Iterable["CheckedPacket"]) -> Iterator["CheckedPacket"]:
        for packet in packets:
            self.packets, self.faulty = self.packets + 1, self.faulty + bool(packet.findings)
            self._by_rule.update((each.severity, each.rule) for each in packet.findings)
            yield packet

    def __str__(self) -> str:
        checked = f"Checked {counted(self.packets, 'site-year')}"
        if not self.faulty:
            return f"{checked}: no findings."
        ordered = sorted(self._by_rule.items(), key=lambda each: (each[0][0], -each[1], each[0][1]))
        lines = [f"{count:>9,}  {severity:7}  {rule}" for (severity, rule), count in ordered]
        return "\n".join([f"{checked}: {counted(self._by_rule.total(), 'finding')} in {self.faulty:,}.", *lines])


def _as_json(packets: Iterable["CheckedPacket"]) -> Iterator["CheckedPacket"]:
    """Prints each as it passes, so that none is held."""
    typer.echo('{"packets":[', nl=False)
    for index, packet in enumerate(packets):
        typer.echo("," * bool(index) + packet.model_dump_json(ensure_ascii=True), nl=False)
        yield packet
    typer.echo("]}")


def _as_text(packets: Iterable["CheckedPacket"]) -> Iterator["CheckedPacket"]:
    for packet in packets:
        if packet.findings:
            lines = [f"{packet.rn} for {packet.year}"]
            for each in packet.findings:
                lines += [f"  {each.severity} ({each.rule}): {each.message}", *[f"    {each.place}"] * bool(each.place)]
            typer.echo("\n".join(map(printable, lines)) + "\n")
        yield packet


def _write(packets: Iterable["CheckedPacket"], output: Path) -> None:
    from eiq.drafts import replacing
    from eiq.reconcile.records import Key
    from eiq.workspace.years.table_files import Figure, Sheet, as_csv, as_xlsx

    nothing = Key("", "", "", "", "", "")
    rows = (
        [
            *(packet.rn, str(packet.year), each.severity, each.rule, Figure(f"{each.tons:.4f}"), each.message),
            *(*next(iter(each.fields), nothing), each.place, each.source),
        ]
        for packet in packets
        for each in packet.findings
    )
    with replacing(output) as draft, TemporaryDirectory(prefix="eiq-") as scratch:
        if output.suffix.lower() == ".csv":
            draft.stream.writelines(as_csv(_COLUMNS, rows))
        else:
            draft.stream.writelines(as_xlsx([Sheet("findings", _COLUMNS, rows)], lambda _: None, Path(scratch)))


def show_rules(workspace: Workspace = None) -> None:
    """Print every rule with the workspace's settings, as a file to edit. With no workspace, it has the defaults."""
    with opened(workspace, if_none="empty"):
        from eiq.workspace.reference.circumstances import rule_settings

        typer.echo(rule_settings().as_file().encode(), nl=False)


def load_rules(
    file: Annotated[Path, typer.Argument(readable=False, help="YAML.")], workspace: Workspace = None
) -> None:
    """Replace the workspace's settings for the rules, and check its open packets again."""
    from eiq.reconcile.rules.settings import load_settings

    settings = load_settings(file)
    with opened(workspace):
        from eiq.workspace.review.packets.rule_settings import change_rules
        from eiq.workspace.upkeep.catching_up import catch_up_all

        changed = change_rules(settings, WHO)
        catch_up_all()
    typer.echo(f"Changed {counted(len(changed), 'rule')}{': ' * bool(changed)}{', '.join(changed)}.")


COMMANDS = (check,)
