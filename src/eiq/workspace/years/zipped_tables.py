"""A table of earlier records that comes in a zip with the scans."""

import shutil
from dataclasses import dataclass, field

from eiq.errors import InputError, printable
from eiq.extract.files.containers.arrivals import Arrival
from eiq.reconcile.submissions.record_tables import is_a_table_of_records
from eiq.workspace.safekeeping.originals import drafting, storing
from eiq.workspace.years.imports import import_prior

TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xls", ".json")


@dataclass
class TablesInZips:
    who: str
    told: list[str] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)

    def load(self, arrival: Arrival) -> bool:
        """Says no to any other file, which is then kept and refused by name."""
        if not arrival.name.lower().endswith(TABLE_ENDINGS):
            return False
        try:
            with storing(arrival.name), drafting() as copy:
                with arrival.open() as stream, copy.open("wb") as target:
                    shutil.copyfileobj(stream, target)
                if not is_a_table_of_records(copy):
                    return False
                loaded = import_prior(copy, self.who, arrival.name)
        except InputError:
            return False
        self.told.append(printable(f"{arrival.name}: loaded {loaded.values:,} earlier values."))
        self.problems += loaded.problems
        return True
