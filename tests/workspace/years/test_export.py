import csv
import io

import openpyxl
import pytest
from django.core.management import call_command
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from eiq.reconcile.submissions.prior import load_prior
from eiq.workspace.models import Inventory, Record
from eiq.workspace.reference.last_year import last_year
from eiq.workspace.years.export import Export
from eiq.workspace.years.table_files import FORMATS
from samples.johnson import johnson_gas
from tests.store_support import ACCOUNT, FACILITY, decide, load_prior_of, printed, settle_and_confirm, take_in, value_of

pytestmark = pytest.mark.usefixtures("workspace")


def exported(folder, form, year=2011, **options):
    with (file := folder / f"export.{form}").open("wb") as stream:
        stream.writelines(Export(year, **options).chunks(form))
    return file


def rows_of(file):
    return list(csv.DictReader(io.StringIO(file.read_text("utf-8"))))


def test_every_format_loads_back_without_loss(tmp_path):
    load_prior_of(johnson_gas(), tmp_path)
    settle_and_confirm(take_in(printed(tmp_path)))
    records = last_year("RN123456789", 2012).records
    assert len(records) > 170
    for form in FORMATS:
        loaded = load_prior(exported(tmp_path, form))
        assert (loaded.problems, loaded.sites) == ([], {("RN123456789", 2011): records})


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text("='\"+-@#,;A1é .", min_size=1, max_size=8).map(lambda text: " ".join(text.split())).filter(bool))
@example('="A"')
@example("'A'")
@example("=A'")
@example("#N/A")
def test_any_text_loads_back_as_it_was(tmp_path, text):
    inventory, _ = Inventory.objects.get_or_create(rn="RN123456789", year=2011)
    Record.objects.update_or_create(inventory=inventory, record="site", field="company", defaults={"value": text})
    for form in FORMATS:
        assert [list(site.values()) for site in load_prior(exported(tmp_path, form)).sites.values()] == [[text]], form


def test_text_that_starts_with_an_equals_sign_stays_text(tmp_path):
    packet = take_in(printed(tmp_path, pages=[ACCOUNT]))
    decide(value_of(packet, field="company"), "=1+1")
    assert "'=1+1" in [row["value"] for row in rows_of(exported(tmp_path, "csv", unconfirmed=True))]
    sheet = openpyxl.load_workbook(exported(tmp_path, "xlsx", unconfirmed=True)).active
    assert [cell.data_type for row in sheet for cell in row if cell.value == "=1+1"] == ["s"]


def test_unconfirmed_packets_are_left_out_unless_asked_for(tmp_path):
    take_in(printed(tmp_path, pages=[ACCOUNT]))
    assert rows_of(exported(tmp_path, "csv")) == []
    assert rows_of(exported(tmp_path, "csv", unconfirmed=True))


def test_the_change_report_gives_each_values_source_and_reviewer(tmp_path):
    load_prior_of(johnson_gas(), tmp_path)
    packet = take_in(printed(tmp_path, pages=[ACCOUNT, FACILITY]))
    decide(value_of(packet, field="max_capacity"), "86", who="sam")
    settle_and_confirm(packet)
    changes = {row["field"]: row for row in rows_of(exported(tmp_path, "csv", changes=True))}
    where = {"file": "eiq.pdf", "page": "2", "confirmed_by": "rita"}
    written = {"last_year": "20200254", "value": "20200253", "source": "written by the filer", "reviewer": ""}
    corrected = {"value": "86", "read_as": "88", "source": "corrected by the reviewer", "reviewer": "sam"}
    assert changes["scc"].items() >= (where | written).items()
    assert changes["max_capacity"].items() >= (where | corrected).items()
    assert "plant_id" not in changes


def test_the_migrations_match_the_models():
    call_command("makemigrations", check=True, dry_run=True, verbosity=0)
