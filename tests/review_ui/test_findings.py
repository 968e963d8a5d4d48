import html
import re
from dataclasses import replace
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F

from eiq.extract.readings import PageReading, Stray
from eiq.reconcile.rules.catalogue import RULES
from eiq.workspace.models import Docket, DueDate, Event, Packet, Waiver
from eiq.workspace.review.packets import letters
from eiq.workspace.review.packets.waivers import waive
from tests.built_pages import arrive, nox, page, row, signed_in
from tests.store_support import decide, findings, settle_and_confirm, value_of

pytestmark = pytest.mark.usefixtures("workspace")
MESSAGE = "The annual total of NOX is 30, but the paths sum to 12.0000."


@pytest.fixture
def packet():
    return arrive(page(row("totals", item="NOX", annual="30"), nox("A", "12")))


def test_a_finding_names_its_source_and_links_to_its_fields(packet):
    shown = signed_in("intake").get(f"/packets/{packet.pk}").text
    assert findings(packet)["totals-match-paths", "NOX annual"]["source"] in shown
    line = shown[shown.index(MESSAGE) :].split("</li>")[0]
    assert all(f'?value={value.pk}"' in line for value in packet.values.all())


def test_the_letter_is_drafted_from_open_findings_and_an_edit_is_kept(packet):
    client, address = signed_in("reviewer"), f"/packets/{packet.pk}/letter"

    def save(revision, text):
        return client.post(
            f"{address}/save", {"revision": revision, "text": text}, headers={"accept": "application/json"}
        )

    assert MESSAGE in client.get(address).text
    assert save(0, "Dear </textarea> filer").json() == {"revision": 1}
    assert save(0, "Written at the same time").status_code == 409
    decide(value_of(packet, record="totals"), "12")
    shown = client.get(address).text
    assert "Dear &lt;/textarea&gt; filer" in shown
    assert "The findings have changed" in shown
    assert MESSAGE not in client.get(f"{address}?afresh").text


def answers_in(shown, name="answers"):
    return html.unescape(re.search(f'name="{name}" value="([^"]*)"', shown)[1])


def test_a_letter_stays_out_of_date_until_someone_says_that_it_is_not(packet):
    client, address = signed_in("reviewer"), f"/packets/{packet.pk}/letter"

    def save(revision, answers):
        return client.post(f"{address}/save", {"revision": revision, "text": "Dear filer", "answers": answers}).json()

    drafted = client.get(address).text
    decide(value_of(packet, record="totals"), "13")
    assert save(0, answers_in(drafted)) == {"revision": 1, "outdated": True}
    assert "is out of date" in client.get(f"/packets/{packet.pk}").text
    shown = client.get(address).text
    assert shown.index("No longer open") < shown.rindex(MESSAGE, 0, shown.index("New:"))
    assert save(1, answers_in(shown)) == {"revision": 2, "outdated": True}
    assert save(2, answers_in(shown, "current")) == {"revision": 3}
    assert all("out of date" not in client.get(each).text for each in (address, f"/packets/{packet.pk}"))


def test_the_letter_takes_the_findings_in_the_order_of_their_tons():
    burning = (
        row("path", "A", "STACK", heat_input="20000"),
        row("factor", "A", "STACK", "NOX", value="1200", units="lb/MMBtu"),
    )
    packet = arrive(page(row("totals", item="NOX", annual="30"), nox("A", "12"), *burning))
    letter = letters.draft(packet, "rita", False)
    in_order = ["Please check", "1. For the NOX", "Please correct", MESSAGE, "No count is given"]
    assert sorted(in_order, key=letter.index) == in_order


def test_the_letter_does_not_blame_the_filer_for_a_field_whose_mark_was_dismissed():
    reading = page(nox("A", "12"), row("factor", "A", "STACK", "NOX", value=""), row("site", spring="30"))
    x0, top, x1, bottom = reading.groups[1].cells[0].box
    reading.strays = [Stray(text="0.9", box=(x1 + 0.01, top, x1 + x0, bottom))]
    packet = arrive(reading)
    decide(packet.values.get(role="mark"))
    shown = signed_in("reviewer").get(f"/packets/{packet.pk}/letter").text
    letter = shown[shown.index("<textarea") : shown.index("</textarea")]
    assert "has no NOX factor" not in letter
    assert "could not make out" in letter
    assert "Emissions factor, FIN A, EPN STACK, NOX, Value" in letter
    assert "sum to 30%" in letter
    assert "has no NOX factor" in shown


def is_waived(packet):
    return bool(findings(packet)["totals-match-paths", "NOX annual"]["waiver"])


def test_a_waiver_can_be_withdrawn_while_the_packet_is_open(packet):
    client, address = signed_in("reviewer"), f"/packets/{packet.pk}"
    for _ in range(2):
        client.post(f"{address}/waive", {"finding": MESSAGE, "reason": "as filed"})
    assert is_waived(packet)
    assert "Withdraw the waiver of" in client.get(address).text
    assert signed_in("intake").post(f"{address}/waive/withdraw", {"finding": MESSAGE}).status_code == 403
    client.post(f"{address}/waive/withdraw", {"finding": MESSAGE})
    assert not is_waived(packet)
    assert [each.old for each in packet.events.filter(action__contains="waive")] == [MESSAGE, MESSAGE]
    settle_and_confirm(packet)
    assert (
        "This packet is confirmed" in client.post(f"{address}/waive/withdraw", {"finding": MESSAGE}, follow=True).text
    )
    assert is_waived(packet)


@pytest.fixture
def reword(monkeypatch):
    def reworded(packet, wording):
        rule = RULES["totals-match-paths"]

        def test(facts, **limits):
            return [each._replace(message=wording(each.message)) for each in rule.test(facts, **limits)]

        monkeypatch.setitem(RULES, rule.name, replace(rule, test=test))
        Packet.objects.filter(pk=packet.pk).update(revision=F("revision") + 1)

    return reworded


def test_a_waiver_outlasts_any_rewording_and_lapses_with_the_figures(packet, reword):
    waive(packet.pk, [MESSAGE], "as filed", "rita")
    reword(packet, lambda _: "The total is 18 tons out.")
    assert is_waived(packet)
    decide(value_of(packet, record="totals"), "31")
    assert not is_waived(packet)


@pytest.mark.parametrize(("total", "holds"), [("30", True), ("31", False)])
def test_a_waiver_as_earlier_releases_stored_it_outlasts_a_rewording(packet, reword, total, holds):
    stored = [
        {name: own for name, own in each.items() if name not in ("parts", "tons", "unread")} for each in packet.findings
    ]
    Packet.objects.filter(pk=packet.pk).update(findings=stored)
    Waiver.objects.create(packet=packet, message=MESSAGE, reason="as filed", who="rita")
    decide(value_of(packet, record="totals"), total)
    reword(packet, lambda message: message.replace("the paths sum to", "its rows make"))
    assert is_waived(packet) == holds
    reword(packet, lambda _: "It is 18 tons out.")
    assert is_waived(packet) == holds


def test_errors_with_one_cause_are_waived_only_together():
    swapped = row("emission", "A", "STACK", "70400", annual="66", ozone="12")
    packet = arrive(page(row("totals", item="NOX", annual="12", ozone="66"), swapped))
    finding = findings(packet)["totals-match-paths", "NOX annual"]
    assert "The ozone season total of NOX is 66" in finding["message"]
    Waiver.objects.create(
        packet=packet, message=finding["message"].split(" This may")[0], reason="as filed", who="rita"
    )
    decide(value_of(packet, record="totals", field="annual"))
    assert not is_waived(packet)
    waive(packet.pk, [finding["message"]], "as filed", "rita")
    assert is_waived(packet)


def test_a_supervisor_changes_a_rule_for_the_open_packets(packet):
    settle_and_confirm(closed := arrive(page(row("totals", item="NOX", annual="30"), nox("A", "12")), rn="RN100000002"))
    supervisor, change = signed_in("supervisor"), {"rule": "totals-match-paths", "severity": "warning"}
    assert signed_in("reviewer").post("/rules/change", change).status_code == 403
    assert "1 open packet is still to be checked" in supervisor.post("/rules/change", change, follow=True).text
    assert [findings(each)["totals-match-paths", "NOX annual"]["severity"] for each in (packet, closed)] == [
        "warning",
        "error",
    ]
    supervisor.post("/rules/change", change | {"limit:tolerance": "18"})
    assert ("totals-match-paths", "NOX annual") not in findings(packet)
    refused = supervisor.post(
        "/rules/change", change | {"limit:tolerance": "some"}, headers={"accept": "application/json"}
    )
    assert "a plain number" in refused.json()["error"]
    saved = signed_in("intake").get("/rules/file").content
    supervisor.post("/rules/change", change | {"reset": ""})
    assert findings(packet)["totals-match-paths", "NOX annual"]["severity"] == "error"
    supervisor.post("/rules/load", {"file": SimpleUploadedFile("rules.yaml", saved)})
    assert ("totals-match-paths", "NOX annual") not in findings(packet)
    assert Event.objects.filter(note="rule totals-match-paths").last().new == "warning, tolerance 18"


def test_the_postmark_and_a_revision_reach_the_rules():
    sent = page(nox("A", "12"))
    settle_and_confirm(packet := arrive(sent, page(row("totals", item="NOX", annual="12"))))
    Docket.objects.update_or_create({"postmarked_on": date(2012, 4, 10)}, packet=packet)
    arrive(page(nox("B", "3")))
    assert "8 days after its due date" in findings(packet)["postmarked-on-time", ""]["message"]
    assert (
        "cover letter that gives the reason or updated criteria" in findings(packet)["revision-complete", ""]["message"]
    )
    DueDate.objects.create(year=2011, day=date(2012, 4, 30))
    arrive(PageReading(kind="attachment"), page(row("totals", item="VOC", annual="0")))
    assert {"postmarked-on-time", "revision-complete"}.isdisjoint(rule for rule, _ in findings(packet))
