"""eiq export, and eiq evidence"""

import re
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from eiq.cli.common import AnyRn, ColumnMap, Rn, Workspace, Year, complain, counted, opened, printable
from eiq.errors import NotAllowedError

_YEARS = re.compile(r"((?:19|20)\d\d)(?:(?:-|\.\.|:)((?:19|20)\d\d))?")


class Shape(StrEnum):
    records = "records"
    emissions = "emissions"
    facilities = "facilities"
    points = "points"
    sites = "sites"
    all = "all"


def _flag(name: str, meaning: str) -> Any:
    return typer.Option(name, help=meaning)


WithConfidential = Annotated[bool, _flag("--include-confidential", "Add what is marked as confidential.")]


def export(
    year: Annotated[list[str], typer.Option(metavar="Y", help="A year, a range as in 2008-2012, or all. Repeatable.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Ends in .csv, .xlsx or .json.")],
    shape: Annotated[
        list[Shape] | None, typer.Option(help="One row a thing. An xlsx file takes several, as sheets.")
    ] = None,
    column_map: ColumnMap = None,
    rn: AnyRn = None,
    since: Annotated[
        str | None, typer.Option(metavar="TIME", help="Only site-years that changed after, as in 2013-04-01T09:00.")
    ] = None,
    include_unconfirmed: Annotated[bool, _flag("--include-unconfirmed", "Add packets as they now stand.")] = False,
    include_confidential: WithConfidential = False,
    changes: Annotated[bool, _flag("--changes", "Write the change report in place of the records.")] = False,
    status: Annotated[bool, _flag("--status", "Add each site's state to the long table.")] = False,
    sources: Annotated[bool, _flag("--sources", "Add where each value came from.")] = False,
    as_filed: Annotated[bool, _flag("--as-filed", "Leave out the agency's own corrections.")] = False,
    typed: Annotated[bool, _flag("--typed", "In xlsx, write numbers and dates as such, not as text.")] = False,
    workspace: Workspace = None,
) -> None:
    """Write records to a file. One that is there is replaced only by a whole one."""
    from eiq.drafts import replacing
    from eiq.reconcile.submissions.wide_tables import load_map

    form, years = output.suffix.lower().removeprefix("."), _years(year)
    if form not in ("csv", "xlsx", "json"):
        raise typer.BadParameter("the file's name must end in .csv, .xlsx or .json", param_hint="--output")
    shapes = [each.value for each in Shape if each != Shape.all and {each, Shape.all} & set(shape or ())]
    if shapes == [each.value for each in Shape][:-1] and Shape.records not in (shape or ()):
        shapes.remove(Shape.records)
    meanings = load_map(column_map) if column_map else None
    with opened(workspace, if_none="refuse"):
        from eiq.workspace.years.export import Export

        options: dict[str, Any] = {"status": status, "sources": sources, "as_filed": as_filed, "typed": typed}
        rows = Export(
            years,
            include_unconfirmed,
            changes,
            include_confidential,
            shapes,
            meanings,
            since=_time(since),
            rn=rn,
            **options,
        )
        try:
            chunks = rows.chunks(form)
        except NotAllowedError as error:
            raise typer.BadParameter(str(error)) from error
        with replacing(output, is_private=include_confidential) as draft:
            draft.stream.writelines(chunks)
        typer.echo(rows.summary())
    for row in rows.cut:
        complain(f"{output}: a value is too long for a spreadsheet, and was cut; CSV holds it whole: {row}")
    raise typer.Exit(1 if rows.cut else 0)


def _years(given: list[str]) -> list[int] | None:
    parts = [part.strip().lower() for each in given for part in each.split(",")]
    years: set[int] = set()
    for part in parts:
        if (match := _YEARS.fullmatch(part)) and match[1] <= (match[2] or match[1]):
            years.update(range(int(match[1]), int(match[2] or match[1]) + 1))
        elif part != "all":
            raise typer.BadParameter(f'"{printable(part)}" is no year, range of years or "all"', param_hint="--year")
    return None if "all" in parts else sorted(years)


def _time(text: str | None) -> datetime | None:
    """The office's own, unless it names a zone."""
    from django.utils import timezone

    try:
        time = datetime.fromisoformat(text) if text else None
    except ValueError:
        raise typer.BadParameter("give it as 2013-04-01 or 2013-04-01T09:00", param_hint="--since") from None
    return timezone.make_aware(time) if time and not time.tzinfo else time


def evidence(
    rn: Rn,
    year: Year,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The zip file to write.")],
    include_confidential: WithConfidential = False,
    workspace: Workspace = None,
) -> None:
    """Write a zip for an auditor, which shows where each of a site's values came from."""
    from eiq.drafts import replacing

    with opened(workspace, if_none="refuse"):
        from eiq.workspace.opening.setup import is_kept_by_the_workspace
        from eiq.workspace.years.evidence import write_evidence

        if is_kept_by_the_workspace(output):
            raise typer.BadParameter("that is one of the workspace's own files", param_hint="--output")
        with replacing(output, is_private=include_confidential) as draft:
            withheld = write_evidence(rn, year, draft.stream, include_confidential)
    left_out = f" Left out as confidential: {counted(withheld, 'value')}." * bool(withheld)
    typer.echo(printable(f"Wrote {output}. Unpack it and open index.html.{left_out}"))
