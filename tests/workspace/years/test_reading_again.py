"""eiq reread"""

import json
import shutil

import pytest

from eiq.extract.workers.pool import Workers
from eiq.workspace.intake import reread_queue
from eiq.workspace.models import Packet, Page, SourceFile
from eiq.workspace.opening.setup import folder
from eiq.workspace.safekeeping.audit import faults
from eiq.workspace.safekeeping.originals import store
from eiq.workspace.upkeep.catching_up import refresh_open
from tests.backlog_support import BOILER, permit, site_named
from tests.built_pages import records_of, signed_in
from tests.store_support import CONTROL, decide, printed, settle_and_confirm, take_in, value_of

pytestmark = pytest.mark.usefixtures("workspace")
RN, OTHER = "RN123456789", "RN107654321"


@pytest.fixture
def misread(tmp_path):
    """As an older reader left it: it took 7280 hours for 7230, and 631 for 637."""
    packet = take_in(printed(tmp_path, pages=[CONTROL]))
    page = Page.objects.get()
    page.sheet.delete()
    page.stored_reading = json.loads(
        json.dumps(page.stored_reading).replace('"7280"', '"7230"').replace('"631"', '"637"')
    )
    page.save()
    refresh_open([packet])
    assert value_of(packet, field="annual_hours").value == "7230"
    return packet


def test_an_open_packet_takes_the_new_reading_and_decisions_stand(misread, command):
    decide(value_of(misread, field="name"), "SCRUBBER")
    assert command("eiq reread --year 2012") == "Read 0 pages again.\n"
    assert command(f"eiq reread --rn {RN}") == "Read 1 page again.\n"
    assert [value_of(misread, field=name).value for name in ("annual_hours", "name")] == ["7280", "SCRUBBER"]


def test_a_confirmed_value_stays_and_a_supervisor_who_asks_in_the_site_is_told_that_it_reads_differently(misread):
    decide(value_of(misread, field="abatement_code"), "631")
    settle_and_confirm(misread)
    before, supervisor = records_of(2011, RN), signed_in("supervisor")
    assert signed_in("reviewer").post("/sites/reread").status_code == 403
    assert "1 page will be read again" in supervisor.post("/sites/reread", {"rn": RN}, follow=True).text
    reread_queue.reread(Workers())
    packet = Packet.objects.get()
    assert (records_of(2011, RN), packet.state, list(faults())) == (before, "confirmed", [])
    differing = [each["message"] for each in packet.findings if each["rule"] == "reads-differently"]
    assert differing == ["This was confirmed as 7230. Read again, it is 7280."]
    assert RN in supervisor.get("/supervision").text


def test_a_run_that_is_stopped_goes_on_and_does_not_swallow_a_wider_request(tmp_path):
    take_in(printed(tmp_path, pages=[CONTROL, CONTROL + 1]), printed(tmp_path, site_named(OTHER), [CONTROL], "b.pdf"))
    assert reread_queue.ask_for(RN, None, False, "sue") == 2
    reread_queue.reread(Workers(), most=1)
    assert reread_queue.ask_for(RN, None, False, "sue") == 1
    assert reread_queue.ask_for(None, None, False, "sue") == 3


def test_a_new_layout_reaches_a_page_in_the_tray_and_a_file_that_was_refused_is_tried_again(tmp_path, command, request):
    take_in(permit(tmp_path, OTHER))
    with printed(tmp_path, pages=[CONTROL]).open("rb") as stream:
        SourceFile.objects.create(sha256=store(stream, "b.pdf"), name="b.pdf", state="refused", reason="not known yet")
    (layouts := folder() / "layouts").mkdir()
    request.addfinalizer(lambda: shutil.rmtree(layouts))
    (layouts / "permit.yaml").write_text(BOILER)
    assert command("eiq reread --tray") == "Read 1 page again.\n"
    assert value_of(Packet.objects.get(), field="near_city").value == "WACO"
    assert "b.pdf: it had been refused, and now gave 1 page." in command("eiq reread")
    assert [each["rn"] for each in json.loads(command("eiq packets --json"))["packets"]] == [OTHER, RN]
