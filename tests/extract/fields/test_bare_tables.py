"""A sheet that prints nothing but headings and the names of its rows."""

import random

import eiq
from bench.ruled_cells import LAYOUT, table_of


def test_a_table_whose_only_print_is_its_key_column_has_its_rows(tmp_path):
    (tmp_path / "ledger.yaml").write_text(LAYOUT)
    table_of([], 101, random.Random(0)).save(tmp_path / "page.png", dpi=(200, 200))
    (packet,) = eiq.read(tmp_path / "page.png", layouts=tmp_path).packets
    assert {(each.item, each.field) for each in packet.fields} == {
        (str(line), name) for line in range(101, 126) for name in ("debit", "credit")
    }
