"""One page or packet never stops a run, nor goes to a site that it does not name."""

import pytest
from django.db import DataError

from eiq.cli.intake.ingestion import Ingestion
from eiq.extract.workers.pool import Workers
from eiq.workspace.intake import read_queue
from eiq.workspace.models import Packet, Page
from eiq.workspace.oversight.status import tray
from eiq.workspace.safekeeping.audit import faults
from eiq.workspace.upkeep import proposals
from tests.backlog_support import LETTER, site_named, typed_page
from tests.store_support import CONTROL, pages_of, printed, take_in

pytestmark = pytest.mark.usefixtures("workspace")
FIRST, SECOND, THIRD = "RN102222222", "RN105555555", "RN108888888"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sites")
    return [printed(folder, site_named(rn), [CONTROL], f"{rn}.pdf") for rn in (FIRST, SECOND)]


def test_a_page_that_the_database_will_not_take_is_put_before_a_person(files, monkeypatch, capsys):
    keep_words = read_queue.keep_words

    def refusing_the_first(page, reading):
        if page.file.name == files[0].name and not page.refusal:
            raise DataError("unsupported Unicode escape sequence")
        keep_words(page, reading)

    monkeypatch.setattr(read_queue, "keep_words", refusing_the_first)
    assert not Ingestion(Workers()).run(files)
    assert f"{FIRST}.pdf: page 1: what was read on it could not be stored" in capsys.readouterr().err
    assert (tray().count(), Packet.objects.get().rn, list(faults())) == (1, SECOND, [])


def test_a_packet_that_cannot_be_reconciled_is_named_and_is_done_once_it_can_be(files, monkeypatch, capsys):
    fresh_values = proposals.fresh_values
    with monkeypatch.context() as patch:
        patch.setattr(proposals, "fresh_values", lambda own, *more: 1 / (own.rn != FIRST) and fresh_values(own, *more))
        assert not Ingestion(Workers()).run(files, confirming=True)
    assert f"eiq: {FIRST} for 2011: its pages are kept, but could not be reconciled" in capsys.readouterr().err
    assert [each.is_behind for each in Packet.objects.order_by("rn")] == [True, False]
    assert Ingestion(Workers()).run(files)
    assert all(Packet.objects.values_list("field_count", flat=True))


def test_a_cover_letter_goes_to_the_site_that_it_names_or_to_the_tray(files, tmp_path):
    letters = [typed_page(tmp_path / f"{rn}.pdf", f"Re: Cedar Creek, {rn}", LETTER) for rn in (SECOND, THIRD)]
    take_in(pages_of(tmp_path / "box.pdf", *((each, [0]) for each in (files[0], letters[0], files[1], letters[1]))))
    assert list(Page.objects.order_by("index").values_list("packet__rn", flat=True)) == [FIRST, SECOND, SECOND, None]
    assert tray().get().guess["rn"] == THIRD
