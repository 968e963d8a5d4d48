import csv
import io

import pytest

from eiq.workspace.years.export import Export
from eiq.workspace.years.imports import import_prior
from tests.built_pages import RN


@pytest.fixture
def load(tmp_path):
    """Loads rows of record, FIN, EPN, item, field and value, and perhaps Y for confidential."""

    def loaded(year, rows, rn=RN, name="table.csv"):
        with (tmp_path / name).open("w", newline="") as file:
            table = csv.writer(file)
            table.writerow(["rn", "year", "record", "fin", "epn", "item", "field", "value", "confidential"])
            table.writerows([rn, year, *row, *["N"] * (7 - len(row))] for row in rows)
        return import_prior(tmp_path / name, "ann", name)

    return loaded


@pytest.fixture
def exported():
    def rows(years, **options):
        return list(csv.DictReader(io.StringIO(b"".join(Export(years, **options).chunks("csv")).decode())))

    return rows
