from typing import get_args

import pytest

from eiq import InputError
from eiq.layouts.loading import load_forms, load_layouts
from eiq.layouts.schema import CodeTableName
from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.records import identified_by, kind_of

HEAD = "form: permit\nsection: top\nrecord: permit\n"


def test_the_shipped_layouts_agree_with_the_records():
    (eiq,) = load_forms()
    values = [(f.record or s.record, f) for s in eiq.sections for f in s.fields]
    values += [(t.record or s.record, c) for s in eiq.sections for t in s.tables for c in t.columns]
    fields = [(record, value) for record, value in values if value.field]
    assert len(fields) > 100
    for record, value in fields:
        assert identified_by(record, value.field) is not None, (record, value.field)
        assert kind_of(record, value.field).name == value.kind, (record, value.field)


def test_a_layout_can_name_every_code_table():
    assert set(get_args(CodeTableName)) == {*builtin_tables(), "scc"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEAD + "fields: [{label: No., field: n, kind: integer}]", "fields #1 kind: no kind is called 'integer'"),
        (HEAD + "fields: [{label: No., feild: n}]", "fields #1 feild: Extra inputs"),
        (HEAD + "fields: [{label: '#', field: n}]", "no letter or digit"),
        (HEAD + "fields: [{label: A, field: n}, {label: B, field: n}]", "field n is given twice"),
        (HEAD + "tables: [{columns: [{heading: A, field: a}, {heading: B, field: b}]}]", "key: item"),
        (HEAD + "fields:\n  - {label: A\n", "not valid YAML"),
        (HEAD, "needs fields or tables"),
        ("", "the section"),
    ],
)
def test_a_bad_layout_is_named_with_its_fault(tmp_path, text, cause):
    (tmp_path / "permit.yaml").write_text(text)
    with pytest.raises(InputError) as refusal:
        load_forms([tmp_path])
    assert "permit.yaml" in refusal.value.file
    assert cause in refusal.value.reason


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_labels_stay_text_however_the_file_is_saved(tmp_path, encoding):
    (tmp_path / "permit.YML").write_text(HEAD + "fields: [{label: [NO, 0600, Temp °F], field: n}]", encoding)
    assert load_forms([tmp_path])[-1].sections[0].fields[0].label == ("NO", "0600", "Temp °F")


def test_a_users_section_replaces_the_shipped_one(tmp_path):
    (tmp_path / "e.yaml").write_text("form: eiq\nsection: events\nrecord: events\nfields: [{label: Upsets, field: n}]")
    eiq = next(layout for layout in load_layouts([tmp_path]) if layout.name == "eiq")
    assert "Upsets" in eiq.wordings
    assert "Excess Opacity Events:" not in eiq.wordings


def test_a_folder_without_layouts_is_refused(tmp_path):
    with pytest.raises(InputError, match="no layout files"):
        load_forms([tmp_path])
