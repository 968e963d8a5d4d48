"""This may load before the workspace is open, so what needs the models is imported later."""

import csv
import io
import shlex

import pytest
from typer.testing import CliRunner

from eiq.cli import app
from eiq.extract.workers.pool import LocalWorkers, Workers
from eiq.workspace.opening import setup


@pytest.fixture
def load(tmp_path):
    """Loads rows of record, FIN, EPN, item, field and value, and perhaps Y for confidential."""
    from eiq.workspace.years.imports import import_prior
    from tests.built_pages import RN

    def loaded(year, rows, rn=RN, name="table.csv"):
        with (tmp_path / name).open("w", newline="") as file:
            table = csv.writer(file)
            table.writerow(["rn", "year", "record", "fin", "epn", "item", "field", "value", "confidential"])
            table.writerows([rn, year, *row, *["N"] * (7 - len(row))] for row in rows)
        return import_prior(tmp_path / name, "ann", name)

    return loaded


@pytest.fixture
def exported():
    from eiq.workspace.years.export import Export

    def rows(years, **options):
        return list(csv.DictReader(io.StringIO(b"".join(Export(years, **options).chunks("csv")).decode())))

    return rows


@pytest.fixture
def command(monkeypatch, tmp_path):
    """Runs a line as the shell would, but in this process and on the tests' workspace. Gives what it printed."""
    monkeypatch.setattr(setup, "open_workspace", lambda *_, **__: None)
    monkeypatch.setattr(LocalWorkers, "submit", Workers.submit)
    monkeypatch.setattr(LocalWorkers, "start_early", lambda workers: workers)
    monkeypatch.setenv("EIQ_WORKSPACE", str(setup.folder()))
    monkeypatch.chdir(tmp_path)

    def run(line, exit_code=0):
        done = CliRunner().invoke(app, shlex.split(line)[1:], catch_exceptions=False)
        assert done.exit_code == exit_code, f"{line}\n{done.output}"
        return done.output

    return run
