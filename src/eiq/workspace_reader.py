"""`eiq.open_workspace`: a workspace's packets, findings and records, to look at."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eiq.errors import EiqError, WorkspaceError

Row = dict[str, Any]


@dataclass(frozen=True)
class Workspace:
    """Each method gives a list of dicts, which `pandas.DataFrame` takes."""

    path: Path
    include_confidential: bool = False

    def packets(self, rn: str | None = None, year: int | None = None, state: str | None = None) -> list[Row]:
        return self._ask("packets", rn=rn, year=year and int(year), state=state)

    def findings(self, rn: str | None = None, year: int | None = None) -> list[Row]:
        return self._ask("findings", rn=rn, year=year and int(year))

    def records(
        self,
        rn: str | None = None,
        year: int | Iterable[int] | None = None,
        *,
        shape: str = "records",
        include_unconfirmed: bool = False,
        sources: bool = False,
    ) -> list[Row]:
        """The rows of `eiq export --status`. Values are text, so that decimals stay exact."""
        is_several = isinstance(year, Iterable) and not isinstance(year, str)
        given: Any = year if is_several else [year]
        years = None if year is None else list(map(int, given))  # a DataFrame's years are NumPy's
        return self._ask(
            "records", rn=rn, years=years, shapes=[shape], unconfirmed=include_unconfirmed, sources=sources
        )

    def _ask(self, what: str, **about: Any) -> list[Row]:
        # In another process, since Django takes one database for the whole of one, and the caller may have its own.
        about |= {"rn": about["rn"].strip().upper()} if about.get("rn") else {}
        question = json.dumps([str(self.path), self.include_confidential, what, about])
        command, paths = [sys.executable, "-P", "-m", __name__, question], os.pathsep.join(sys.path)
        done = subprocess.run(command, capture_output=True, check=False, env=os.environ | {"PYTHONPATH": paths})
        if done.returncode:
            raise WorkspaceError(done.stderr.decode(errors="replace").strip())
        return [json.loads(line) for line in done.stdout.splitlines()]


def open_workspace(path: str | os.PathLike[str], *, include_confidential: bool = False) -> Workspace:
    """Raises EiqError if there is none. Nothing that it offers changes a record or a decision."""
    workspace = Workspace(Path(path).absolute(), include_confidential)
    workspace._ask("nothing")
    return workspace


def _answer(path: str, with_confidential: bool, what: str, about: dict[str, Any]) -> Iterator[Row]:
    from eiq.workspace.opening import setup

    setup.open_workspace(Path(path), must_exist=True)
    from eiq.reconcile.submissions.shapes import SHAPES
    from eiq.workspace.models import Packet
    from eiq.workspace.oversight.listing import chosen_packets, current, finding_rows, packet_row
    from eiq.workspace.years.export import Export

    if what == "records":
        if about["shapes"][0] not in (shapes := ("records", *SHAPES)):
            raise EiqError(f"shape must be one of {', '.join(shapes)}")
        ((_, columns, rows),) = Export(**about, confidential=with_confidential, status=True).sheets()
        for row in (dict(zip(columns, row, strict=True)) for row in rows):
            yield row | {"year": int(row["year"])}
    elif what == "packets":
        if about["state"] not in (None, *(states := ("open", *Packet.State.values))):
            raise EiqError(f"state must be one of {', '.join(states)}")
        yield from map(packet_row, current(chosen_packets(**about)))
    elif what == "findings":
        for packet in current(chosen_packets(**about)):
            yield from ({"rn": packet.rn, "year": packet.year} | row for row in finding_rows(packet, with_confidential))


if __name__ == "__main__":
    try:
        sys.stdout.writelines(json.dumps(row) + "\n" for row in _answer(*json.loads(sys.argv[1])))
    except EiqError as error:
        sys.exit(str(error))
